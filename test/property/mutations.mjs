// Random edits of a model, most of which break it.
import { BASICS } from "./models.mjs";

function classDecorators({ text, type }) {
  return [
    "@Entity",
    `@Entity(${text})`,
    "@Embeddable",
    "@MappedSuperclass",
    `@Table(${text})`,
    `@Table({ uniqueConstraints: [{ name: ${text}, columnNames: [${text}] }] })`,
    `@Table({ indexes: [{ columnList: ${text}, unique: true }] })`,
    `@SecondaryTable(${text})`,
    '@Inheritance("JOINED")',
    '@Inheritance("SINGLE_TABLE")',
    '@Inheritance("TABLE_PER_CLASS")',
    `@DiscriminatorColumn(${text})`,
    '@DiscriminatorColumn({ discriminatorType: "INTEGER" })',
    `@DiscriminatorValue(${text})`,
    `@PrimaryKeyJoinColumn(${text})`,
    `@IdClass(() => ${type})`,
    `@AttributeOverride({ name: ${text}, column: { name: "other" } })`,
    `@AssociationOverride({ name: ${text}, joinColumns: [{ name: "other" }] })`,
    `@SequenceGenerator(${text})`,
    `@TableGenerator({ table: ${text} })`,
  ];
}

function memberDecorators({ text, type }) {
  return [
    ...["Id", "EmbeddedId", "MapsId", "GeneratedValue", "Version", "Lob", "Transient", "Embedded"],
    ...["ManyToOne", "OneToOne", "OneToMany", "ManyToMany", "ElementCollection", "JoinTable", "JoinColumn"],
    ...["OrderColumn", "OrderBy", "MapKey", "PrimaryKeyJoinColumn", "Enumerated"],
    ...["Column", "JoinColumn", "JoinTable", "CollectionTable", "OrderColumn", "OrderBy", "MapsId"].map(
      (name) => `${name}(${text})`,
    ),
    `Column({ name: ${text}, insertable: false, updatable: false })`,
    `Column({ table: ${text} })`,
    "Column({ unique: true, nullable: false })",
    'Column({ type: "json", unique: true })',
    "Column({ length: 20000 })",
    "Column({ precision: 70, scale: 40 })",
    `JoinColumn({ name: ${text}, insertable: false, updatable: false })`,
    `JoinColumn({ referencedColumnName: ${text} })`,
    `JoinColumn({ table: ${text} })`,
    "JoinColumn({ nullable: false, unique: true })",
    `OneToMany({ mappedBy: ${text} })`,
    `OneToOne({ mappedBy: ${text} })`,
    `ManyToOne({ targetEntity: () => ${type} })`,
    `GeneratedValue({ generator: ${text} })`,
    'GeneratedValue("IDENTITY")',
  ].map((decorator) => `@${decorator}`);
}

/** Those that the first release lacks. */
function laterDecorators({ text, type }) {
  const onClasses = [
    ...[
      "Immutable",
      "Immutable({ view: true })",
      "SoftDelete",
      `SoftDelete(${text})`,
      'OnDelete("CASCADE")',
      "Converter",
    ],
    ...[`EntityListeners(() => ${type})`, `Convert({ attributeName: ${text}, disableConversion: true })`],
  ];
  const onMembers = [
    ...[
      "Generated",
      "CreationTimestamp",
      "UpdateTimestamp",
      'Formula("1")',
      'SQLRestriction("1 = 1")',
      "MapKeyJoinColumn",
    ],
    ...['OnDelete("CASCADE")', 'OnDelete("SET_NULL")', "Column({ array: true })", "Column({ secondPrecision: 7 })"],
    ...[`Convert(() => ${type})`, `MapKeyClass(() => ${type})`, `MapKeyJoinColumn(${text})`, `MapKey(${text})`],
  ];
  return [onClasses, onMembers].map((decorators) => decorators.map((decorator) => `@${decorator}`));
}

const STRING = /"(?:[^"\\]|\\.)*"/g;
const RISKY_NAMES = ["", " ", "x ", "xmin", "PRIMARY", "sqlite_x", "DTYPE", "id_generators", "n".repeat(70), "😀"];

/** A copy of a model with one to three edits. `later` lets them add decorators that the first release lacks. */
export function mutated(original, random, later = false) {
  const { pick, chance } = random;
  const model = structuredClone(original);
  const members = model.flatMap((declared) => declared.members);
  const everything = [...model, ...members];
  const written = everything.flatMap(({ decorators }) => decorators.join().match(STRING) ?? []);
  const texts = [...written, ...everything.map(({ name }) => JSON.stringify(name))];
  const text = () => (chance(0.15) ? JSON.stringify(pick(RISKY_NAMES)) : pick(texts));
  const fillers = () => ({ text: text(), type: pick(model).name });
  const decorated = () => pick(everything.filter(({ decorators }) => decorators.length > 0)).decorators;
  const add = ({ decorators }, decorator) => {
    const same = decorators.findIndex((other) => other.match(/\w+/)[0] === decorator.match(/\w+/)[0]);
    decorators.splice(same < 0 ? decorators.length : same, 1, decorator);
  };
  const removeOne = (items) => items.splice(random.below(items.length), 1);
  const edits = [
    () => removeOne(decorated()),
    () => removeOne(pick(model).members),
    () => add(pick(model), pick(classDecorators(fillers()))),
    () => add(pick(members), pick(memberDecorators(fillers()))),
    () => add(pick(members), pick(memberDecorators(fillers()))),
    () => decorated().forEach((decorator, index, all) => void (all[index] = decorator.replace(STRING, text))),
    () => Object.assign(pick(members), { type: pick([pick(BASICS)[0], pick(members).type, pick(model).name]) }),
    () => Object.assign(pick(members), { name: pick(members).name }),
    () => Object.assign(pick(model), { base: chance(0.8) ? pick(model).name : undefined }),
    () => Object.assign(pick(model), { abstract: chance(0.5) }),
    () => pick(model).members.push(structuredClone(pick(members))),
  ];
  if (later) {
    edits.push(
      () => add(pick(model), pick(laterDecorators(fillers())[0])),
      () => add(pick(members), pick(laterDecorators(fillers())[1])),
      () => add(pick(members), pick(laterDecorators(fillers())[1])),
    );
  }
  random.times(1, 3, () => pick(edits)());
  return model;
}
