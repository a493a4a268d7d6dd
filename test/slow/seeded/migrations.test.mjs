import { test } from "uvu";
import { followChain } from "../../migrate/chains.mjs";
import { seeds } from "../../property/random.mjs";

for (const seed of seeds(20))
  test(`random model ${seed} keeps its rows through a long chain`, () => followChain(seed, 8));

test.run();
