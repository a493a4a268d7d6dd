// Each bundler as a user sets it up, to make out/main.js and its source map from src/main.ts.
import { magazineModel } from "../../../support/hosts.mjs";
import { tsconfig } from "../../../support/project.mjs";

const rollup = (name, plugin) => ({
  packages: ["rollup", "@rollup/plugin-node-resolve", "tslib", name],
  files: {
    "rollup.config.mjs": `
      import resolve from "@rollup/plugin-node-resolve";
      import compile from "${name}";
      import inlaid from "inlaid/rollup";
      export default {
        input: "src/main.ts",
        output: { dir: "out", format: "cjs", sourcemap: true },
        plugins: [resolve(), ${plugin}, inlaid()],
      };`,
  },
  build: ["node_modules/rollup/dist/bin/rollup", "-c"],
  watch: ["node_modules/rollup/dist/bin/rollup", "-c", "--watch"],
});

export const webpack = (loader, options, { plugins = `[require("inlaid/webpack")()]`, cache } = {}) => ({
  packages: ["webpack", loader],
  files: {
    "build.cjs": `
      require("webpack")({
        mode: "production",
        target: "node",
        entry: "./src/main.ts",
        devtool: "source-map",
        watch: process.argv.includes("--watch"),
        cache: ${cache} ?? process.argv.includes("--watch"),
        output: { path: __dirname + "/out" },
        optimization: { minimize: ${!cache && plugins !== "[]"} && !process.argv.includes("--watch") },
        resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
        module: { rules: [{ test: /\\.ts$/, loader: "${loader}", options: ${JSON.stringify(options)} }] },
        plugins: ${plugins},
      }, (error, stats) => {
        console.log(error ?? stats.toString("errors-warnings"));
        if (error || stats.hasErrors()) process.exitCode = 1;
      });`,
  },
  build: ["build.cjs"],
  watch: ["build.cjs", "--watch"],
});

export const VITE_CONFIG = `
  import inlaid from "inlaid/vite";
  export default {
    plugins: [inlaid()],
    ssr: { noExternal: process.argv.includes("build") || undefined },
    build: { ssr: "src/main.ts", outDir: "out", sourcemap: true, rollupOptions: { output: { format: "cjs", entryFileNames: "main.js" } } },
  };`;

/** Vite's development server, which runs the entry again whenever it has changed. */
export const VITE_SERVER = {
  packages: ["vite"],
  files: {
    "vite.config.mjs": VITE_CONFIG,
    "serve.mjs": `
      import { createServer } from "vite";
      const server = await createServer({ server: { middlewareMode: true, ws: false } });
      setInterval(() => server.ssrLoadModule("/src/main.ts").catch(() => {}), 100);`,
  },
  watch: ["serve.mjs"],
  prints: true,
};

export const BUNDLERS = {
  vite: {
    packages: ["vite"],
    files: { "vite.config.mjs": VITE_CONFIG },
    build: ["node_modules/vite/bin/vite.js", "build"],
    watch: ["node_modules/vite/bin/vite.js", "build", "--watch"],
  },
  esbuild: {
    packages: ["esbuild"],
    files: {
      "build.mjs": `
        import * as esbuild from "esbuild";
        import inlaid from "inlaid/esbuild";
        const options = {
          entryPoints: ["src/main.ts"], bundle: true, platform: "node", outdir: "out", sourcemap: true,
          logLevel: "warning", plugins: [inlaid()],
        };
        if (process.argv.includes("--watch")) await (await esbuild.context(options)).watch();
        else await esbuild.build(options).catch(() => (process.exitCode = 1));`,
    },
    build: ["build.mjs"],
    watch: ["build.mjs", "--watch"],
  },
  "rollup with esbuild": rollup("rollup-plugin-esbuild", "compile()"),
  "rollup with its TypeScript plugin": rollup("@rollup/plugin-typescript", "compile()"),
  rolldown: {
    packages: ["rolldown"],
    files: {
      "rolldown.config.mjs": `
        import inlaid from "inlaid/rollup";
        export default { input: "src/main.ts", output: { dir: "out", format: "cjs", sourcemap: true }, plugins: [inlaid()] };`,
    },
    build: ["node_modules/rolldown/bin/cli.mjs", "-c"],
    watch: ["node_modules/rolldown/bin/cli.mjs", "-c", "--watch"],
  },
  "webpack with esbuild-loader": webpack("esbuild-loader", { target: "es2022" }),
  "webpack with ts-loader": webpack("ts-loader", {}),
};

export const BUNDLED = {
  module: "esnext",
  moduleResolution: "bundler",
  sourceMap: true,
  noImplicitOverride: true,
  noUnusedLocals: true,
};

/** What the magazine project prints first. */
export const MAGAZINE_FACTS = "CNTRCT.SUB CNTRCT.LINE_ITEM PAY";

const PROBE = `import {
  Entity,
  Id,
  Table,
} from "inlaid";

const NAME = "PROBE";

@Entity
@Table({
  name: NAME,
})
export class Probe {
  @Id id!: number;
}

export const fail = (): string | undefined => new Error("here").stack;
`;

/** Where the stack that it prints next starts: at `new`, or at `Error` when a minifier has dropped the keyword. */
export const PROBE_PLACE = /probe\.ts:17:(?:47|51)\b/;

/** The magazine example, with an entry that leaves some of its entities unused. */
export function magazineProject(compilerOptions = BUNDLED) {
  return {
    ...magazineModel(),
    "tsconfig.json": tsconfig({ lib: ["es2015"], ...compilerOptions }),
    "src/probe.ts": PROBE,
    "src/warned.ts": `
      import { Entity, Table } from "inlaid";
      import { Probe } from "./probe.js";
      @Entity @Table("OTHER") export class ImplicitlyJoined extends Probe {}`,
    "src/main.ts": `
      import { columnOf, tableOf } from "inlaid";
      import { LineItem, TrialSubscription } from "./model.js";
      import { fail } from "./probe.js";
      declare const console: { log(...values: unknown[]): void };
      const names = [tableOf(TrialSubscription), tableOf(LineItem)].map(({ schema, name }) => schema + "." + name);
      console.log(...names, columnOf(TrialSubscription, "payment").name);
      // Its second use keeps a minifier from inlining it.
      console.log(fail(), fail);`,
  };
}

/** A mistake in a file that no entry imports. */
export const BROKEN = {
  "src/broken.ts": 'import { Entity } from "inlaid";\n@Entity export class Keyless { name = ""; }\n',
};
export const BROKEN_ERROR = /TS776\d\d: .*Keyless/;
