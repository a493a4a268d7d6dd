// Random edits of the models of test/property/models.mjs. Each changes a model in place and gives `{ loses, renamed }`,
// or nothing where the model has no place for it. `renamed` is `{ from, to, flags }`.
import { BASICS } from "../property/models.mjs";

const has = ({ decorators }, pattern) => decorators.some((decorator) => pattern.test(decorator));
const without = (holder, pattern) => (holder.decorators = holder.decorators.filter((each) => !pattern.test(each)));
const isEntity = (declared) => has(declared, /^@Entity/);
const isBasic = (member) => /^f\d/.test(member.name) && !has(member, /^@Id$/);

/** Sets or removes one option of a decorator, which is added if it is not there. */
function setOption(holder, decorator, option, value) {
  const written = holder.decorators.find((each) => new RegExp(`^@${decorator}\\b`).test(each));
  const argument = /\((.*)\)$/s.exec(written ?? "")?.[1] ?? "{}";
  const parsed = new Function(`return ${argument}`)();
  const options = { ...(typeof parsed === "string" ? { name: parsed } : parsed), [option]: value };
  holder.decorators = [
    ...holder.decorators.filter((each) => each !== written),
    `@${decorator}(${JSON.stringify(options)})`,
  ];
}

function optionOf(holder, decorator, option) {
  const written = holder.decorators.find((each) => each.startsWith(`@${decorator}(`));
  return written && new Function(`return ${written.slice(decorator.length + 1)}`)()[option];
}

