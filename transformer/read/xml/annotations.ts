// Turns elements into annotations, led by the same description as decorators are: a plain option is an attribute, and
// a nested one or a list is child elements.
import {
  ANNOTATIONS,
  type AnnotationName,
  type AnnotationSpec,
  type OptionSpec,
  type OptionSpecs,
} from "../../model/annotations.js";
import type { Written } from "../../model/location.js";
import type { Options } from "../option-values.js";
import type { ElementReader } from "./element-reader.js";
import { readScalar } from "./scalars.js";
import { OPTION_NAMES, SHARED_FOREIGN_KEYS, TEXT_OPTIONS, VALUE_ATTRIBUTES, xmlName } from "./vocabulary.js";

/** Annotations while they are being read. */
export type Draft = Partial<Record<AnnotationName, Options | Options[]>>;

/** Gives the value of an option that names a class. */
export type ReadClass = (name: Written<string>) => Written<unknown> | undefined;

const FOREIGN_KEY = ANNOTATIONS.JoinColumn.options.foreignKey.options;

/** The annotations of these names that an element has as children. */
export function readAnnotations(reader: ElementReader, names: readonly AnnotationName[], readClass: ReadClass): Draft {
  const draft: Draft = {};
  for (const name of names) {
    const { options, plural }: AnnotationSpec = ANNOTATIONS[name];
    const read = (child: ElementReader): Options => readOptions(child, options, readClass);
    if (plural) {
      const items = withSharedKey(reader, name, reader.children(xmlName(name), read), readClass);
      if (items.length) draft[name] = items;
    } else {
      const annotation = reader.child(xmlName(name), read);
      if (annotation) draft[name] = annotation;
    }
  }
  return draft;
}

/** The constraint beside a list of join columns becomes that of the first, as a plural decorator's does. */
function withSharedKey(reader: ElementReader, name: AnnotationName, items: Options[], readClass: ReadClass): Options[] {
  const foreignKey = readForeignKey(reader, SHARED_FOREIGN_KEYS[name], items, readClass);
  const [first, ...rest] = items;
  return foreignKey ? [{ at: foreignKey.at, ...first, foreignKey }, ...rest] : items;
}

/** `rivals` are the annotations that could have described the same constraint. */
function readForeignKey(
  reader: ElementReader,
  element: string | undefined,
  rivals: readonly Options[],
  readClass: ReadClass,
): Options | undefined {
  const foreignKey = element && reader.child(element, (child) => readOptions(child, FOREIGN_KEY, readClass));
  const other = rivals.find((rival) => rival.foreignKey)?.foreignKey as Options | undefined;
  if (!foreignKey || !other) return foreignKey || undefined;
  return reader.repeated(foreignKey.at, other.at, "This join has a <foreign-key> already. Keep one of the two.");
}

export function readOptions(reader: ElementReader, specs: OptionSpecs, readClass: ReadClass): Options {
  const options: Options = { at: reader.element.at };
  for (const [name, spec] of Object.entries(specs)) {
    const value = readOption(reader, name, spec, readClass);
    if (value !== undefined) options[name] = value;
  }
  // A secondary table's constraint has two spellings.
  const foreignKey =
    specs.pkJoinColumns && readForeignKey(reader, SHARED_FOREIGN_KEYS.PrimaryKeyJoinColumn, [options], readClass);
  if (foreignKey) options.foreignKey = foreignKey;
  // Tools write out JPA's defaults, in which a precision of 0 is none, as is one of -1 for seconds.
  if (isZero(options.precision)) delete options.precision;
  if ((options.secondPrecision as Written<number> | undefined)?.value === -1) delete options.secondPrecision;
  if (isZero(options.scale) && !options.precision && !options.type) delete options.scale;
  return options;
}

function isZero(option: unknown): boolean {
  return (option as Written<unknown> | undefined)?.value === 0;
}

function readOption(reader: ElementReader, option: string, spec: OptionSpec, readClass: ReadClass): unknown {
  if (spec.kind === "enum" && spec.list) return readChoices(reader, option, spec.values);
  if (TEXT_OPTIONS.has(option)) return readTextOption(reader, option);
  if (spec.kind === "nested" || spec.list) {
    const name = OPTION_NAMES[option] ?? xmlName(option);
    const read = (child: ElementReader): unknown =>
      spec.kind === "nested" ? readOptions(child, spec.options, readClass) : readText(child, spec);
    const items = spec.list ? reader.children(name, read) : [reader.child(name, read) ?? []].flat();
    if (items.length === 0) return spec.required && reader.lacks(`a <${name}>`);
    if (items.includes(undefined)) return undefined;
    return spec.list ? items : items[0];
  }
  const attribute = option === "value" ? VALUE_ATTRIBUTES[reader.element.name] : xmlName(option);
  if (attribute === undefined) return readText(reader, spec);
  const isName = spec.kind === "string" || spec.kind === "class";
  const written = isName ? reader.attribute(attribute, spec.required) : reader.rawAttribute(attribute);
  return written && (spec.kind === "class" ? readClass(written) : readScalar(reader, written, spec, attribute));
}

function readTextOption(reader: ElementReader, option: string): Written<string> | undefined {
  const [attribute, child] = [reader.attribute(option), reader.child(option, (one) => one.text())];
  if (attribute && child)
    return reader.repeated(child.at, attribute.at, `This has a ${option} already. Keep one of the two.`);
  return attribute ?? child;
}

function readText(reader: ElementReader, spec: OptionSpec): unknown {
  const text = reader.text();
  return text ? readScalar(reader, text, spec) : spec.required && reader.lacks("a value");
}

/** A list of enum values is an empty element for each: `<cascade><cascade-all/></cascade>`. */
function readChoices(reader: ElementReader, option: string, values: readonly string[]): Written<string>[] | undefined {
  return reader.child(option, (list) =>
    values
      .flatMap((value) => list.child(`${option}-${xmlName(value)}`, ({ element }) => ({ value, at: element.at })) ?? [])
      .sort((a, b) => a.at.start - b.at.start),
  );
}
