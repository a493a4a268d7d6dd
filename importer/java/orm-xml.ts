// Lays a project's orm.xml files over its Java, as the annotations that would say the same. From then on nothing needs
// to know where a mapping was written.
import { ANNOTATIONS, type AnnotationSpec, type OptionSpecs } from "../../transformer/model/annotations.js";
import type { JavaHabits } from "../../transformer/model/providers.js";
import { load } from "../../transformer/read/xml/load.js";
import { parse, type XmlElement } from "../../transformer/read/xml/parse.js";
import { OPTION_NAMES, VALUE_ATTRIBUTES, xmlName } from "../../transformer/read/xml/vocabulary.js";
import type { Draft, Gap, Origin } from "../draft.js";
import { capitalised } from "../names.js";
import { readText } from "./files.js";
import { Mark } from "./marks.js";
import { Scope } from "./scope.js";
import type { Sources } from "./sources.js";
import { type Declared, type Expression, type JavaAnnotation, type JavaClass, simpleName } from "./syntax.js";

export interface PersistenceUnit {
  /** Those that the files map. */
  readonly classes: JavaClass[];
  readonly generators: Mark[];
  readonly listeners: Mark[];
  conventions: Draft["conventions"];
  readonly gaps: Gap[];
}

const SPECS = new Map(
  Object.entries<AnnotationSpec>(ANNOTATIONS).map(([name, spec]) => [xmlName(name), { name, spec }]),
);

/** The attributes of a member's element that are annotations of their own. */
const FLAGS = { id: "Id", "maps-id": "MapsId" };

/** Elements that the loop over a class's children leaves to others, and those that map nothing. */
const PASSED_OVER = /^(attributes|description|named-.*|sql-result-set-mapping|(primary-key-)?foreign-key)$/;

export function readMappingFiles(files: readonly string[], sources: Sources, habits: JavaHabits): PersistenceUnit {
  const unit: PersistenceUnit = { classes: [], generators: [], listeners: [], conventions: {}, gaps: [] };
  for (const name of files.filter((file) => file.endsWith(".xml"))) {
    const opening = readText(name).replace(/<!--[\s\S]*?-->/g, "");
    if (/<hibernate-mapping\b/.test(opening)) {
      const message = "Hibernate's own mapping files are not read, so the classes that this one maps are left out.";
      unit.gaps.push({ kind: "mapping", message, origin: { name, line: 1 } });
    } else if (/<(\w+:)?entity-mappings\b/.test(opening)) new MappingFile(name, sources, habits, unit).read();
  }
  return unit;
}

function attribute(element: XmlElement, name: string): string | undefined {
  return element.attributes.find((one) => one.name.value === name)?.value.value;
}

function children(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((one) => one.name === name) ?? [];
}

function child(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return children(element, name)[0];
}

class MappingFile {
  #text = "";
  #root: XmlElement | undefined;

  constructor(
    private readonly path: string,
    private readonly sources: Sources,
    private readonly habits: JavaHabits,
    private readonly unit: PersistenceUnit,
  ) {}

