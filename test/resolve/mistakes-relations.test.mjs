import { test } from "uvu";
import { mistakes } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";
const B = `@Entity class B { ${ID} title!: string }`;
const P = "@Embeddable class P { street!: string }";
const PAIR = "class K { x!: string; y!: string } @Entity @IdClass(K) class B { @Id x!: string; @Id y!: string }";
const a = (members) => `@Entity class A { ${ID} ${members} }`;

mistake(77801, "Add @Entity to B", `«¦@Entity» class B { «¦@Id» id!: number } ${a("@ManyToOne ‹b›!: B")}`);
mistake(77801, "Use @Embedded or @ElementCollection", `${P} ${a("«@OneToMany¦@ElementCollection» ‹p›!: P[]")}`);
mistake(77801, "@Embedded needs an embeddable", `${B} ${a("«@Embedded¦@OneToOne» ‹b›!: B")}`);
mistake(
  77801,
  'name one with "targetEntity"',
  `${B} interface I { id: number } ${a("@ManyToOne«¦({ targetEntity: () => B })» ‹b›!: I")}`,
);
mistake(77801, 'A does not fit "b", which holds B', `${B} ${a("@ManyToOne({ targetEntity: «() => A¦B» }) b!: B")}`);
mistake(
  77801,
  "The items of an element collection have no id",
  `@Embeddable class P { «@ElementCollection x!: string[]¦@ManyToOne other!: A» } ${a("@ElementCollection ‹p›!: P[]")}`,
);

mistake(
  77802,
  'Did you mean "owner"?',
  `@Entity class B { ${ID} @ManyToOne owner!: A } ${a('@OneToMany({ mappedBy: «"ownr"¦"owner"» }) bs!: B[]')}`,
);
mistake(
  77802,
  "must be a @ManyToOne",
  `@Entity class B { ${ID} «@ManyToMany a!: A[]¦@ManyToOne a!: A» } ${a('@OneToMany({ mappedBy: ‹"a"› }) bs!: B[]')}`,
);
mistake(
  77802,
  "B.a refers to B, not to A",
  `@Entity class B { ${ID} @ManyToOne a!: «B¦A» } ${a('@OneToMany({ mappedBy: ‹"a"› }) bs!: B[]')}`,
);
mistake(
  77802,
  "neither side stores the relation",
  `@Entity class B { ${ID} @OneToOne«({ mappedBy: "b" })¦» a!: A } ${a('@OneToOne({ mappedBy: ‹"a"› }) b!: B')}`,
);
mistake(
  77803,
  "Move it to B.a",
  `@Entity class B { ${ID} @ManyToOne a!: A } ${a('@OneToMany({ mappedBy: "a" }) «@JoinColumn("X")¦» bs!: B[]')}`,
);
mistake(
  77808,
  'add mappedBy: "a"',
  `@Entity class B { ${ID} @ManyToOne a!: A } ${a("‹@OneToMany› «¦@JoinTable» bs!: B[]")}`,
);
mistake(
  77808,
  'add mappedBy: "as"',
  `@Entity class B { ${ID} @ManyToMany as!: A[] } ${a('‹@ManyToMany›«¦({ mappedBy: "as" })» bs!: B[]')}`,
);

mistake(
  77804,
  "The id of B has 2 columns (x, y), but this join has 1",
  `${PAIR} ${a('@ManyToOne «@JoinColumn("X")¦» b!: B')}`,
);
mistake(
  77804,
  "The id of B has 1 column (id), but this join has 2",
  `${B} ${a('@ManyToOne @JoinColumns([{ name: "X" }, «{ name: "Y" }¦»]) b!: B')}`,
);
mistake(
  77804,
  'Say which with "referencedColumnName"',
  `${PAIR} ${a('@ManyToOne @JoinColumns([{ name: "P", referencedColumnName: "y" }, «{ name: "Q" }¦{ name: "X" }»]) b!: B')}`,
);
mistake(77804, "The two keys cannot be joined", `${PAIR} ${a("@OneToOne «@PrimaryKeyJoinColumn¦» b!: B")}`);
mistake(
  77402,
  'B has no id or basic column "titel". Did you mean "title"?',
  `${B} ${a('@ManyToOne @JoinColumn({ referencedColumnName: «"titel"¦"title"» }) b!: B')}`,
);
mistake(
  77402,
  'B has no key column "title"',
  `@Inheritance("JOINED") ${B} @Entity @PrimaryKeyJoinColumn({ referencedColumnName: «"title"¦"ID"» }) class C extends B {}`,
);
mistake(77302, "A relation is stored in one way", `${B} ${a("@OneToMany @JoinColumn «@JoinTable¦» bs!: B[]")}`);
mistake(
  77307,
  "NO_CONSTRAINT leaves the foreign key out",
  `${B} ${a('@ManyToOne @JoinColumn({ foreignKey: { name: ‹"F"›, value: «"NO_CONSTRAINT"¦"CONSTRAINT"» } }) b!: B')}`,
);

