import { createRequire } from "node:module";
import path from "node:path";
import { resolveModule } from "../../read/tsconfig.js";
import { classicInstallation } from "./classic.js";
import { type Compiler, type Installation, ProjectError } from "./compiler.js";

export const SUPPORTED_VERSIONS = "4.9 to 6, or 7.1 or later";

export function isSupported(version: string): boolean {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return !(major < 4 || (major === 4 && minor < 9) || (major === 7 && minor === 0));
}

/** Finds the TypeScript that is installed for each project. inlaid never brings one of its own. */
export class Compilers {
  /** By the path of its package.json. */
  readonly #installations = new Map<string, Installation>();

  open(tsconfig: string): Compiler {
    const manifest = resolveModule("typescript/package.json", tsconfig);
    if (!manifest) {
      const folder = path.dirname(tsconfig);
      throw new ProjectError(
        `TypeScript is not installed for ${folder}. Run "npm install --save-dev typescript" there.`,
      );
    }
    const installation = this.#installations.get(manifest) ?? load(createRequire(tsconfig));
    this.#installations.set(manifest, installation);
    return installation.open(tsconfig);
  }

  close(): void {
    for (const installation of this.#installations.values()) installation.close();
    this.#installations.clear();
  }
}

function load(fromProject: NodeJS.Require): Installation {
  const { version }: { version: string } = fromProject("typescript/package.json");
  if (!isSupported(version)) {
    throw new ProjectError(
      `inlaid needs TypeScript ${SUPPORTED_VERSIONS}, and this project has ${version}. ` +
        'Run "npm install --save-dev typescript@latest".',
    );
  }
  if (Number.parseInt(version, 10) < 7) return classicInstallation(fromProject("typescript"));
  if (process.versions.bun) {
    throw new ProjectError(
      `Bun cannot drive TypeScript ${version}, which needs Node. Install Node, and run the "inlaid" command without ` +
        '"--bun". Or run "bun add --dev typescript@6".',
    );
  }
  // Loaded here, since it brings the source map libraries with it.
  const { nativeInstallation }: typeof import("./native.js") = require("./native.js");
  const [sync, ast, fs] = ["sync", "ast", "fs"].map((name) => fromProject(`typescript/${name}`));
  return nativeInstallation({ sync, ast, fs }, version);
}
