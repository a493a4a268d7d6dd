// The options of a URL. Each is taken by the driver that honours it, and what nobody takes is refused.
import fs from "node:fs";
import { squashed } from "../../schema/identifiers.js";
import { type DatabaseUrl, portOf } from "../database-url.js";
import { Failure } from "../failure.js";

/** These size a pool, and a command has one connection. */
const OF_POOLS = `connection_limit pool_timeout max_connection_lifetime max_idle_connection_lifetime max maxIdle
  idleTimeout idleTimeoutMillis queueLimit waitForConnections maxPoolSize minPoolSize pool pool_max_conns
  pool_min_conns resetOnRelease`;

export const A_FILE = "the path of a file that can be read";

export function textOf(file: string): string | undefined {
  try {
    return fs.readFileSync(file, "utf8");
  } catch {
    return undefined;
  }
}

/** Every tool spells a name in its own way: `ssl-mode`, `sslMode`, `ssl_mode`. */
export class UrlOptions {
  readonly #left = new Map<string, readonly [name: string, value: string]>();
  readonly #url: DatabaseUrl;

  constructor(url: DatabaseUrl) {
    this.#url = url;
    for (const option of url.options) {
      const [name, value] = option;
      if ((this.#left.get(squashed(name))?.[1] ?? value) !== value) {
        throw new Failure(`The URL gives the option ${name} twice, with different values.`);
      }
      this.#left.set(squashed(name), option);
    }
    this.pass(OF_POOLS);
  }

  /** Takes the option that has any of these names, and reads it. A `read` that gives nothing did not get `expected`. */
  take<T>(names: string, read: (value: string) => T | undefined, expected: string): T | undefined {
    const [first, ...others] = names.split(" ").flatMap((name) => {
      const option = this.#left.get(squashed(name));
      this.#left.delete(squashed(name));
      return option ? [option] : [];
    });
    if (!first) return undefined;
    const [name, value] = first;
    const rival = others.find((other) => other[1] !== value);
    if (rival) throw new Failure(`The URL's options ${name} and ${rival[0]} disagree. Keep one of them.`);
    const result = read(value);
    if (result === undefined) throw new Failure(`The URL's option ${name} must be ${expected}.`);
    return result;
  }

  text(names: string): string | undefined {
    return this.take(names, (value) => value, "text") || undefined;
  }

  choice<T>(names: string, choices: Readonly<Record<string, T>>): T | undefined {
    const read = (value: string) => Object.entries(choices).find(([word]) => squashed(word) === squashed(value))?.[1];
    return this.take(names, read, `one of ${Object.keys(choices).join(", ")}`);
  }

  flag(names: string): boolean | undefined {
    return this.choice(names, {
      true: true,
      false: false,
      yes: true,
      no: false,
      on: true,
      off: false,
      1: true,
      0: false,
    });
  }

  /** A whole number, multiplied by `unit`. */
  number(names: string, unit = 1): number | undefined {
    return this.take(names, (value) => (/^\d{1,9}$/.test(value) ? Number(value) * unit : undefined), "a whole number");
  }

  /** In milliseconds. Java and mysql2 count those, under a name in camel case. The others count seconds. */
  duration(name: string): number | undefined {
    return this.number(name, /[-_]/.test(this.#left.get(squashed(name))?.[0] ?? "") ? 1000 : 1);
  }

  /** The text of the file that an option names. */
  file(names: string): string | undefined {
    return this.take(names, textOf, A_FILE);
  }

  /** Where to connect and as whom. An option takes the place of that part of the URL. */
  address(): Pick<DatabaseUrl, "host" | "port" | "user" | "password" | "database"> {
    const { host, port, user, password, database } = this.#url;
    return {
      host: this.text("host") ?? host,
      port: this.take("port", portOf, "a port") ?? port,
      user: this.text("user username") ?? user,
      password: this.text("password password1") ?? password,
      database: this.text("database dbname") ?? database,
    };
  }

  /** Takes options that hold whatever their value, because they tune what a command does not use. */
  pass(names: string): void {
    for (const name of names.split(/\s+/)) this.#left.delete(squashed(name));
  }

  /** Call it last. */
  refuseRest(): void {
    const names = [...this.#left.values()].map(([name]) => name);
    if (names.length === 0) return;
    const [noun, pronoun] = names.length > 1 ? ["options", "them"] : ["option", "it"];
    throw new Failure(
      `The URL's ${noun} ${names.join(", ")} cannot be honoured. Check the spelling, or take ${pronoun} out of the URL.`,
    );
  }
}
