import { test } from "uvu";
import { seeds } from "../property/random.mjs";
import { followChain } from "./chains.mjs";

// test/slow/migrate/chains.test.mjs has more and longer chains.
for (const seed of seeds(1))
  test(`random model ${seed} keeps its rows through random edits`, () => followChain(seed, 4));

test.run();
