import { fail } from "../../errors.js";

/** How deep an option may nest. Well within the stack, and within what the databases can parse. */
const MOST = 500;

/** The depth of what is inside something at `depth`. */
export function deeper(depth: number, option: string): number {
  return depth < MOST ? depth + 1 : fail(`"${option}" nests more than ${MOST} levels deep, or contains itself.`);
}
