import type { EventEmitter } from "node:events";
import net from "node:net";
import type { DatabaseUrl } from "../database-url.js";
import { Failure } from "../failure.js";
import { CONNECT_MILLISECONDS, type Connection, type Driver, setUp } from "./driver.js";
import { UrlOptions } from "./options.js";
import { certificatesOf, connectUnder, strictest, type TlsMode, verifies } from "./tls.js";

interface Client extends EventEmitter {
  query(query: { sql: string; timeout?: number }, parameters?: string[]): Promise<[result: unknown]>;
  end(): Promise<void>;
  destroy(): void;
}

interface Mysql {
  createConnection(config: object): Promise<Client>;
}

/** These tune prepared statements, batches, reconnecting and how a driver converts values, which a command does not use. */
const NO_BEARING = `useUnicode characterEncoding characterSetResults serverTimezone connectionTimeZone timezone
  useTimezone useLegacyDatetimeCode useJDBCCompliantTimezoneShift preserveInstants zeroDateTimeBehavior tinyInt1isBit
  yearIsDateType transformedBitIsBoolean cachePrepStmts prepStmtCacheSize prepStmtCacheSqlLimit useServerPrepStmts
  rewriteBatchedStatements useBulkStmts useCursorFetch defaultFetchSize useLocalSessionState cacheResultSetMetadata
  cacheServerConfiguration elideSetAutoCommits maintainTimeStats useInformationSchema nullCatalogMeansCurrent
  nullDatabaseMeansCurrent useAffectedRows allowMultiQueries multipleStatements autoReconnect failOverReadOnly
  reconnect maxReconnects permitMysqlScheme statement_cache_size maxPreparedStatements namedPlaceholders dateStrings
  supportBigNumbers bigNumberStrings decimalNumbers jsonStrings typeCast stringifyObjects parseTime trace disableEval
rowsAsArray nestTables pipelining gracefulEnd`;

/** mysql2 reads a value as JSON where it can. */
function driverValueOf(value: string): unknown {
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}

/** The options of mysql2 that no other driver has a word for. It checks their values itself. */
const OF_DRIVER = [
  "charsetNumber",
  "connectAttributes",
  "debug",
  "flags",
  "maxAllowedPacket",
  "noBackslashEscapes",
  "serverPublicKey",
];

/** mysql2's own `ssl`: its settings as JSON, or the name of a profile. */
function settingsOf(value: string): object | string | boolean | undefined {
  if (/^(?:true|false|0|1)$/i.test(value)) return /^(?:true|1)$/i.test(value);
  try {
    return value.startsWith("{") ? JSON.parse(value) : value || undefined;
  } catch {
    return undefined;
  }
}

/** `ssl` is what mysql2 takes for a secure connection. */
function tlsOf(options: UrlOptions, { jdbc, scheme }: DatabaseUrl): { mode: TlsMode; ssl: object | string } {
  const certificates = certificatesOf(options, options.file("ssl-ca serverSslCert"));
  const own = options.take("ssl", settingsOf, "true, false, JSON or the name of a profile");
  const used = options.flag("useSSL");
  // MariaDB's JDBC driver checks the certificate unless it is told to trust it, and MySQL's only when it is told to.
  const trusts = options.flag("trustServerCertificate") ?? scheme !== "mariadb";
  const asked = strictest(
    options.choice<TlsMode>("ssl-mode", {
      DISABLED: "disable",
      PREFERRED: "prefer",
      REQUIRED: "require",
      VERIFY_CA: "verify-ca",
      VERIFY_IDENTITY: "verify-full",
      disable: "disable",
      prefer: "prefer",
      require: "require",
      trust: "require",
      "verify-full": "verify-full",
    }),
    options.choice<TlsMode>("sslaccept", { strict: "verify-full", accept_invalid_certs: "require" }),
    own !== undefined && (own === true ? "verify-ca" : own ? "require" : "disable"),
    used !== undefined && (used ? (trusts ? "require" : "verify-full") : "disable"),
    options.flag("requireSSL") && "require",
    options.flag("verifyServerCertificate") && "verify-ca",
    certificates.ca ? "verify-ca" : certificates.cert ? "require" : undefined,
  );
  const mode = asked ?? (jdbc && scheme === "mysql" ? "prefer" : "disable");
  const checks = { rejectUnauthorized: verifies(mode), verifyIdentity: mode === "verify-full" };
  if (typeof own !== "object" && typeof own !== "string") return { mode, ssl: { ...certificates, ...checks } };
  if (verifies(mode) || certificates.cert) {
    throw new Failure("The URL's option ssl has settings of its own, and cannot be combined with others for TLS.");
  }
  return { mode, ssl: own };
}

export const mysql: Driver = {
  module: "mysql2/promise",
  prepare(url, access) {
    const options = new UrlOptions(url);
    const { mode, ssl } = tlsOf(options, url);
    const { database, ...address } = options.address();
    if (mode === "verify-full" && net.isIP(address.host ?? "")) {
      throw new Failure("mysql2 cannot check a certificate against an IP address. Name the host, or use VERIFY_CA.");
    }
    const schema = options.text("schema currentSchema");
    const config = {
      ...Object.fromEntries(OF_DRIVER.map((name) => [name, options.take(name, driverValueOf, "a value")])),
      ...address,
      database: schema ?? database,
      socketPath: options.text("socketPath socket localSocket"),
      localAddress: options.text("localAddress"),
      password2: options.text("password2"),
      password3: options.text("password3"),
      charset: options.text("charset connectionCollation"),
      compress: options.flag("compress useCompression"),
      insecureAuth: options.flag("insecureAuth"),
      enableCleartextPlugin: options.flag("enableCleartextPlugin"),
      allowPublicKeyRetrieval: options.flag("allowPublicKeyRetrieval"),
      enableKeepAlive: options.flag("enableKeepAlive tcpKeepAlive"),
      keepAliveInitialDelay: options.number("keepAliveInitialDelay"),
      connectTimeout: options.duration("connectTimeout") ?? CONNECT_MILLISECONDS,
    };
    const timeout = options.duration("socketTimeout") || undefined;
    const variables = options.text("sessionVariables");
    // A command that only reads has nothing to create.
    const creates = options.flag("createDatabaseIfNotExist") && access === "write" ? config.database : undefined;
    options.pass(NO_BEARING);
    options.refuseRest();

    return async ({ createConnection }: Mysql) => {
      const given = Object.fromEntries(
        Object.entries({ ...config, ...(creates && { database: undefined }) }).filter(
          ([, value]) => value !== undefined,
        ),
      );
      const client = await connectUnder(mode, (isSecure) => createConnection({ ...given, ...(isSecure && { ssl }) }));
      // A lost connection also fails the query that waits on it, but an event that nothing hears ends the process.
      client.on("error", () => {});
      const connection: Connection = {
        schema,
        async query(sql, parameters) {
          const [result] = await client.query({ sql, timeout }, parameters);
          return Array.isArray(result) ? result : [];
        },
        close: () => client.end().catch(() => client.destroy()),
      };
      return setUp(connection, async () => {
        if (creates) await connection.query("create database if not exists ??", [creates]);
        if (creates) await connection.query("use ??", [creates]);
        if (variables) await connection.query(`set ${variables}`, []);
        if (access === "read") await connection.query("start transaction read only", []);
      });
    };
  },
};
