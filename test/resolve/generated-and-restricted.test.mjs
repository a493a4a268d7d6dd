// Hibernate's decorators, arrays, and the options that JPA 3.2 adds.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { attribute, column, mappings, mistakes } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";
const a = (members, decorators = "") => `@Entity ${decorators} class A { ${ID} ${members} }`;
const B = `@Entity class B { ${ID} }`;

function has(actual, expected) {
  assert.equal(Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]])), expected);
}

test("checks, comments and options reach every kind of table and column", () => {
  const { A } = mappings(`${B}
    @Entity @Table({
      comment: "All", options: "WITH (fillfactor = 70)", check: { name: "positive", constraint: "n > 0" },
      uniqueConstraints: { columnNames: "n", options: "DEFERRABLE" }, indexes: { columnList: "at", options: "WHERE n > 1" },
    })
    @DiscriminatorColumn({ options: "COLLATE x" })
    class A {
      @Id @SequenceGenerator({ options: "CACHE 5" }) @GeneratedValue @Column({ comment: "Key", check: { constraint: "id > 0" } }) id!: number;
      @Column({ check: [{ constraint: "n < 9", options: "NO INHERIT" }], options: "", comment: "" }) n!: number;
      @Column({ secondPrecision: 0 }) at!: Date;
      @ManyToOne @JoinColumn({ comment: "Up", foreignKey: { options: "DEFERRABLE" } }) up?: A;
      @ManyToMany @JoinTable({ comment: "Links" }) @OrderColumn({ options: "DEFAULT 0" }) bs!: B[];
    }`);
  assert.equal(A.table, {
    name: "A",
    uniqueConstraints: [{ columnNames: ["n"], options: "DEFERRABLE" }],
    indexes: [{ columns: [{ name: "at", descending: false }], unique: false, options: "WHERE n > 1" }],
    checks: [{ name: "positive", constraint: "n > 0" }],
    comment: "All",
    options: "WITH (fillfactor = 70)",
  });
  has(column(A, "n"), {
    checks: [{ constraint: "n < 9", options: "NO INHERIT" }],
    options: undefined,
    comment: undefined,
  });
  assert.is(column(A, "at").secondPrecision, 0);
  assert.is(attribute(A, "id").generator.options, "CACHE 5");
  assert.is(A.discriminator.column.options, "COLLATE x");
  const { columns, foreignKey } = attribute(A, "up").link.target;
  has(columns[0], { comment: "Up", checks: undefined });
  assert.equal(foreignKey, { options: "DEFERRABLE" });
  assert.is(attribute(A, "bs").link.table.comment, "Links");
  assert.is(attribute(A, "bs").collection.orderColumn.options, "DEFAULT 0");
});

test("an array has the type of its items", () => {
  const { A } = mappings(
    `enum Size { S, L } ${a(`
      @Column({ array: true, type: "text" }) tags!: string[];
      @Column({ array: true }) @Enumerated("STRING") sizes!: Size[];
      @Column({ array: true }) @Temporal("DATE") days?: (Date | null)[];`)}`,
  );
  has(column(A, "tags"), { array: true, type: "text", valueType: "string" });
  has(column(A, "sizes"), {
    array: true,
    type: "varchar",
    enum: [
      [0, "S"],
      [1, "L"],
    ],
  });
  has(column(A, "days"), { array: true, type: "date", valueType: "date" });
});

test("what the database fills is not written", () => {
  const { A, B: referrer } = mappings(`
    @Entity class A {
      @Id @Generated @ColumnDefault("gen_random_uuid()") @Column({ type: "uuid" }) id!: string;
      @Generated({ event: ["UPDATE", "INSERT"] }) total!: number;
      @Generated({ writable: true }) slug!: string;
      @Formula("total * 2") @Column({ type: "int" }) twice!: number;
      @CreationTimestamp made!: Date;
      @UpdateTimestamp changed!: Date;
    }
    @Entity class B { ${ID} @ManyToOne a?: A; @ManyToOne @ColumnDefault("1") b?: B }`);
  has(column(A, "id"), { default: "gen_random_uuid()", generated: ["INSERT"], insertable: false });
  has(column(A, "total"), { generated: ["INSERT", "UPDATE"], insertable: false, updatable: false });
  has(column(A, "slug"), { generated: ["INSERT"], insertable: true, updatable: true });
  has(column(A, "twice"), { formula: "total * 2", type: "int", insertable: false, updatable: false });
  assert.equal([attribute(A, "made").timestamp, attribute(A, "changed").timestamp], ["creation", "update"]);
  has(attribute(referrer, "a").link.target.columns[0], {
    type: "uuid",
    default: undefined,
    generated: undefined,
    insertable: true,
  });
  assert.is(attribute(referrer, "b").link.target.columns[0].default, "1");
});

test("@OnDelete finds its foreign key from either side", () => {
  const {
    A,
    B: child,
    Sub,
  } = mappings(`
    @Entity @Inheritance("JOINED") class A {
      ${ID}
      @OneToMany({ mappedBy: "a" }) @OnDelete("CASCADE") children!: B[];
      @ManyToMany @OnDelete("CASCADE") friends!: B[];
      @ElementCollection @OnDelete("CASCADE") tags!: string[];
      @OneToMany @JoinColumn @OnDelete("SET_NULL") loose!: B[];
    }
    @Entity @OnDelete("CASCADE") class Sub extends A {}
    @Entity class B {
      ${ID} @ManyToOne a?: A; @ManyToOne @OnDelete("NO_ACTION") b?: B;
      @ManyToMany({ mappedBy: "friends" }) @OnDelete("RESTRICT") friendOf!: A[];
    }`);
  const { owner, target } = attribute(A, "friends").link;
  const joins = [attribute(child, "a").link.target, attribute(child, "b").link.target, owner, target];
  assert.equal(
    [...joins, attribute(A, "tags").owner, attribute(A, "loose").link.owner, Sub.parts[1]].map(
      (each) => each.foreignKey.onDelete,
    ),
    ["CASCADE", undefined, "CASCADE", "RESTRICT", "CASCADE", "SET_NULL", "CASCADE"],
  );
});

