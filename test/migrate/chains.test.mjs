import { test } from "uvu";
import { seeds } from "../property/random.mjs";
import { followChain } from "./chains.mjs";

// test/slow/migration-chains.test.mjs has more and longer chains.
for (const seed of seeds(2))
  test(`random model ${seed} keeps its rows through random edits`, () => followChain(seed, 4));

test.run();
