// Compares mappings with a live database. Nothing is sent to it but queries of its catalog.
import type { EntityMapping } from "../../runtime/mapping.js";
import type { Catalog } from "../catalog/model.js";
import type { Query } from "../catalog/query.js";
import { type DialectName, dialectOf } from "../dialects/index.js";
import { layoutOf, sequenceTable } from "../layout/index.js";
import { schemaOf } from "../tables/index.js";
import type { Sequence } from "../tables/model.js";
import { type Drift, storedLabel } from "./drift.js";
import { tableDrift } from "./table-drift.js";

export async function driftOf(mappings: readonly EntityMapping[], name: DialectName, query: Query): Promise<Drift[]> {
  const dialect = dialectOf(name);
  const { tables, sequences } = layoutOf(schemaOf(mappings), dialect);
  if (tables.length === 0) return [];
  const catalog = await dialect.readCatalog(query, [...tables, ...sequences]);
  return [
    ...tables.flatMap((table) => tableDrift(table, catalog, dialect)),
    ...sequences.flatMap((sequence) =>
      dialect.hasSequences ? sequenceDrift(sequence, catalog) : tableDrift(sequenceTable(sequence), catalog, dialect),
    ),
  ];
}

function sequenceDrift(sequence: Sequence, catalog: Catalog): Drift[] {
  const { allocationSize } = sequence;
  const table = storedLabel(sequence);
  const increment = catalog.sequence(sequence)?.increment;
  if (increment === undefined) {
    return [{ kind: "missing-sequence", table, columns: [], message: `The sequence ${table} is missing.` }];
  }
  const message = `The sequence ${table} goes up by ${increment}, but is mapped with an allocationSize of ${allocationSize}.`;
  return Number(increment) === allocationSize ? [] : [{ kind: "generator", table, columns: [], message }];
}