test("a hierarchy shares its soft delete, restriction and immutability", () => {
  const { A, Sub, Own, Leaf, Timed, View, Referrer } = mappings(`
    @MappedSuperclass @SoftDelete @SQLRestriction("id > 0") @Immutable class Base { ${ID} }
    @Entity @Inheritance("JOINED") class A extends Base { @ElementCollection @SQLRestriction("tags <> ''") tags!: string[] }
    @Entity class Sub extends A {}
    @Entity @Inheritance("TABLE_PER_CLASS") @SoftDelete({ strategy: "ACTIVE" }) class Own { ${ID} }
    @Entity class Leaf extends Own {}
    @Entity @SoftDelete({ strategy: "TIMESTAMP", columnName: "gone" }) class Timed { ${ID} @Column({ type: "timestamptz" }) gone?: Date }
    @Entity @Immutable({ view: true }) class View { ${ID} @ManyToOne a?: A }
    @Entity class Referrer { ${ID} @ManyToOne view?: View }`);
  has(Sub, { softDelete: A.softDelete, restriction: "id > 0", immutable: true });
  has(A.softDelete.column, { name: "deleted", table: "A", type: "boolean", nullable: false });
  assert.is(attribute(A, "tags").collection.restriction, "tags <> ''");
  assert.equal(
    [Own, Leaf].map(({ softDelete }) => `${softDelete.column.table}.${softDelete.column.name}`),
    ["Own.active", "Leaf.active"],
  );
  assert.equal(Timed.softDelete, { column: column(Timed, "gone"), strategy: "TIMESTAMP" });
  assert.equal([A.table.view, View.table.view], [undefined, true]);
  assert.is(attribute(View, "a").link.target.foreignKey, undefined);
  assert.is(attribute(Referrer, "view").link.target.foreignKey, undefined);
});

mistake(77503, "Add array: true", a('@Column({ columnDefinition: "text[]"«¦, array: true» }) ‹tags›!: string[]'));
mistake(77504, "is for an array of basic values", a("@Column({ array: ‹true› }) tags!: «Set<string>¦string[]»"));
mistake(77604, "cannot be an array", "@Entity class A { @Id «@Column({ array: ‹true› }) id!: string[]¦id!: string» }");
mistake(77102, "from 0 to 9", a("@Column({ secondPrecision: «10¦6» }) at!: Date"));
mistake(77307, '"secondPrecision" does not apply', a("@Column({ secondPrecision: ‹3› }) at!: «string¦Date»"));
mistake(
  77404,
  "already that of a constraint",
  a(
    '@Column({ check: { name: «"c"¦"d"», constraint: "n > 0" } }) n!: number',
    '@Table({ check: { name: "c", constraint: "id > 0" } })',
  ),
);
mistake(77102, "holds no SQL", a('@Formula(«" "¦"1"») n!: number'));
mistake(77302, "both @Generated and @Formula", a('@Generated «@Formula("1")¦» n!: number'));
mistake(77302, "no column that could have a default", a('@Formula("1") «@ColumnDefault("1")¦» n!: number'));
mistake(77307, "no column for this option", a('@Formula("1") @Column({ «name: ‹"x"›¦type: "int"» }) n!: number'));
mistake(77402, 'no column "n"', a('«@Formula("1")¦» n!: number', '@Table({ indexes: { columnList: ‹"n"› } })'));
mistake(
  77302,
  "is in a collection",
  `@Embeddable class E { «@CreationTimestamp¦» at!: Date } ${a("@ElementCollection es!: E[]")}`,
);
mistake(77604, "no update changes", `@Entity class A { @Id «@Generated({ event: "UPDATE" })¦@Generated» id!: number }`);
mistake(
  77302,
  "has no other default",
  `@Entity class A { @Id «@GeneratedValue¦@Generated» ‹@ColumnDefault("1")› id!: number }`,
);
mistake(77504, "is for a Date", a("‹@CreationTimestamp› at!: «string¦Date»"));
mistake(77302, "could never write", a("‹@UpdateTimestamp› @Column({ «updatable¦insertable»: false }) at!: Date"));
mistake(77302, "is NOT NULL", a('@ManyToOne({ optional: «false¦true» }) ‹@OnDelete("SET_NULL")› up!: A'));
mistake(
  77307,
  "has no foreign key",
  a('@ManyToOne ‹@OnDelete("CASCADE")› «@JoinColumn({ foreignKey: { value: "NO_CONSTRAINT" } })¦» up!: A'),
);
mistake(
  77302,
  "different actions",
  a('@ManyToOne @OnDelete("CASCADE") up!: A; @OneToMany({ mappedBy: "up" }) «@OnDelete("RESTRICT")¦» down!: A[]'),
);
mistake(77805, "@SQLRestriction does not apply", a('@ManyToOne «@SQLRestriction("id > 0")¦» up!: A'));
mistake(77703, "holds for a whole hierarchy", `${a("")} @Entity «@SoftDelete¦» class Sub extends A {}`);
mistake(77502, "must be a boolean", a("deleted!: «string¦boolean»", "‹@SoftDelete›"));

test.run();
