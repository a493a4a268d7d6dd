// Texts that are kept between runs, in node_modules/.cache/inlaid. Each has one slot, so the cache does not grow with
// edits. Losing it costs only time, so a disk that cannot be written is no error.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { digest } from "../../changes/stamps.js";
import { findAbove } from "../../workspace/find-tsconfig.js";

export class DiskCache {
  readonly #folder: string | undefined;

  constructor(tsconfig: string) {
    const modules = findAbove(path.dirname(tsconfig), "node_modules");
    this.#folder = modules && path.join(modules, ".cache/inlaid");
  }

  /** What a slot holds, if it was written whole and under the same key. */
  read(slot: unknown, key: string): string | undefined {
    try {
      const saved = this.#folder && fs.readFileSync(path.join(this.#folder, digest(slot)), "utf8");
      return saved?.endsWith(`\n${key}`) ? saved.slice(0, -key.length - 1) : undefined;
    } catch {
      return undefined;
    }
  }

  write(slot: unknown, key: string, text: string): void {
    if (!this.#folder) return;
    // Test runners start many processes at once, and none may read half a file.
    const draft = path.join(this.#folder, randomUUID());
    try {
      fs.mkdirSync(this.#folder, { recursive: true });
      fs.writeFileSync(draft, `${text}\n${key}`);
      fs.renameSync(draft, path.join(this.#folder, digest(slot)));
    } catch {
      if (fs.existsSync(draft)) fs.rmSync(draft);
    }
  }
}
