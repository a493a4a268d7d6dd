import path from "node:path";
import { findTsconfig } from "../../../transformer/hosts/workspace/index.js";

export interface FolderOptions {
  readonly project?: string;
  readonly folder?: string;
}

/** Applying needs no tsconfig, which a deployed application may not have. */
export function folderOf({ project, folder }: FolderOptions): string {
  if (folder !== undefined) return folder;
  return project === undefined
    ? "migrations"
    : path.relative("", path.join(path.dirname(findTsconfig(project)), "migrations"));
}