  read(): void {
    const { text, problem } = load(this.path);
    this.#text = text;
    const root = problem ?? parse(this.path, text);
    if ("code" in root) {
      this.unit.gaps.push({
        kind: "mapping",
        message: `This file is left out. ${root.message}`,
        origin: this.#originOf(root),
      });
      return;
    }
    this.#root = root;
    const scope = new Scope(this.sources, { path: this.path, package: "", imports: [], annotations: [], classes: [] });
    const metadata = child(root, "persistence-unit-metadata");
    const defaults = child(metadata, "persistence-unit-defaults");
    this.unit.conventions = {
      ...this.unit.conventions,
      ...Object.fromEntries(
        ["schema", "catalog"].flatMap((name) => children(defaults, name).map((one) => [name, one.text?.value])),
      ),
      ...(child(defaults, "delimited-identifiers") && { delimitedIdentifiers: true }),
      ...(child(defaults, "cascade-persist") && { cascadePersist: true }),
    };
    for (const one of children(defaults, "entity-listeners"))
      this.unit.listeners.push(new Mark(this.#listeners(one), scope));
    for (const element of root.children) {
      if (element.name.endsWith("-generator"))
        this.unit.generators.push(...this.#annotations([element]).map((one) => new Mark(one, scope)));
      else if (/^(entity|mapped-superclass|embeddable|converter)$/.test(element.name)) {
        const isComplete =
          attribute(element, "metadata-complete") === "true" || !!child(metadata, "xml-mapping-metadata-complete");
        const access =
          attribute(element, "access") ?? (child(root, "access") ?? child(defaults, "access"))?.text?.value;
        this.#readClass(element, isComplete, access);
      }
    }
  }

  #readClass(element: XmlElement, isComplete: boolean, access: string | undefined): void {
    const owner = this.#classOf(element);
    if (!owner) return;
    if (this.unit.classes.includes(owner)) {
      const message = `Another mapping file maps ${owner.name} too, and this one is laid over it. If they are alternatives, import without the others.`;
      this.unit.gaps.push({ kind: "note", message, origin: this.#originOf(element) });
    }
    this.unit.classes.push(owner);
    const members = [...owner.fields, ...owner.methods];
    if (isComplete) for (const one of [owner, ...members]) one.annotations = one.annotations.filter(isForeign);
    const stated = access
      ? [this.#annotation("Access", element, [["value", { kind: "name", name: access, text: access }]])]
      : [];
    overlay(owner, [...this.#annotations([element, ...element.children]), ...stated]);
    this.#placeTable(owner, element);
    this.#readCallbacks(owner, element);
    for (const entry of child(element, "attributes")?.children.filter(({ name }) => name !== "description") ?? []) {
      const name = attribute(entry, "name") ?? "";
      const getter = owner.methods.find((one) =>
        [`get${capitalised(name)}`, `is${capitalised(name)}`].includes(one.name),
      );
      const field = owner.fields.find((one) => one.name === name);
      const wantsGetter =
        (attribute(entry, "access") ?? access) === "PROPERTY" ||
        (getter?.annotations.some((one) => !isForeign(one)) ?? false);
      const member = wantsGetter ? (getter ?? field) : (field ?? getter);
      if (!member) {
        this.#lose(entry, `${owner.name} declares no member "${name}", so this element is left out.`);
        continue;
      }
      const flags = Object.entries(FLAGS).flatMap(([flag, annotation]) => {
        const value = attribute(entry, flag);
        if (value === undefined || value === "false") return [];
        return this.#annotation(
          annotation,
          entry,
          flag === "id" ? [] : [["value", { kind: "literal", value, text: value }]],
        );
      });
      const keepsConverter = this.habits.xmlKeepsConverters && !child(entry, "convert");
      member.annotations = [
        ...member.annotations.filter((one) => isForeign(one) || (keepsConverter && /\bConverts?$/.test(one.name))),
        ...flags,
        ...this.#annotations([entry, ...entry.children]),
      ];
    }
  }

  /** A file's own schema and catalog are those of the tables of its entities. */
  #placeTable(owner: JavaClass, element: XmlElement): void {
    const places = ["schema", "catalog"].flatMap((name): [string, Expression][] => {
      const value = child(this.#root, name)?.text?.value;
      return value && element.name === "entity" ? [[name, { kind: "literal", value, text: value }]] : [];
    });
    const table = owner.annotations.find(({ name }) => /^((javax|jakarta)\.persistence\.)?Table$/.test(name));
    if (places.length > 0) overlay(owner, [this.#annotation("Table", element, [...places, ...(table?.values ?? [])])]);
  }

  #readCallbacks(owner: JavaClass, element: XmlElement): void {
    for (const callback of element.children) {
      const { name, spec } = SPECS.get(callback.name) ?? {};
      const method = owner.methods.find((one) => one.name === attribute(callback, "method-name"));
      if (name && spec?.on === "method" && method) overlay(method, [this.#annotation(name, callback, [])]);
      else if (spec?.on === "method")
        this.#lose(callback, `${owner.name} declares no such method, so this callback is left out.`);
    }
  }

  #listeners(element: XmlElement): JavaAnnotation {
    const items = children(element, "entity-listener").map((listener) => {
      const name = this.#className(attribute(listener, "class") ?? "");
      const owner = this.sources.classNamed(name);
      if (owner) this.#readCallbacks(owner, listener);
      return classLiteral(name);
    });
    return this.#annotation("EntityListeners", element, [["value", { kind: "array", items, text: "" }]]);
  }

  /** The first element holds the others. A constraint that stands beside join columns is given to the first of them. */
  #annotations(elements: readonly XmlElement[]): JavaAnnotation[] {
    const [holder] = elements;
    const inOptions = Object.keys(SPECS.get(holder?.name ?? "")?.spec.options ?? {}).map(xmlName);
    return elements.flatMap((element) => {
      const { name, spec } = SPECS.get(element.name) ?? {};
      if (name === "EntityListeners") return this.#listeners(element);
      if (!name || !spec) {
        if (!PASSED_OVER.test(element.name) && !inOptions.includes(element.name))
          this.#lose(element, `<${element.name}> is left out.`);
        return [];
      }
      if (spec.on === "method") return [];
      const values = this.#values(element, spec.options);
      const shared =
        name.endsWith("JoinColumn") && holder?.children.find((one) => /^(primary-key-)?foreign-key$/.test(one.name));
      const key = spec.options.foreignKey;
      if (shared && key?.kind === "nested" && child(holder, element.name) === element)
        values.push(["foreignKey", this.#nested(shared, key.options)]);
      return this.#annotation(name, element, values);
    });
  }

  #values(element: XmlElement, specs: OptionSpecs): [string, Expression][] {
    return Object.entries(specs).flatMap(([option, spec]): [string, Expression][] => {
      const key = option === "value" ? VALUE_ATTRIBUTES[element.name] : (OPTION_NAMES[option] ?? xmlName(option));
      const parts = key ? children(element, key) : [element];
      const texts =
        spec.kind === "enum" && spec.list
          ? parts.flatMap((part) => part.children.map(({ name }) => name.replace(/^.*-/, "").toUpperCase()))
          : [key && attribute(element, key), ...parts.map((part) => part.text?.value)].filter(
              (text) => text !== undefined,
            );
      const items =
        spec.kind === "nested"
          ? parts.map((part) => this.#nested(part, spec.options))
          : texts.map((text): Expression => {
              if (spec.kind === "class") return classLiteral(this.#className(text));
              if (spec.kind === "enum") return { kind: "name", name: text, text };
              return { kind: "literal", value: spec.kind === "boolean" ? text === "true" || text === "1" : text, text };
            });
      return items.length > 0 ? [[option, { kind: "array", items, text: "" }]] : [];
    });
  }

  #nested(element: XmlElement, specs: OptionSpecs): Expression {
    const annotation = this.#annotation(capitalised(element.name), element, this.#values(element, specs));
    return { kind: "annotation", annotation, text: annotation.text };
  }

  #annotation(name: string, element: XmlElement, values: Iterable<[string, Expression]>): JavaAnnotation {
    const text = this.#text.slice(element.at.start, element.at.end);
    return { name: `jakarta.persistence.${name}`, values: new Map(values), origin: this.#originOf(element), text };
  }

  #className(written: string): string {
    const home = child(this.#root, "package")?.text?.value;
    return (home && !written.includes(".") ? `${home}.${written}` : written).replaceAll("$", ".");
  }

  #classOf(element: XmlElement): JavaClass | undefined {
    const name = this.#className(attribute(element, "class") ?? "");
    const owner = this.sources.classNamed(name, this.path);
    if (!owner) this.#lose(element, `The class ${name} is not in the sources, so it is left out.`);
    return owner;
  }

  #lose(element: XmlElement, message: string): void {
    this.unit.gaps.push({ kind: "mapping", message, origin: this.#originOf(element) });
  }

  #originOf({ at }: Pick<XmlElement, "at">): Origin {
    return { name: this.path, line: this.#text.slice(0, at.start).split("\n").length };
  }
}

function classLiteral(name: string): Expression {
  return { kind: "class", type: { name, arguments: [] }, text: name };
}

/** Whether an annotation is none of JPA's, and so stays when XML takes their place. */
function isForeign({ name }: JavaAnnotation): boolean {
  const known = SPECS.get(xmlName(simpleName(name).replace(/(?<=(Column|Override|Generator|Table|Convert))s$/, "")));
  return !known || known.spec.hibernate === true;
}

/** An element takes the place of the annotation of its kind. An `<entity>` that gives no name leaves the class's. */
function overlay(target: Declared, annotations: readonly JavaAnnotation[]): void {
  const isNamed = ({ name }: JavaAnnotation): boolean =>
    target.annotations.some((one) => simpleName(one.name) === simpleName(name));
  const added = annotations.filter((one) => !(one.name.endsWith(".Entity") && one.values.size === 0 && isNamed(one)));
  const kinds = new Set(added.flatMap(({ name }) => [simpleName(name), `${simpleName(name)}s`]));
  target.annotations = [...target.annotations.filter(({ name }) => !kinds.has(simpleName(name))), ...added];
}
