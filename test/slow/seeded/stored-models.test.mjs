import { test } from "uvu";
import { FEATURES } from "../../property/features.mjs";
import { randomModel, sourcesOf } from "../../property/models.mjs";
import { randomOf, seeds } from "../../property/random.mjs";
import { about } from "../../property/support.mjs";
import { loadModel } from "../../support/compile.mjs";
import { DATABASES } from "../../support/databases.mjs";
import { roundTrip } from "../../support/round-trip.mjs";

// PGlite is slow, and speaks the same SQL as the PostgreSQL server.
const databases = DATABASES.filter(({ name }) => name !== "PGlite");

// Generated objects cannot share rows, and arrays would leave out two of the databases.
const features = FEATURES.filter((name) => name !== "sharedTables" && name !== "arrays");

for (const seed of seeds(8)) {
  test(`objects of random model ${seed} are inserted, read back equal, updated and removed`, async () => {
    const files = sourcesOf(randomModel(randomOf(seed), seed % 2 === 0 ? features : []));
    const exported = Object.values(loadModel(files));
    const classes = exported.filter((type) => /^[EVKCL]/.test(type.name) && Object.hasOwn(type, "$inlaid"));
    for (const database of databases) await about(database.name, files, () => roundTrip(database, classes));
  });
}

test.run();
