// The suites that need databases share a process, since PGlite takes seconds to start.
import { test as awkwardModels } from "./awkward-models.mjs";
import { test as drift } from "./drift.mjs";
import { test as mappings } from "./mappings.mjs";
import { test as released } from "./released.mjs";
import { test as severity } from "./severity.mjs";

awkwardModels.run();
drift.run();
mappings.run();
severity.run();
released.run();
