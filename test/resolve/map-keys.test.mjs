// Entities and embeddables as the keys of a map.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { attribute, mappings, mistakes, names } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";
const PARTS = `@Entity class B { ${ID} } @Embeddable class Spot { x!: number; y!: number }`;
const a = (members) => `${PARTS} @Entity class A { ${ID} ${members} }`;
const placesOf = (columns) => columns.map(({ table, name, nullable }) => `${table}.${name}${nullable ? "?" : ""}`);

test("entity keys are a join in the table that points at the owner", () => {
  const { A } = mappings(`${a(`
    @ElementCollection counts!: Map<B, number>;
    @ManyToMany @MapKeyJoinColumn({ name: "k", foreignKey: { name: "to_key" } }) pairs!: Map<B, B>;
    @OneToMany({ mappedBy: "a" }) @MapKeyClass(B) lines!: Map<object, Line>;
    @ElementCollection notes!: Map<Cell, string>;`)}
    @Entity class Line { ${ID} @ManyToOne a?: A }
    @Entity class Cell { @EmbeddedId spot!: Spot }`);
  const joinOf = (name) => attribute(A, name).collection.keyJoin;
  assert.equal(
    ["counts", "pairs", "lines", "notes"].map((name) => placesOf(joinOf(name).columns)),
    [["A_counts.counts_KEY"], ["A_B.k"], ["Line.lines_KEY?"], ["A_notes.notes_KEY_x", "A_notes.notes_KEY_y"]],
  );
  assert.equal([joinOf("pairs").entity, joinOf("pairs").foreignKey], ["B", { name: "to_key" }]);
});

test("embeddable keys and values are overridden apart", () => {
  const { A } = mappings(
    a(`@ElementCollection
      @AttributeOverride({ name: "key.x", column: { name: "from_x" } })
      @AttributeOverride({ name: "value.y", column: { name: "to_y" } })
      moves!: Map<Spot, Spot>;
      @OneToMany @JoinColumn @AttributeOverride({ name: "key.y", column: { name: "rank" } }) pieces!: Map<Spot, B>;`),
  );
  const columnsOf = ({ attributes }) => attributes.map(({ column }) => column);
  const moves = attribute(A, "moves");
  assert.equal(placesOf(columnsOf(moves.collection.keyEmbedded)), ["A_moves.from_x", "A_moves.y"]);
  assert.equal(names(columnsOf(moves.element)), ["x", "to_y"]);
  assert.equal(placesOf(columnsOf(attribute(A, "pieces").collection.keyEmbedded)), ["B.x?", "B.rank?"]);
});

test("@MapKey names a relation or an embedded value", () => {
  const { A } = mappings(`${a(`
    @OneToMany({ mappedBy: "a" }) @MapKey("b") byB!: Map<B, Line>;
    @OneToMany({ mappedBy: "a" }) @MapKey bySpot!: Map<Spot, Line>;`)}
    @Entity class Line { @EmbeddedId spot!: Spot; @ManyToOne a?: A; @ManyToOne b?: B }`);
  assert.equal(
    ["byB", "bySpot"].map((name) => attribute(A, name).collection.keyAttribute),
    ["b", "spot"],
  );
});

mistake(
  77302,
  "Use @MapKeyJoinColumn instead",
  a('@ElementCollection «@MapKeyColumn("k")¦@MapKeyJoinColumn("k")» m!: Map<B, string>'),
);
mistake(
  77302,
  "Use @MapKeyColumn instead",
  a('@ElementCollection «@MapKeyJoinColumn("k")¦@MapKeyColumn("k")» m!: Map<string, string>'),
);
mistake(77801, "fits the keys", a("@ElementCollection @MapKeyClass(«Spot¦B») m!: Map<B, string>"));
mistake(
  77801,
  "made of basic values",
  `@Embeddable class K { n!: number; «@ElementCollection m!: Map<K, string>¦» } ${a("@ElementCollection ‹m›!: Map<K, string>")}`,
);
mistake(
  77806,
  "Make the two agree",
  `${a('@OneToMany @MapKey(‹"b"›) m!: Map<«A¦B», C>')} @Entity class C { ${ID} @ManyToOne b?: B }`,
);
mistake(
  77806,
  'no persistent property "key.z"',
  a('@ElementCollection @AttributeOverride({ name: «"key.z"¦"key.x"», column: { name: "k" } }) m!: Map<Spot, string>'),
);

const keyedById = (methods, key) => `class K { n!: number; m!: number; ${methods} }
  @Entity @IdClass(K) class C { @Id n!: number; @Id m!: number } ${a(`@OneToMany ‹@MapKey› cs!: Map<${key}, C>`)}`;
mistake(77806, "must be of its id class", keyedById("", "«number¦K»"));
mistake(77806, "without the methods of K", keyedById("«text() {}¦»", "K"));

test("a plain number in a key takes the type of the join column that it shares", () => {
  const { A } = mappings(`
    @Embeddable class K { @Column({ name: "A_id", insertable: false, updatable: false }) owner!: number; code!: string }
    ${a("@ElementCollection m!: Map<K, string>")}`);
  assert.is(attribute(A, "m").collection.keyEmbedded.attributes[0].column.type, "bigint");
});

test.run();
