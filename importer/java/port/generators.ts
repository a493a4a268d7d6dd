// How an id gets its value, where Java says so in more than JPA's terms.
import { dialectOf } from "../../../schema/dialects/index.js";
import { decorate, type Options, optionsOf, undecorate } from "../../draft.js";
import { guard } from "../../gaps.js";
import { capitalised } from "../../names.js";
import { type Mark, markIn } from "../marks.js";
import { simpleName } from "../syntax.js";
import { delimited } from "./options.js";
import type { MemberPort } from "./port.js";

type Parameters = ReadonlyMap<string, string | undefined>;

/** The optimizers that read a counter in another way than the `provider` option does. */
const OTHER_OPTIMIZER = /hilo|pooled-lo/i;

export function portGenerator(ported: MemberPort): void {
  const { port, member, property } = ported;
  const generated = optionsOf(property, "GeneratedValue");
  const nearby = [...member.marks, ...port.marksOf(member.declaration)];
  const isNamed = (mark: Mark): boolean =>
    generated?.generator !== undefined && mark.string("name") === generated.generator;
  const declared = [...nearby, ...port.globals].find((mark) => /Generator$/.test(mark.name) && isNamed(mark));
  const own = markIn(member.marks, "own.Generator", "hibernate.UuidGenerator", "hibernate.NativeGenerator");
  const mark = own ?? declared;

  if (mark?.name === "own.Generator") leaveToPort(ported, mark, `the generator ${mark.label}`);
  else if (mark?.name.endsWith(".UuidGenerator")) generateBy(ported, "UUID");
  else if (mark?.name === "hibernate.NativeGenerator") generateNatively(ported, mark, new Map());
  else if (mark?.name === "hibernate.GenericGenerator") portGeneric(ported, mark);
  else if (generated && mark && !mark.scope.owner) copyFromPackage(ported, mark);
  else if (generated && !generated.generator && port.habits.sharedSequence) generateAsBefore(ported, generated);
  checkCounter(ported);
}

function generateBy({ property }: MemberPort, strategy: string, generator?: Options): void {
  undecorate(property, "GeneratedValue", "SequenceGenerator", "TableGenerator");
  decorate(property, "GeneratedValue", { strategy, generator: generator?.name });
  if (generator) decorate(property, strategy === "TABLE" ? "TableGenerator" : "SequenceGenerator", generator);
}

function leaveToPort({ owner, property }: MemberPort, mark: Mark, what: string): void {
  undecorate(property, "GeneratedValue");
  const body = mark.gap("code", `Port ${what}, which sets "${property.name}".`);
  owner.methods.push({
    name: `generate${capitalised(property.name)}`,
    events: ["PrePersist"],
    body,
    unlessSet: property,
  });
}

function portGeneric(ported: MemberPort, mark: Mark): void {
  const written = mark.types("type")[0]?.name ?? mark.string("strategy") ?? "native";
  const parameters = new Map(mark.marks("parameters").map((one) => [one.string("name") ?? "", one.string("value")]));
  const isHibernates =
    written.startsWith("org.hibernate.") || !(written.includes(".") || mark.scope.classNamed(written));
  const strategy = isHibernates ? simpleName(written) : "";
  const { name, ...counter } = { name: mark.string("name"), ...counterOf(parameters) };

  if (OTHER_OPTIMIZER.test(parameters.get("optimizer") ?? "") && counter.allocationSize !== 1) {
    leaveToPort(ported, mark, `the optimizer ${parameters.get("optimizer")}`);
  } else if (/^(uuid2|guid|UUIDGenerator|UuidGenerator|GUIDGenerator)$/.test(strategy)) generateBy(ported, "UUID");
  else if (/^identity(generator)?$/i.test(strategy)) generateBy(ported, "IDENTITY");
  else if (/^assigned$/i.test(strategy)) undecorate(ported.property, "GeneratedValue");
  else if (strategy === "native") generateNatively(ported, mark, parameters);
  else if (/^(enhanced-)?sequence$|^Sequence(Style)?Generator$/.test(strategy)) {
    generateBy(ported, "SEQUENCE", sequenceOf(ported, mark, parameters));
  } else if (/^(enhanced-table|TableGenerator)$/.test(strategy)) {
    const text = (key: string, otherwise?: string): string | undefined =>
      delimited(parameters.get(key) ?? "") || otherwise;
    const isPerEntity = parameters.get("prefer_entity_table_as_segment_value") === "true";
    generateBy(ported, "TABLE", {
      name,
      table: text("table_name", "hibernate_sequences"),
      pkColumnName: text("segment_column_name"),
      valueColumnName: text("value_column_name"),
      pkColumnValue: parameters.get("segment_value") ?? (isPerEntity ? undefined : "default"),
      // Hibernate's parameter is the first id, and JPA's option the number before it.
      initialValue: (counter.initialValue ?? 1) - 1,
      allocationSize: counter.allocationSize ?? 1,
    });
  } else if (/^foreign(generator)?$/i.test(strategy)) shareKey(ported, mark, parameters.get("property"));
  else leaveToPort(ported, mark, `the generator ${simpleName(written)}`);
}

