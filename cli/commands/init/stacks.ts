// What each tool needs before it compiles with inlaid. docs/setup.md says the same at more length.
import { isSupported, SUPPORTED_VERSIONS } from "../../../transformer/hosts/compilers/index.js";
import { readSetting } from "../../../transformer/read/tsconfig.js";
import type { Package } from "./package.js";

interface Stack {
  /** Unset for a test runner, which leaves open how the program itself is compiled. */
  readonly builds?: true;
  isUsed(found: Package): boolean;
  /** A text of the project's configuration which shows that the step has been taken. */
  readonly sign: string;
  /** A sentence, and the lines to type or paste. */
  step(found: Package): readonly string[];
}

const isNest = (found: Package): boolean => found.has("@nestjs/cli") || found.hasFile("nest-cli.json");
const usesVite = (found: Package): boolean => found.has("vite") && !isNest(found);

function bundler(name: string, entry: string, ...packages: string[]): Stack {
  return {
    builds: true,
    isUsed: (found) => found.has(...packages),
    sign: `inlaid/${entry}`,
    step: () => [
      `${name}: put the plugin first in its configuration.`,
      `import inlaid from "inlaid/${entry}";`,
      "plugins: [inlaid()]",
    ],
  };
}

const STACKS: readonly Stack[] = [
  {
    isUsed: (found) => isNest(found) && found.usesPnpm,
    sign: "ts-patch install",
    step: () => [
      "pnpm: ts-patch would change the TypeScript that your other projects share. First put this in pnpm-workspace.yaml, delete node_modules and install again.",
      "packageImportMethod: clone-or-copy",
    ],
  },
  {
    builds: true,
    isUsed: isNest,
    sign: "ts-patch install",
    step: (found) => [
      'Nest: "nest build" and "nest start" run inlaid once ts-patch has patched TypeScript. The script does so after each install.',
      found.install("ts-patch"),
      'npm pkg set scripts.prepare="ts-patch install"',
      "npm run prepare",
    ],
  },
  {
    builds: true,
    isUsed: (found) => found.has("next"),
    sign: "inlaid/loader",
    step: () => [
      "Next: add the loader to next.config.ts.",
      'turbopack: { rules: { "*.ts": { loaders: ["inlaid/loader"] } } }',
    ],
  },
  {
    builds: true,
    isUsed: (found) => found.has("@rspack/core", "@rspack/cli"),
    sign: "inlaid/loader",
    step: () => [
      "Rspack: put the loader last in the rule for TypeScript.",
      'use: [{ loader: "builtin:swc-loader", options }, "inlaid/loader"]',
    ],
  },
  {
    builds: true,
    isUsed: (found) =>
      found.has("@types/bun", "bun-types") || found.hasFile("bunfig.toml") || /\bbun /.test(found.scripts),
    sign: "inlaid/bun",
    step: () => [
      "Bun: preload inlaid in bunfig.toml.",
      'preload = ["inlaid/bun"]',
      "[test]",
      'preload = ["inlaid/bun"]',
    ],
  },
  {
    builds: true,
    isUsed: (found) => found.has("tsx"),
    sign: "inlaid/register",
    step: () => [
      'tsx: add this flag wherever you run "tsx" or "tsx watch".',
      "tsx --import inlaid/register src/main.ts",
    ],
  },
  // Nest's template has Vite only for Vitest.
  { ...bundler("Vite", "vite"), isUsed: usesVite },
  bundler("esbuild", "esbuild", "esbuild"),
  bundler("Rollup, Rolldown or tsdown", "rollup", "rollup", "rolldown", "tsdown"),
  bundler("webpack", "webpack", "webpack"),
  {
    isUsed: (found) => found.has("vitest") && !usesVite(found),
    sign: "inlaid/vite",
    step: bundler("Vitest", "vite").step,
  },
  {
    isUsed: (found) => found.has("jest"),
    sign: "inlaid/jest",
    step: () => [
      "Jest: compile TypeScript with inlaid's transformer, in each of Jest's configurations.",
      String.raw`"transform": { "\\.tsx?$": "inlaid/jest" }`,
    ],
  },
];

/** For a project that has no other way to compile. */
const PLAIN_NODE: Stack = {
  isUsed: () => true,
  sign: "inlaid/register",
  step: () => ["Node: run the sources through inlaid.", "node --import inlaid/register src/main.ts"],
};

/** What is left to do, each step as a paragraph. */
export function stepsFor(found: Package, tsconfig: string): string[] {
  const used = STACKS.filter((stack) => stack.isUsed(found));
  const isPlain = !used.some(({ builds }) => builds);
  const stacks = (isPlain ? [PLAIN_NODE, ...used] : used).filter(({ sign }) => !found.mentions(sign));
  // Beside a bundler, tsc only checks types.
  const emitsWithTsc = /\btsc\b(?!.*--noEmit)/.test(found.scripts) && !isSet(tsconfig, "noEmit");
  const needsBuild = emitsWithTsc || (isPlain && !/\binlaid build\b|\btspc\b/.test(found.scripts));
  const steps = [
    compilerStep(found),
    moduleStep(found, tsconfig),
    ...stacks.map((stack) => stack.step(found)),
    needsBuild ? ["tsc: it runs no plugins, so compile with this command instead.", "npx inlaid build"] : [],
  ];
  return steps.flatMap((lines) => (lines.length > 0 ? lines.join("\n    ") : []));
}

function compilerStep(found: Package): string[] {
  const { typescript } = found;
  if (isNest(found) && (typescript === undefined || !/^[56]\./.test(typescript))) {
    return ["TypeScript: Nest and ts-patch need version 5 or 6.", found.install("typescript@6")];
  }
  if (typescript !== undefined && isSupported(typescript)) return [];
  return [`TypeScript: inlaid needs ${SUPPORTED_VERSIONS}.`, found.install("typescript@latest")];
}

/** `npm init` chooses CommonJS, and `tsc --init` an option that forbids `import` there. */
function moduleStep({ isModule }: Package, tsconfig: string): string[] {
  const followsPackage = /^node/i.test(readSetting(tsconfig, ["compilerOptions", "module"])?.node.value);
  if (isModule || !followsPackage || !isSet(tsconfig, "verbatimModuleSyntax")) return [];
  return [
    'Modules: with "verbatimModuleSyntax", only a package of ES modules can use "import".',
    "npm pkg set type=module",
  ];
}

function isSet(tsconfig: string, option: string): boolean {
  return readSetting(tsconfig, ["compilerOptions", option])?.node.value === true;
}
