// @GeneratedValue: which generator fills an id.

import type { ColumnMapping, GeneratorMapping } from "../../../runtime/mapping.js";
import type { Annotation } from "../../model/annotations.js";
import { didYouMean } from "../../model/suggest.js";
import { idAttributes, isIdAttribute } from "../attributes/ids.js";
import { leavesOf } from "../attributes/paths.js";
import { isTablePerClass, rootOf } from "../classes/hierarchy.js";
import type { Attribute, Generator } from "../model.js";
import { labelOf, report } from "../report.js";
import { INTEGER_TYPES, shapeText } from "../values/column-types.js";
import { checkAllocation, defaultSequence, generatorsIn, sequenceGenerator, tableGenerator } from "./generators.js";
import { sourceOf } from "./maps-id.js";

type Request = Annotation<"GeneratedValue">;
type Strategy = GeneratorMapping["strategy"];

const UUID_LENGTH = 36;

export function generatorOf(attribute: Attribute, column: ColumnMapping): GeneratorMapping | undefined {
  const written = attribute.annotations.GeneratedValue;
  if (!written) return undefined;
  const unfit = (message: string): undefined =>
    report(attribute, "unfit-generator", written.strategy?.at ?? written.at, message);
  if (!isIdAttribute(attribute)) {
    // Where the id itself is missing or misplaced, that is the mistake.
    if (attribute.annotations.Id || idAttributes(attribute.entity).length === 0) return undefined;
    return unfit(`Only an id can be generated, and "${attribute.member.name}" is not one. Remove @GeneratedValue.`);
  }
  if (sourceOf(attribute))
    return unfit(
      `${labelOf(attribute)} takes its value from a relation, so it cannot be generated too. Remove @GeneratedValue.`,
    );

  const asked = written.strategy?.value === "AUTO" ? undefined : written.strategy?.value;
  const declared = written.generator ? namedGenerator(attribute, written, asked) : nearbyGenerator(attribute, asked);
  if (written.generator && !declared) return undefined;
  const obstacle = identityObstacle(attribute);
  const strategy =
    declared?.mapping.strategy ??
    asked ??
    (column.valueType === "string" ? "UUID" : obstacle || column.type === "decimal" ? "SEQUENCE" : "IDENTITY");
  if (!canFill(strategy, column)) {
    const needs =
      strategy === "UUID"
        ? `a string in a uuid column or one of at least ${UUID_LENGTH} characters`
        : "a number or bigint in an integer column";
    return unfit(
      `The ${strategy} strategy needs ${needs}, but ${labelOf(attribute)} is ${shapeText(column)}. Change the type or the strategy.`,
    );
  }
  if (strategy === "IDENTITY" && obstacle) return unfit(`IDENTITY cannot be used ${obstacle}. Use SEQUENCE or TABLE.`);
  if (strategy === "IDENTITY" || strategy === "UUID") return { strategy };

  const generator = declared ?? defaultGenerator(attribute, written, strategy);
  if (generator.ambiguous || !checkAllocation(attribute.entity.scope, generator)) attribute.entity.broken = true;
  attribute.entity.scope.generatorUses.push({ generator, entity: attribute.entity });
  return generator.mapping;
}

function identityObstacle({ entity }: Attribute): string | undefined {
  if (isTablePerClass(entity))
    return "under TABLE_PER_CLASS, where each table would count by itself and ids would repeat";
  return leavesOf(idAttributes(entity)).length > 1 ? "for one part of a composite id" : undefined;
}

function canFill(strategy: Strategy, column: ColumnMapping): boolean {
  const { type, valueType, length = UUID_LENGTH } = column;
  if (column.enum) return false;
  if (strategy === "UUID") return valueType === "string" && type !== "decimal" && length >= UUID_LENGTH;
  return INTEGER_TYPES.includes(type) || (strategy !== "IDENTITY" && valueType !== "string" && column.scale === 0);
}

function namedGenerator(
  attribute: Attribute,
  { generator: name }: Request,
  asked: Strategy | undefined,
): Generator | undefined {
  const { generators, classes } = attribute.entity.scope;
  if (!name) return undefined;
  const found = generators.get(name.value);
  if (!found) {
    attribute.entity.broken = true;
    // A generator whose name could not be read may be the one that is meant.
    const unread = [...classes.values()]
      .flatMap((declaration) => [declaration, ...declaration.members])
      .some(
        ({ unreadable, annotations }) =>
          unreadable && (annotations.SequenceGenerator ?? annotations.TableGenerator)?.some((other) => !other.name),
      );
    if (unread) return undefined;
    return report(
      attribute,
      "unknown-generator",
      name.at,
      `No generator is named "${name.value}".${didYouMean(name.value, generators.keys()) || " Declare one with @SequenceGenerator or @TableGenerator."}`,
    );
  }
  if (!asked || asked === found.mapping.strategy) return found;
  return report(
    attribute,
    "unfit-generator",
    name.at,
    `"${name.value}" is a ${found.mapping.strategy} generator, but the strategy is ${asked}. Make the two agree, or leave the strategy out.`,
    { at: found.at, message: "The generator is declared here." },
  );
}

/** Without `generator`: one declared on the id itself, then one on its classes that has the entity's name or none. */
function nearbyGenerator(attribute: Attribute, asked: Strategy | undefined): Generator | undefined {
  const root = rootOf(attribute.entity);
  const onClasses = root.layers.toReversed().flatMap(({ annotations }) => generatorsIn(annotations, root.names, root));
  const candidates = [
    ...generatorsIn(attribute.annotations, attribute.names, root),
    ...onClasses.filter(({ name }) => name === root.name),
    root.scope.generators.get(root.name),
  ];
  return candidates.find((generator) => generator && (!asked || generator.mapping.strategy === asked));
}

function defaultGenerator(attribute: Attribute, { at }: Request, strategy: "SEQUENCE" | "TABLE"): Generator {
  const root = rootOf(attribute.entity);
  if (strategy === "TABLE") return tableGenerator(root.name, root.names, at);
  return sequenceGenerator(root.name, defaultSequence(root), root.names, at);
}
