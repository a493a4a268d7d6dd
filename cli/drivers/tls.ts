// What a URL asks of TLS, in PostgreSQL's words, and how to connect accordingly.
import { Failure } from "../failure.js";
import type { UrlOptions } from "./options.js";

/** From the least to the most demanding. */
const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] as const;
export type TlsMode = (typeof MODES)[number];

export interface Certificates {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly passphrase?: string;
}

export function certificatesOf(options: UrlOptions, ca: string | undefined): Certificates {
  const [cert, key, passphrase] = [options.file("ssl-cert"), options.file("ssl-key"), options.text("sslpassword")];
  if (key && !cert) throw new Failure("The URL gives a client's key without its certificate. Add sslcert.");
  if (cert && !key && ca) throw new Failure("The URL gives a client's certificate without its key. Add sslkey.");
  // In Prisma's URLs, a lone `sslcert` is the authority's.
  const all = key ? { ca, cert, key, passphrase } : { ca: ca ?? cert };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
}

/** The most that any option demands. One that forbids TLS cannot stand beside one that asks for it. */
export function strictest(...demands: (TlsMode | false | undefined)[]): TlsMode | undefined {
  const modes = MODES.filter((mode) => demands.includes(mode));
  if (modes.length > 1 && modes[0] === "disable") {
    throw new Failure("The URL's options both ask for TLS and switch it off. Keep one of them.");
  }
  return modes.at(-1);
}

export function verifies(mode: TlsMode): boolean {
  return mode === "verify-ca" || mode === "verify-full";
}

/** Only "prefer" ever falls back to a plain connection, and only where the server says that it has no TLS. */
export async function connectUnder<T>(mode: TlsMode, connect: (secure: boolean) => Promise<T>): Promise<T> {
  try {
    return await connect(mode !== "disable" && mode !== "allow");
  } catch (error) {
    const { message = "" } = error as Error;
    if (mode === "prefer" && /does not support (?:SSL|secure) connection/.test(message)) return connect(false);
    if (mode === "allow" && /no encryption|SSL off/.test(message)) return connect(true);
    throw error;
  }
}