export function editsOf(model, { pick, chance }, fresh) {
  const entities = model.filter(isEntity);
  const lineOf = (declared) =>
    declared ? [declared, ...lineOf(model.find(({ name }) => name === declared.base))] : [];
  const rootOf = (entity) => lineOf(entity).findLast(isEntity);
  const familyOf = (entity) => entities.filter((other) => lineOf(other).includes(entity));
  const strategyOf = (entity) => /@Inheritance\("(\w+)/.exec(rootOf(entity).decorators.join())?.[1] ?? "SINGLE_TABLE";
  const hasTable = (entity) => entity === rootOf(entity) || strategyOf(entity) !== "SINGLE_TABLE";
  const members = (test, among = entities) =>
    among.flatMap((owner) =>
      owner.members.filter((member) => test(member, owner)).map((member) => ({ owner, member })),
    );
  /** Whether a constraint or an override names it or its column. */
  const isNamed = (member) => {
    const column = JSON.stringify(optionOf(member, "Column", "name"));
    return (
      model.some((each) => each.decorators.join().includes(column)) ||
      JSON.stringify(model).includes(`\\"${member.name}\\"`)
    );
  };
  const isFree = (member) => isBasic(member) && !isNamed(member);
  const on = (choices, change) => (choices.length > 0 ? (change(pick(choices)) ?? {}) : undefined);
  const renameWord = (from, to) =>
    model.splice(0, model.length, ...JSON.parse(JSON.stringify(model).replace(new RegExp(`\\b${from}\\b`, "g"), to)));
  const added = (prefix, type, ...decorators) => ({
    name: fresh(prefix),
    type,
    decorators: decorators.filter(Boolean),
  });

  return {
    "add a property": () =>
      on(
        model.filter(({ name }) => /^[EVM]/.test(name)),
        (owner) => {
          const [type, option, decorator] = pick(BASICS);
          owner.members.push(added("f", type, option && `@Column({ ${option} })`, decorator));
        },
      ),
    "add a required property with a default": () =>
      on(
        entities,
        (owner) =>
          void owner.members.push(added("f", "string", "@Column({ nullable: false })", `@ColumnDefault("'it''s'")`)),
      ),
    "add a collection": () =>
      on(entities, (owner) => void owner.members.push(added("items", "Set<string>", "@ElementCollection"))),
    "add a relation": () =>
      on(entities, (owner) => {
        const target = pick(entities).name;
        owner.members.push(
          chance(0.5)
            ? added("r", target, "@ManyToOne")
            : added("r", `Set<${target}>`, "@ManyToMany", `@JoinTable("${fresh("J")}")`),
        );
      }),
    "add a version": () =>
      on(
        entities.filter((entity) => entity === rootOf(entity)),
        (root) => void root.members.push(added("version", "number", "@Version")),
      ),
    "add a subclass": () =>
      on(
        entities,
        ({ name: base }) =>
          void model.push({ name: fresh("E"), base, decorators: ["@Entity"], members: [added("f", "string")] }),
      ),
    "rename a column": () =>
      on(
        members((member) => /^f\d/.test(member.name) && !isNamed(member), model),
        ({ owner, member }) => {
          if (owner.decorators.length > 0) setOption(member, "Column", "name", fresh("c"));
        },
      ),
    "swap two columns": () =>
      on(
        entities.map((owner) => owner.members.filter(isFree)).filter(({ length }) => length > 1),
        ([a, b]) => {
          const names = [b, a].map((member) => optionOf(member, "Column", "name") ?? member.name);
          for (const [index, member] of [a, b].entries()) setOption(member, "Column", "name", names[index]);
        },
      ),
    "rename a property on its column": () =>
      on(members(isBasic), ({ member }) => {
        setOption(member, "Column", "name", optionOf(member, "Column", "name") ?? member.name);
        const renamed = { from: member.name, to: fresh("f"), flags: [] };
        member.name = renamed.to;
        return { renamed };
      }),
    "rename a property and say so": () =>
      on(
        members(
          ({ name }) => !/^(back|version)/.test(name) && !JSON.stringify(model).includes(`\\"name\\":\\"${name}\\"`),
        ),
        ({ owner, member }) => {
          if (owner.abstract && strategyOf(owner) === "TABLE_PER_CLASS") return undefined;
          const [from, to] = [member.name, fresh(member.name.replace(/\d+$/, ""))];
          renameWord(from, to);
          return { renamed: { from, to, flags: [`${owner.name}.${from}=${to}`] } };
        },
      ),
    "rename an entity and say so": () =>
      on(entities, ({ name: from }) => {
        const to = fresh("E");
        renameWord(from, to);
        return { renamed: { from, to, flags: [`${from}=${to}`] } };
      }),
    "rename a table": () =>
      on(entities.filter(hasTable), (entity) => void setOption(entity, "Table", "name", fresh("T"))),
    "rename a join table": () =>
      on(
        members((member) => has(member, /^@JoinTable/)),
        ({ member }) => void setOption(member, "JoinTable", "name", fresh("J")),
      ),
    "rename a collection table": () =>
      on(
        members((member) => has(member, /^@ElementCollection/)),
        ({ member }) => void setOption(member, "CollectionTable", "name", fresh("C")),
      ),
    "lengthen a string": () =>
      on(
        members((member) => optionOf(member, "Column", "length"), model),
        ({ member }) => void setOption(member, "Column", "length", optionOf(member, "Column", "length") + 7),
      ),
    "widen an integer": () =>
      on(
        members((member) => /int$/.test(optionOf(member, "Column", "type")), model),
        ({ member }) => void setOption(member, "Column", "type", "bigint"),
      ),
    "allow NULL": () =>
      on(
        members((member) => optionOf(member, "Column", "nullable") === false),
        ({ member }) => void setOption(member, "Column", "nullable", undefined),
      ),
    "change a default": () =>
      on(
        members((member) => isBasic(member) && member.type === "number"),
        ({ member }) => {
          without(member, /^@ColumnDefault/);
          if (chance(0.7)) member.decorators.push(`@ColumnDefault("${pick([0, 7])}")`);
        },
      ),
    "change a comment": () =>
      on(
        members(isBasic),
        ({ member }) => void setOption(member, "Column", "comment", pick(["it's; -- \\", undefined])),
      ),
    "change the checks": () =>
      on(entities.filter(hasTable), (entity) => {
        const name = fresh("c");
        entity.members.push(added("f", "number", `@Column({ name: "${name}" })`));
        setOption(entity, "Table", "check", pick([{ name, constraint: `${name} > 0` }, undefined]));
      }),
    "change the indexes": () =>
      on(
        members(
          (member, owner) =>
            hasTable(owner) && isBasic(member) && member.type === "number" && !optionOf(member, "Column", "table"),
        ),
        ({ owner, member }) => {
          const column = optionOf(member, "Column", "name") ?? member.name;
          setOption(
            owner,
            "Table",
            "indexes",
            pick([{ columnList: column }, { name: fresh("ix"), columnList: `${column} DESC` }]),
          );
        },
      ),
    "drop the keys": () =>
      on(
        entities.filter((entity) => has(entity, /^@Table/)),
        (entity) => {
          for (const option of ["indexes", "uniqueConstraints"]) setOption(entity, "Table", option, undefined);
        },
      ),
    "cascade deletes": () =>
      on(
        members((member) => has(member, /^@ManyToOne/)),
        ({ member }) => void member.decorators.push('@OnDelete("CASCADE")'),
      ),
    "change a discriminator value": () =>
      on(
        entities.filter((entity) => strategyOf(entity) === "SINGLE_TABLE"),
        (entity) => {
          without(entity, /^@DiscriminatorValue/);
          entity.decorators.push(`@DiscriminatorValue("${fresh("it's ")}")`);
        },
      ),
    "name the discriminator": () =>
      on(
        entities.filter((entity) => entity === rootOf(entity)),
        (root) => void setOption(root, "DiscriminatorColumn", "name", fresh("d")),
      ),
    "store an enum in the other way": () =>
      on(
        members(({ type }) => type.includes("|"), model),
        ({ member }) => {
          if (has(member, /^@Enumerated/)) without(member, /^@Enumerated/);
          else member.decorators.push('@Enumerated("ORDINAL")');
        },
      ),
    "move a property to or from a secondary table": () =>
      on(
        members((member) => isFree(member) && optionOf(member, "Column", "nullable") !== false),
        ({ owner, member }) => {
          const table = optionOf(member, "Column", "table") ? undefined : fresh("S");
          if (table) owner.decorators.push(`@SecondaryTable("${table}")`);
          setOption(member, "Column", "table", table);
        },
      ),
    "pull a property up": () =>
      on(
        members(
          (member, owner) =>
            owner !== rootOf(owner) && isFree(member) && !/table|nullable/.test(member.decorators.join()),
        ),
        ({ owner, member }) => {
          owner.members.splice(owner.members.indexOf(member), 1);
          rootOf(owner).members.push(member);
        },
      ),
    "change a generator": () =>
      on(
        members((member) => has(member, /^@GeneratedValue/) && member.type !== "string", model),
        ({ member }) => {
          without(member, /^@(GeneratedValue|\w+Generator)/);
          member.decorators.push(`@GeneratedValue("${pick(["IDENTITY", "SEQUENCE", "TABLE"])}")`);
        },
      ),
    "reverse an enum": () =>
      on(
        members((member) => has(member, /ORDINAL/), model),
        ({ member }) => {
          member.type = member.type.split(" | ").reverse().join(" | ");
          return { loses: true };
        },
      ),
    "drop a property": () =>
      on(
        members((member) => /^(f|r|items|v)\d/.test(member.name) && !has(member, /^@Id$/) && !isNamed(member)),
        ({ owner, member }) => {
          owner.members.splice(owner.members.indexOf(member), 1);
          return { loses: true };
        },
      ),
    "drop an entity": () =>
      on(
        entities.filter(
          (entity) =>
            familyOf(entity).length === 1 &&
            !members(({ type }) => lineOf(entity).some(({ name }) => new RegExp(`\\b${name}\\b`).test(type)), model)
              .length &&
            !members((member) => has(member, /^@OneToMany/), lineOf(entity)).length,
        ),
        (entity) => {
          model.splice(model.indexOf(entity), 1);
          return { loses: true };
        },
      ),
    "change the inheritance strategy": () =>
      on(
        entities.filter((entity) => entity === rootOf(entity) && familyOf(entity).length > 1),
        (root) => {
          const strategy = pick(
            ["SINGLE_TABLE", "JOINED", "TABLE_PER_CLASS"].filter((other) => other !== strategyOf(root)),
          );
          without(root, /^@(Inheritance|DiscriminatorColumn)/);
          root.decorators.push(`@Inheritance("${strategy}")`);
          for (const entity of familyOf(root))
            without(entity, entity === root ? /^@DiscriminatorValue/ : /^@(Table|DiscriminatorValue)/);
          return { loses: true };
        },
      ),
  };
}