function counterOf(parameters: Parameters): { initialValue?: number; allocationSize?: number } {
  const number = (key: string): number | undefined => (parameters.get(key) ? Number(parameters.get(key)) : undefined);
  return { initialValue: number("initial_value"), allocationSize: number("increment_size") };
}

function sequenceOf({ port }: MemberPort, mark: Mark, parameters: Parameters): Options {
  const { initialValue, allocationSize } = counterOf(parameters);
  const { sharedSequence } = port.habits;
  const sequenceName = delimited(parameters.get("sequence_name") ?? parameters.get("sequence") ?? "") || sharedSequence;
  // Hibernate 6 reserves 50 ids only where it chooses the sequence's name too.
  return {
    name: mark.string("name"),
    sequenceName,
    initialValue,
    allocationSize: allocationSize ?? (sequenceName ? 1 : 50),
  };
}

function hasSequences({ port: { settings } }: MemberPort): boolean {
  return settings.dialect !== undefined && dialectOf(settings.dialect).hasSequences;
}

/** "native" is a sequence on PostgreSQL, and an identity column on the other databases. */
function generateNatively(ported: MemberPort, mark: Mark, parameters: Parameters): void {
  const { dialect } = ported.port.settings;
  if (hasSequences(ported)) generateBy(ported, "SEQUENCE", sequenceOf(ported, mark, parameters));
  else generateBy(ported, "IDENTITY");
  const message =
    "This generator is taken for IDENTITY. On PostgreSQL it is a sequence: import with --url to get that.";
  if (!dialect) ported.property.gaps.push(mark.gap("note", message));
}

/** The strategy "foreign" copies the id of a relation's target, which is what `@MapsId` does. */
function shareKey(ported: MemberPort, mark: Mark, relationName = ""): void {
  const { port, owner, property } = ported;
  undecorate(property, "GeneratedValue");
  port.later((uses) => {
    const relation = owner.property(relationName);
    const attribute = uses.get(property)?.[0]?.attribute;
    if (!relation || relation.unported || optionsOf(relation, "OneToOne")?.mappedBy || attribute?.kind !== "basic") {
      leaveToPort(ported, mark, "the generator foreign");
    } else if (!optionsOf(relation, "MapsId")) {
      undecorate(relation, "PrimaryKeyJoinColumn", "JoinColumn");
      decorate(relation, "MapsId");
      decorate(relation, "JoinColumn", { name: attribute.column.name });
    }
  });
}

/** TypeScript has no package to put a generator on. */
function copyFromPackage({ property }: MemberPort, mark: Mark): void {
  const options = Object.fromEntries(
    mark.options.map((name) => [
      name,
      /Value$|Size$/.test(name) && name !== "pkColumnValue" ? mark.integer(name) : mark.string(name),
    ]),
  );
  decorate(property, mark.name === "jpa.TableGenerator" ? "TableGenerator" : "SequenceGenerator", options);
}

/** Before version 6, Hibernate drew every id that names no generator from one sequence. */
function generateAsBefore(ported: MemberPort, { strategy = "AUTO" }: Options): void {
  const { port, property } = ported;
  const { oldGenerators } = port.settings;
  if ((strategy !== "AUTO" && strategy !== "SEQUENCE") || property.type.kind === "string") return;
  const name = port.habits.sharedSequence;
  if (strategy === "AUTO" && oldGenerators && !hasSequences(ported)) generateBy(ported, "IDENTITY");
  else generateBy(ported, "SEQUENCE", { name, sequenceName: name, allocationSize: 1 });
}

/** A counter that Java reads in another way would give both sides the same ids. */
function checkCounter({ port, owner, property }: MemberPort): void {
  const { oldGenerators, optimizer = "" } = port.settings;
  if (!oldGenerators && !OTHER_OPTIMIZER.test(optimizer)) return;
  port.later((uses) => {
    const differs = (uses.get(property) ?? []).some(({ attribute }) => {
      const generator = attribute.kind === "basic" ? attribute.generator : undefined;
      if (!generator || !("allocationSize" in generator)) return false;
      return generator.allocationSize > 1 || (generator.strategy === "TABLE" && oldGenerators);
    });
    const how = oldGenerators ? "by hi/lo, since new_generator_mappings is false" : `with the optimizer ${optimizer}`;
    const message = `Hibernate reads this id's counter ${how}, and the store would repeat its ids. Port that, or move the counter past the highest id and change the setting.`;
    if (differs)
      guard(owner, `generate${capitalised(property.name)}`, ["PrePersist"], {
        kind: "code",
        message,
        origin: property.origin,
      });
  });
}
