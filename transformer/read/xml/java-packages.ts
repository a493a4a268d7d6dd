// Lets a Java package choose among classes of one name. Folders seldom repeat a package in full, so it is evidence.
import type { ProjectClass } from "../../model/declarations.js";

/** The candidates whose folders fit the package best, or all of them when it speaks for none. */
export function chooseByPackage(written: readonly string[], candidates: ProjectClass[]): ProjectClass[] {
  if (candidates.length < 2) return candidates;
  const parts = written.map(comparable);
  const paths = candidates.map(({ at }) => at.file.split("/").slice(0, -1).map(comparable));
  const scores = paths.map((folders) => {
    const own = folders.filter((folder) => !paths.every((other) => other.includes(folder)));
    const named = own.filter((folder) => parts.includes(folder)).length;
    const ending = commonEnding(folders, parts);
    // In order of weight: no folder that sets it apart is foreign to the package, both end alike, they share folders.
    return named || ending ? [Number(named === own.length), ending, named] : [0, 0, 0];
  });
  const best = scores.reduce((a, b) => (compare(a, b) < 0 ? b : a));
  return candidates.filter((_, index) => compare(scores[index] ?? [], best) === 0);
}

/** A package cannot have the hyphen of `line-items`. */
function comparable(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, "");
}

function commonEnding(a: readonly string[], b: readonly string[]): number {
  let length = 0;
  while (length < a.length && a.at(-1 - length) === b.at(-1 - length)) length++;
  return length;
}

function compare(a: readonly number[], b: readonly number[]): number {
  return a.map((value, index) => value - (b[index] ?? 0)).find((difference) => difference !== 0) ?? 0;
}
