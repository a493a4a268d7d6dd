// Connection URLs, and keeping their passwords out of what is printed.
import querystring from "node:querystring";
import { fileURLToPath } from "node:url";
import type { DialectName } from "../schema/dialects/index.js";
import { Failure } from "./failure.js";

const SCHEMES = new Map<string, { readonly dialect: DialectName; readonly isFile?: true }>([
  ["postgres", { dialect: "postgres" }],
  ["postgresql", { dialect: "postgres" }],
  ["mysql", { dialect: "mysql" }],
  ["mariadb", { dialect: "mysql" }],
  ["sqlite", { dialect: "sqlite", isFile: true }],
  ["file", { dialect: "sqlite", isFile: true }],
]);
const MASK = "***";

export interface DatabaseUrl {
  readonly dialect: DialectName;
  /** In lower case, without `jdbc:`. */
  readonly scheme: string;
  readonly jdbc: boolean;
  /** What is absent is left to the driver. */
  readonly host?: string;
  readonly port?: number;
  readonly user?: string;
  readonly password?: string;
  /** For SQLite, the file's path. */
  readonly database?: string;
  /** In the order written. */
  readonly options: readonly (readonly [name: string, value: string])[];
}

export function parseUrl(url: string): DatabaseUrl {
  const [, jdbc, written = "", rest = ""] = /^(jdbc:)?(\w+):(.*)$/is.exec(url.trim()) ?? [];
  const scheme = written.toLowerCase();
  const known = SCHEMES.get(scheme);
  // JDBC lets a PostgreSQL URL leave out its host: `jdbc:postgresql:shop`.
  const isShort = jdbc && scheme === "postgresql" && !rest.startsWith("//");
  if (!known || !(known.isFile || isShort || rest.startsWith("//"))) {
    throw new Failure('The URL must start with "postgres://", "mysql://" or "sqlite:", with or without "jdbc:".');
  }
  const address = known.isFile ? fileAddress(scheme, rest) : serverAddress(isShort ? `///${rest}` : rest);
  return { dialect: known.dialect, scheme, jdbc: !!jdbc, ...address };
}

type Address = Omit<DatabaseUrl, "dialect" | "scheme" | "jdbc">;

function fileAddress(scheme: string, rest: string): Address {
  // A question mark that no option follows is part of the file's name.
  const [, file = "", query = ""] = /^(.*?)(?:\?([\w-]+=.*))?$/s.exec(rest) ?? [];
  const database = scheme === "file" && file.startsWith("///") ? pathOf(`file:${file}`) : file.replace(/^\/\//, "");
  if (!database) throw new Failure('The URL names no file. Write its path after "sqlite:".');
  return { database, options: optionsOf(query) };
}

function serverAddress(rest: string): Address {
  // A part of such a password would be taken for the host, connected to, and named in the error.
  if (/^\/\/[^/?#]*[/?#][^=]*@/.test(rest) || rest.includes("#")) {
    throw new Failure('The URL is not valid. In a password, write "/", "?" and "#" as %2F, %3F and %23.');
  }
  const [, login = "", server = "", database = "", query = ""] =
    /^\/\/(?:([^/?]*)@)?([^/?]*)\/?([^?]*)\??(.*)$/s.exec(rest) ?? [];
  if (server.includes(",")) throw new Failure("The URL names more than one server. Name the one to connect to.");
  const [, address, host = address, port] = /^(?:\[([^\]]+)\]|([^:]*))(?::(\d*))?$/.exec(server) ?? [];
  if (host === undefined) throw new Failure('The URL is not valid. Write its server as "host:port".');
  const [, user = "", password = ""] = /^([^:]*):?(.*)$/s.exec(login) ?? [];
  const decoded = (text: string): string | undefined => querystring.unescape(text) || undefined;
  return {
    host: decoded(host),
    port: port ? portOf(port) : undefined,
    user: decoded(user),
    password: decoded(password),
    database: decoded(database),
    options: optionsOf(query),
  };
}

export function portOf(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65_535) return Number(text);
  throw new Failure("The URL's port must be a number from 1 to 65535.");
}

function optionsOf(query: string): [string, string][] {
  if (query.split("&").some((option) => option && !/^[\w.-]+=/.test(option))) {
    throw new Failure('The URL is not valid. Write each option as "name=value", and "&" in a value as %26.');
  }
  return [...new URLSearchParams(query)];
}

function pathOf(fileUrl: string): string {
  try {
    return fileURLToPath(fileUrl);
  } catch (error) {
    throw new Failure(`The URL is not valid: ${(error as Error).message}`);
  }
}

/** A text in which those of the arguments that it repeats have lost their passwords. */
export function withoutPasswords(text: string, args: readonly string[]): string {
  // An argument may be repeated as a normalised path, so a password is found by what stands next to it.
  const secrets = args.flatMap((arg) => [...passwordsIn(arg)].flatMap((word) => [`:${word}@`, `=${word}`]));
  return secrets.reduce(
    (rest, secret) => rest.replaceAll(secret, secret.startsWith(":") ? `:${MASK}@` : `=${MASK}`),
    text,
  );
}

/** A driver's message, in which a URL's password is masked wherever it stands, and however it is encoded. */
export function withoutPasswordOf(text: string, url: string): string {
  const words = [...passwordsIn(url)].flatMap((word) => [
    word,
    querystring.unescape(word),
    querystring.unescape(word.replaceAll("+", " ")),
  ]);
  return words.reduce((rest, word) => rest.replaceAll(word, MASK), text);
}

function* passwordsIn(text: string): Generator<string> {
  const inAuthority = /:\/\/[^:/]*:(.+)@/s.exec(text)?.[1];
  if (inAuthority) yield inAuthority;
  for (const [, value = ""] of text.matchAll(/(?:password\d?|pwd)=([^&;]+)/gi)) yield value;
}
