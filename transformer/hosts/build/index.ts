// `inlaid build`: tsc with the plugin, on any supported compiler and with nothing patched.
import { Workspace } from "../workspace/workspace.js";
import { Builder } from "./builder.js";
import { watch } from "./watch.js";

interface BuildOptions {
  readonly watch?: boolean;
}

/**
 * Builds a project after those that it references, and gives tsc's exit code. In watch mode it never resolves.
 * Rejects with a `ProjectError` when there is no tsconfig or compiler to start from.
 */
export async function build(tsconfigPath: string, options: BuildOptions = {}): Promise<number> {
  const workspace = new Workspace(tsconfigPath);
  const builder = new Builder(workspace);
  try {
    if (options.watch) return await watch(workspace, builder);
    const { report, summary, exitCode } = builder.build();
    process.stdout.write(report + summary);
    return exitCode;
  } finally {
    workspace.close();
  }
}
