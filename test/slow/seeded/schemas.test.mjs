// Both suites run in one process, so that PGlite starts once.
import { test as broken } from "../../property/broken-models.mjs";
import { test as valid } from "../../property/valid-models.mjs";

valid.run();
broken.run();
