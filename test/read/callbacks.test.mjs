// Callback methods and listener classes as each compiler reads them.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { closeCompilers, mappingsOf, reports } from "./every-compiler.mjs";

test.after(closeCompilers);

const calls = ({ callbacks }) =>
  Object.fromEntries(
    Object.entries(callbacks).map(([event, list]) => [
      event,
      list.map(({ listener = "this", method }) => `${listener}.${method}`).join(" "),
    ]),
  );

test("methods of entities and of listeners, with those that a listener inherits", () => {
  const mappings = mappingsOf(`
    export abstract class Logging { @PostLoad loaded() {} @PrePersist log(entity: object) {} }
    export class Audit extends Logging { @PrePersist @PreUpdate async stamp(entity: { by?: string }) {} }
    export class Quiet { @PostRemove() gone() {} }
    export class Spare<T> { @PreRemove check(entity: T) {} }
    @MappedSuperclass @EntityListeners(Audit) export class Base { by?: string; @PrePersist private first() {} }
    @Entity @EntityListeners([() => Quiet]) export class A extends Base {
      @Id id!: number;
      @PrePersist second(this: A, now = new Date()) {}
      @PrePersist "third one"() {}
    }`);
  assert.equal(calls(mappings.A), {
    PrePersist: "Audit.log Audit.stamp this.first this.second this.third one",
    PreUpdate: "Audit.stamp",
    PostRemove: "Quiet.gone",
    PostLoad: "Audit.loaded",
  });
  assert.equal(
    Object.values(mappings).flatMap(({ kind, name }) => (kind === "listener" ? name : [])),
    ["Logging", "Audit", "Quiet", "Spare"],
  );
});

test("77904: what the store could not call is refused, and breaks the entity", () => {
  const { mappings } = reports(
    `@Entity export class A {
      @Id id!: number;
      @PrePersist @PreUpdate takes(now: Date) {}
      @PostLoad static shared() {}
      @PostPersist arrow = () => {};
      @PreRemove #hidden() {}
      @PostRemove *steps() {}
    }
    export class Greedy { @PrePersist both(entity: object, other: string) {} }
    export class ForShops { @PrePersist check(shop: { opens: Date }) {} }
    export class Wired { constructor(log: string[]) {} @PrePersist check(entity: object) {} }
    @Entity @EntityListeners(Greedy) export class B { @Id id!: number; n?: string }
    @Entity @EntityListeners(ForShops) export class C { @Id id!: number; n?: string }
    @Entity @EntityListeners(Wired) export class D { @Id id!: number; n?: string }
    @Entity @PrePersist export class E { @Id id!: number; n?: string }`,
    [
      [77904, "@PreUpdate", "takes cannot be called. An entity's own callback is given no argument."],
      [77904, "@PostLoad", "@PostLoad cannot call a static method."],
      [77904, "@PostPersist", "@PostPersist belongs on a method."],
      [77904, "@PreRemove", "@PreRemove needs a method that the store can call by name."],
      [77904, "@PostRemove", "@PostRemove cannot call a generator"],
      [77904, "@PrePersist", "both cannot be called. A listener's callback is given the entity and nothing else."],
      [77904, "ForShops", "ForShops.check takes { opens: Date; }, but would be given C."],
      [77904, "Wired", "The listener Wired has a constructor that needs arguments"],
      [77103, "@PrePersist", "@PrePersist belongs on a method, not on a class."],
    ],
    { since: 5 },
  );
  for (const name of "ABCDE") assert.is(mappings[name].kind, "broken", name);
});

test("a listener without a callback gets a warning, and several need a list", () => {
  reports(
    `export class Idle { prePersist(entity: object) {} }
    @Entity @EntityListeners(Idle) export class A { @Id id!: number; n?: string }
    @Entity @EntityListeners(Idle, A) export class B { @Id id!: number; n?: string }`,
    [
      [77307, "Idle", "The listener Idle has no callback, so nothing is called."],
      [77102, "A", "@EntityListeners takes one argument. Put these in a list"],
    ],
  );
});

test.run();
