// What people bring from Java and from other mappers gets an error that says what to write.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { closeCompilers, read, reports } from "./every-compiler.mjs";

test.after(closeCompilers);

test("77108: annotations that TypeScript has no use for", () => {
  reports(
    `enum Size { Small }
    @Entity @Access(AccessType.PROPERTY) export class A {
      @Id id!: number;
      @EnumeratedValue code!: string;
      @ElementCollection({ targetClass: String }) words!: string[];
      @ElementCollection @MapKeyClass(Size) bySize!: Map<Size, string>;
      @Access("FIELD") getCode() {}
    }`,
    [
      [77108, "@Access(AccessType.PROPERTY)", "@Access has no use in TypeScript. Every field persists, and so does"],
      [77108, "@EnumeratedValue", "@EnumeratedValue has no use in TypeScript. An enum is stored by its values"],
      [77108, "String", '"targetClass" of @ElementCollection has no use for String'],
      [77108, "Size", '"value" of @MapKeyClass has no use for Size'],
      [77108, '@Access("FIELD")', "@Access has no use in TypeScript."],
    ],
  );
});

test("77102: TypeORM's options name ours", () => {
  const cases = [
    ["@Column({ default: 0 })", "@ColumnDefault"],
    ["@Column({ primary: true })", "Add @Id."],
    ["@Column({ generated: true })", "@GeneratedValue"],
    ["@Column({ update: false })", "updatable"],
    ["@Column({ transformer: {} })", "@Convert"],
    ['@Column({ type: "jsonb" })', 'Write "json".'],
    ['@Column("varchar", { length: 9 })', '{ type: "…" }'],
    ['@ManyToOne({ onDelete: "CASCADE" })', '@OnDelete("CASCADE")'],
    ["@ManyToOne({ eager: true })", 'fetch: "EAGER"'],
    ["@ManyToOne({ nullable: false })", "optional: false"],
    ["@ManyToOne({ cascade: true })", 'Write "ALL".'],
    ["@ManyToOne(() => A)", "The target comes from the property's type."],
    ["@OneToMany(() => A, (a: A) => a.id)", "mappedBy"],
  ];
  const members = cases.map(([decorator], index) => `${decorator} m${index}?: A;`).join("\n");
  const { diagnostics } = read(`@Entity export class A { @Id id!: number; ${members} }`, { checked: false });
  assert.is(diagnostics.length, cases.length);
  for (const [index, [decorator, advice]] of cases.entries()) {
    assert.is(diagnostics[index].code, 77102, decorator);
    assert.match(diagnostics[index].message, advice, diagnostics[index].message);
  }
});

test.run();
