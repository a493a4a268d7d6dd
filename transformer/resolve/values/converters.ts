// The converter of a basic value: the one that @Convert names, or else the one that applies itself.

import type { Annotation, NamedClass } from "../../model/annotations.js";
import { soundHelper } from "../classes/converters-and-listeners.js";
import type { Attribute, Entity } from "../model.js";
import { labelOf, report, typeText } from "../report.js";
import { FITTING_TYPES, type Value } from "./shapes.js";

/**
 * A value as its converter gives it to the database, or as it is where it has none. Nothing where a mistake prevents it.
 * `automatic` is false where JPA keeps `autoApply` away, which holds unless the value could not be stored without.
 */
export function converted(
  attribute: Attribute,
  value: Value,
  convert: Annotation<"Convert"> | undefined,
  automatic: boolean,
): Value | undefined {
  if (convert?.disableConversion?.value) return value;
  if (convert && (value.enumerated || attribute.annotations.Version)) {
    const message = `@Convert does not apply to ${labelOf(attribute)}, which is ${value.enumerated ? "@Enumerated" : "the version"}. Remove one of the two.`;
    return report(attribute, "conflicting-decorators", convert.at, message);
  }
  const applies =
    convert ||
    !(value.type.kind in FITTING_TYPES || value.type.kind === "enum") ||
    (automatic && !value.enumerated && !value.temporal);
  const [named, rival] = convert?.converter ? [convert.converter.value] : (applies && value.type.autoConverters) || [];
  if (!named) {
    if (convert)
      report(
        attribute,
        "without-effect",
        convert.at,
        `This @Convert names no converter, and none applies itself to ${typeText(value.type)}. Name one, or remove it.`,
      );
    return value;
  }
  if (rival) {
    const message = `Both ${named.name} and ${rival.name} apply themselves to ${typeText(value.type)}. Name the one for "${attribute.member.name}" with @Convert, or take "autoApply" from the other.`;
    return report(attribute, "ambiguous-converter", attribute.member.at, message);
  }
  return throughConverter(attribute.entity, value, named);
}

export function throughConverter(user: Entity, value: Value, named: NamedClass): Value | undefined {
  const converter = soundHelper(user, named);
  return converter?.converter && { ...value, type: converter.converter.column, converter };
}
