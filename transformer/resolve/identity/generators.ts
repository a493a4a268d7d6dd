// The generators that a program declares, whose names are visible everywhere in it.

import type { Annotation, Annotations } from "../../model/annotations.js";
import type { GlobalGenerators } from "../../model/declarations.js";
import type { Location } from "../../model/location.js";
import { rootOf } from "../classes/hierarchy.js";
import { roleOf } from "../classes/roles.js";
import { checkNamesIn } from "../classes/written-names.js";
import type { Entity, Generator, Scope } from "../model.js";
import { compoundName, type Names, namesFor, physicalName, placed } from "../names.js";
import { report } from "../report.js";
import { primaryTable } from "../tables/primary-tables.js";
import { describeTable } from "../tables/tables.js";

const ALLOCATION_SIZE = 50;

export function collectGenerators(scope: Scope, globals: readonly GlobalGenerators[]): void {
  for (const declaration of scope.classes.values()) {
    if (roleOf(declaration) === "plain") continue;
    const entity = scope.entities.get(declaration.id);
    for (const { annotations } of [declaration, ...declaration.members]) {
      if (!annotations.SequenceGenerator && !annotations.TableGenerator) continue;
      for (const generator of generatorsIn(annotations, namesFor(declaration.conventions, scope.options), entity)) {
        register(scope, generator);
      }
    }
  }
  for (const { sequences, tables, conventions } of globals) {
    const annotations = { SequenceGenerator: sequences, TableGenerator: tables };
    checkNamesIn(scope, annotations);
    for (const generator of generatorsIn(annotations, namesFor(conventions, scope.options))) register(scope, generator);
  }
}

/** A generator without a name takes that of `entity`, and is left out where there is none. */
export function generatorsIn(annotations: Annotations, names: Names, entity?: Entity): Generator[] {
  const generators: Generator[] = [];
  for (const written of annotations.SequenceGenerator ?? []) {
    const { name, at } = written;
    if (name) generators.push(sequenceGenerator(name.value, name.value, names, name.at, written));
    else if (entity) generators.push(sequenceGenerator(entity.name, defaultSequence(entity), names, at, written));
  }
  for (const written of annotations.TableGenerator ?? []) {
    const name = written.name?.value ?? entity?.name;
    if (name !== undefined) generators.push(tableGenerator(name, names, written.name?.at ?? written.at, written));
  }
  return generators;
}

/** The sequence of an entity whose generator has no name to lend it. */
export function defaultSequence(entity: Entity): string {
  const root = rootOf(entity);
  return compoundName(root.names, primaryTable(root).name.name, "SEQ");
}

export function sequenceGenerator(
  name: string,
  defaultName: string,
  names: Names,
  at: Location,
  written?: Annotation<"SequenceGenerator">,
): Generator {
  const mapping: Generator["mapping"] = {
    strategy: "SEQUENCE",
    sequence: placed(names, physicalName(names, written?.sequenceName?.value ?? defaultName), written),
    initialValue: written?.initialValue?.value ?? 1,
    allocationSize: written?.allocationSize?.value ?? ALLOCATION_SIZE,
  };
  return { name, at, names, mapping, written, storeAt: written?.sequenceName?.at ?? at };
}

export function tableGenerator(
  name: string,
  names: Names,
  at: Location,
  written?: Annotation<"TableGenerator">,
): Generator {
  const table = placed(names, physicalName(names, written?.table?.value ?? "id_generators"), written);
  const mapping: Generator["mapping"] = {
    strategy: "TABLE",
    table: describeTable(table, written ? [{ annotation: written, names }] : []),
    pkColumnName: physicalName(names, written?.pkColumnName?.value ?? "name"),
    valueColumnName: physicalName(names, written?.valueColumnName?.value ?? "last_id"),
    pkColumnValue: written?.pkColumnValue?.value ?? name,
    initialValue: written?.initialValue?.value ?? 0,
    allocationSize: written?.allocationSize?.value ?? ALLOCATION_SIZE,
  };
  return { name, at, names, mapping, written, storeAt: written?.table?.at ?? at };
}

function register(scope: Scope, generator: Generator): void {
  const first = scope.generators.get(generator.name);
  checkAllocation(scope, generator);
  if (!first) scope.generators.set(generator.name, generator);
  else {
    scope.generators.set(generator.name, { ...first, ambiguous: true });
    report(
      scope,
      "duplicate-generator",
      generator.at,
      `Two generators are named "${generator.name}", and their names are shared by the whole program. Rename one, or remove it and use the other.`,
      { at: first.at, message: "The other one is here." },
    );
  }
}

export function checkAllocation(scope: Scope, { written }: Generator): boolean {
  const size = written?.allocationSize;
  if (!size || size.value >= 1) return true;
  report(scope, "invalid-argument", size.at, '"allocationSize" must be at least 1.');
  return false;
}
