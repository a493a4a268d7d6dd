// One suite for every database. The topics share a process because PGlite takes seconds to start.
import { DATABASES } from "../support/databases.mjs";
import concurrency from "./suites/concurrency.mjs";
import failures from "./suites/failures.mjs";
import identity from "./suites/identity.mjs";
import inheritance from "./suites/inheritance.mjs";
import javaTypes from "./suites/java-types.mjs";
import queries from "./suites/queries.mjs";
import relations from "./suites/relations.mjs";
import unloaded from "./suites/unloaded.mjs";
import values from "./suites/values.mjs";
import { runOn } from "./support.mjs";
import changes from "./writes/changes.mjs";
import collections from "./writes/collections.mjs";
import endStates from "./writes/end-states.mjs";
import generated from "./writes/generated.mjs";
import lifecycle from "./writes/lifecycle.mjs";
import removal from "./writes/removal.mjs";
import { classes } from "./writes/support.mjs";

// Far from UTC, with summer time of half an hour.
process.env.TZ = "Australia/Lord_Howe";

for (const database of DATABASES) {
  runOn(database, [values, javaTypes, queries, inheritance, identity, relations, unloaded, failures, concurrency]);
  runOn(database, [changes, collections, endStates, generated, lifecycle, removal], classes);
}
