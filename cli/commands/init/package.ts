// What a project's folder shows of the tools that it uses.
import fs from "node:fs";
import path from "node:path";
import { relativePath } from "../../../transformer/hosts/diagnostics/print.js";
import { findAbove } from "../../../transformer/hosts/workspace/find-tsconfig.js";
import { readConfigText, resolveModule } from "../../../transformer/read/tsconfig.js";
import { Failure } from "../../failure.js";

export interface Package {
  readonly isModule: boolean;
  readonly usesPnpm: boolean;
  /** Its scripts, one on each line. */
  readonly scripts: string;
  /** The version that is installed. */
  readonly typescript: string | undefined;
  /** Whether it depends on any of these packages. */
  has(...names: string[]): boolean;
  hasFile(...names: string[]): boolean;
  /** Whether its package.json, or a configuration file beside that, has a text. */
  mentions(text: string): boolean;
  /** The command of its package manager that installs a development dependency. */
  install(name: string): string;
}

const CONFIGURATION = /^(?:package\.json|bunfig\.toml|[\w.-]+\.config\.\w+|build\.\w+)$/;

const INSTALLERS = [
  ["pnpm-lock.yaml", "pnpm add --save-dev"],
  ["yarn.lock", "yarn add --dev"],
  ["bun.lock", "bun add --dev"],
  ["bun.lockb", "bun add --dev"],
] as const;

export function readPackage(start: string): Package {
  const file = findAbove(start, "package.json");
  const folder = file ? path.dirname(file) : start;
  const { type, scripts, dependencies, devDependencies } = file ? readManifest(file) : ({} as Record<string, unknown>);
  const names = Object.keys(Object.assign({}, dependencies, devDependencies));
  const files = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  const texts = files.filter((name) => CONFIGURATION.test(name)).map((name) => readConfigText(path.join(folder, name)));
  const compiler = resolveModule("typescript/package.json", path.join(start, "tsconfig.json"));
  const [, installer = "npm install --save-dev"] = INSTALLERS.find(([lock]) => findAbove(folder, lock)) ?? [];
  return {
    isModule: type === "module",
    usesPnpm: installer.startsWith("pnpm"),
    scripts: Object.values(scripts ?? {}).join("\n"),
    typescript: compiler && String(readManifest(compiler).version),
    has: (...wanted) => wanted.some((name) => names.includes(name)),
    hasFile: (...wanted) => wanted.some((name) => files.includes(name)),
    mentions: (text) => texts.some((other) => other.includes(text)),
    install: (name) => `${installer} ${name}`,
  };
}

function readManifest(file: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(readConfigText(file)) };
  } catch (error) {
    throw new Failure(`${relativePath(file)} is not valid JSON: ${(error as Error).message}`);
  }
}
