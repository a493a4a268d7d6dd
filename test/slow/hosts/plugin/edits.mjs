// A model with switches. Each switch is one kind of edit whose effect is in files other than the one edited.

import { config } from "../../../plugin/command.mjs";
import { randomOf } from "../../../property/random.mjs";
import { ormXml } from "../../../support/hosts.mjs";

const SWITCHES = {
  table: ["ROOT", "BASE", "TOP"],
  strategy: ["SINGLE_TABLE", "JOINED", "TABLE_PER_CLASS"],
  constant: ["ONE", "TWO", "THREE"],
  embedded: ["CITY", "TOWN", "PLACE"],
  targetId: ["ID", "CODE", "NUMBER"],
  alias: ["string", "number", "boolean"],
  subclass: [false, true],
  naming: ["jpa", "snake_case"],
  xmlTable: ["XA", "XB", "XC"],
  xmlSchema: ["", "S1", "S2"],
  mistake: [false, true],
};

export const START = Object.fromEntries(Object.entries(SWITCHES).map(([name, [first]]) => [name, first]));

const ORM = 'import * as orm from "inlaid";\n';

/** The project's files. One that a state lacks is `null`. */
export function filesOf(state, compilerOptions) {
  const schema = state.xmlSchema && `<schema>${state.xmlSchema}</schema>`;
  return {
    "tsconfig.json": config(compilerOptions, { naming: state.naming, mappingFiles: ["orm.xml"] }),
    "orm.xml": ormXml(`${schema}<entity class="Plain"><table name="${state.xmlTable}"/>
      <attributes><id name="id"/></attributes></entity>`),
    "src/root.ts": `${ORM} @orm.Entity @orm.Table("${state.table}") @orm.Inheritance("${state.strategy}")
      export class Root { @orm.Id id!: number }`,
    "src/barrel.ts": 'export * from "./root"; export * from "./names";',
    "src/middle.ts": `${ORM} import { Root } from "./barrel"; @orm.Entity export class Middle extends Root {}`,
    "src/leaf.ts": `${ORM} import { Middle } from "./middle"; @orm.Entity export class Leaf extends Middle {}`,
    "src/names.ts": `export const NAME: string = "${state.constant}"; export type Value = ${state.alias};`,
    "src/named.ts": `${ORM} import { NAME, type Value } from "./barrel";
      @orm.Entity @orm.Table(NAME) export class Named { @orm.Id id!: number; someValue!: Value }`,
    "src/address.ts": `${ORM} @orm.Embeddable export class Address { @orm.Column("${state.embedded}") city!: string }`,
    "src/target.ts": `${ORM} @orm.Entity${state.mistake ? '("Holder")' : ""}
      export class Target { @orm.Id @orm.Column("${state.targetId}") id!: number }`,
    "src/holder.ts": `${ORM} import type { Address } from "./address"; import type { Target } from "./target";
      @orm.Entity export class Holder { @orm.Id id!: number; address!: Address; @orm.ManyToOne target?: Target }`,
    "src/single.ts": `${ORM} @orm.Entity export class Single { @orm.Id id!: number }`,
    "src/child.ts": state.subclass
      ? `${ORM} import { Single } from "./single"; @orm.Entity export class Child extends Single {}`
      : null,
    "src/plain.ts": "export class Plain { id!: number }",
    "src/heir.ts": `${ORM} import { Plain } from "./plain"; @orm.Entity export class Heir extends Plain {}`,
    "src/bystander.ts": "export const unrelated = 1;",
  };
}

/** The files that differ in the second state. */
export function changes(before, after, compilerOptions) {
  const old = filesOf(before, compilerOptions);
  const differs = ([name, content]) => JSON.stringify(content) !== JSON.stringify(old[name]);
  return Object.fromEntries(Object.entries(filesOf(after, compilerOptions)).filter(differs));
}

/** States that each differ from the one before in one switch. Every switch is used twice: one edit can hide a fault. */
export function randomStates(seed) {
  const { pick, shuffled } = randomOf(seed);
  const states = [START];
  for (const name of shuffled([...Object.keys(SWITCHES), ...Object.keys(SWITCHES)])) {
    const last = states.at(-1);
    states.push({ ...last, [name]: pick(SWITCHES[name].filter((value) => value !== last[name])) });
  }
  return states;
}