mistake(77805, "@OneToMany maps a collection", `${B} ${a("‹@OneToMany› b!: B«¦[]»")}`);
mistake(77805, "@ManyToOne maps a single value", `${B} ${a("‹@ManyToOne› b!: B«[]¦»")}`);
mistake(77805, "@OrderBy does not apply", `${B} ${a("@ManyToOne «@OrderBy¦» b!: B")}`);
mistake(77805, "@MapKey is for a Map", `${B} ${a("@OneToMany ‹@MapKey› b!: «B[]¦Map<number, B>»")}`);
mistake(77805, "@OrderColumn is for an array", `${B} ${a("@OneToMany ‹@OrderColumn› b!: «Set<B>¦B[]»")}`);
mistake(77302, "both keep its order", `${B} ${a("@OneToMany @OrderColumn «@OrderBy¦» b!: B[]")}`);
mistake(77503, "no basic value, embeddable or entity", `${B} ${a("@OneToMany ‹b›!: Map<«{ n: 1 }¦string», B>")}`);

mistake(77806, 'Did you mean "title"?', `${B} ${a('@OneToMany @OrderBy(«"titel DESC"¦"title DESC"») b!: B[]')}`);
mistake(
  77806,
  "followed by ASC, DESC or nothing",
  `${B} ${a('@OneToMany @OrderBy(«"title DOWN"¦"title asc, id"») b!: B[]')}`,
);
mistake(77806, "has an empty item", `${B} ${a('@OneToMany @OrderBy(«"title,"¦""») b!: B[]')}`);
mistake(77806, "P has no id to sort by", `${P} ${a('@ElementCollection «@OrderBy¦@OrderBy("street")» p!: P[]')}`);
mistake(77806, "to key the map", `${B} ${a('@OneToMany @MapKey(«"name"¦"title"») b!: Map<string, B>')}`);
mistake(
  77806,
  "The map's keys are of type number",
  `${B} ${a('@OneToMany @MapKey(‹"title"›) b!: Map<«number¦string», B>')}`,
);
mistake(
  77806,
  'Did you mean "street"?',
  `${P} ${a('@AttributeOverride({ name: «"stret"¦"street"», column: { name: "S" } }) p!: P')}`,
);
mistake(77806, "Use @AttributeOverride", `${P} ${a('«@AssociationOverride({ name: ‹"street"› })¦» p!: P')}`);
mistake(
  77806,
  "is stored with the entity B",
  `«¦@Inheritance("TABLE_PER_CLASS")» ${B} @Entity @AttributeOverride({ name: ‹"title"›, column: { name: "T" } }) class C extends B {}`,
);
mistake(
  77104,
  '"street" is overridden twice',
  `${P} ${a('@AttributeOverrides([{ name: "street", column: {} }, «{ name: ‹"street"›, column: {} }¦»]) p!: P')}`,
);
mistake(
  77807,
  "through P.q and Q.p",
  `@Embeddable class P { «¦@Transient» ‹q›!: Q } @Embeddable class Q { p!: P; x!: string } ${a("q!: Q")} @Entity class C { ${ID} p!: P }`,
);

const overriding = (relation, options) => `@Entity class B { ${ID} @ManyToOne a?: A }
  @MappedSuperclass class Base { ${ID} ${relation} } @Entity @AssociationOverride({ name: "b", ${options} }) class A extends Base {}`;
mistake(
  77302,
  'Put the columns in "joinTable"',
  overriding("@ManyToMany b?: B[]", '«joinColumns: ‹{ name: "X" }›¦joinTable: { joinColumns: { name: "X" } }»'),
);
mistake(
  77307,
  "A.b is the inverse side, so it has no foreign key",
  overriding('@OneToMany«({ mappedBy: "a" })¦ @JoinColumn» b?: B[]', 'foreignKey: ‹{ name: "F" }›'),
);
mistake(
  77307,
  "describes one foreign key twice",
  overriding("@ManyToOne b?: B", 'foreignKey: { name: "F" }, joinColumns: { foreignKey: «{ name: "G" }¦undefined» }'),
);
mistake(
  77806,
  "Use @MapKeyJoinColumn on the map",
  `${B} ${a('@ElementCollection «@AssociationOverride({ name: ‹"key"›, joinColumns: { name: "K" } })¦@MapKeyJoinColumn("K")» m!: Map<B, string>')}`,
);

for (const path of ["items.a", "counts.key"]) {
  mistake(
    77802,
    `B.${path} is stored in the rows of a collection`,
    `@Embeddable class Item { @ManyToOne a?: A }
     @Entity class B { ${ID} @ManyToOne a?: A; @ElementCollection items!: Item[]; @ElementCollection counts!: Map<A, number> }
     ${a(`@OneToMany({ mappedBy: «"${path}"¦"a"» }) bs!: B[]`)}`,
  );
}

test.run();
