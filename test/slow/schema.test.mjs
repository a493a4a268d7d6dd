// The suites that need databases share a process, since PGlite takes seconds to start.
import { test as awkwardModels } from "../schema/awkward-models.mjs";
import { test as drift } from "../schema/drift.mjs";
import { test as mappings } from "../schema/mappings.mjs";
import { test as released } from "../schema/released.mjs";
import { test as severity } from "../schema/severity.mjs";

awkwardModels.run();
drift.run();
mappings.run();
severity.run();
released.run();
