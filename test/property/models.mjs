// Random valid models. A model is a list of { name, abstract, base, decorators, members, methods }, each base before its
// subclasses, and a member is { name, type, decorators }.
import * as inlaid from "../../dist/cjs/runtime/index.js";
import { extend } from "./features.mjs";

export const BASICS = [
  ["string"],
  ["string", "length: 40"],
  ["string", 'type: "uuid"'],
  ["string", "precision: 12, scale: 3"],
  ["string", undefined, "@Lob"],
  ["number"],
  ["number", 'type: "int"'],
  ["number", 'type: "smallint"'],
  ["bigint"],
  ["boolean"],
  ["Date"],
  ["Date", undefined, '@Temporal("DATE")'],
  ["Uint8Array"],
  ['"new" | "paid"'],
  ['"new" | "paid"', undefined, '@Enumerated("ORDINAL")'],
];
const KEYS = [["number"], ["number", 'type: "int"'], ["bigint"], ["string", "length: 36"]];
const AWKWARD_NAMES = ["END", "select", "größe", "a b", "it's", '"Mixed"', '"q""q"', "t`t", "名前"];

/** `features` are some of those in features.mjs. The rest of a seed's model is the same with and without them. */
export function randomModel(random, features = []) {
  const { chance, pick, times } = random;
  const classes = [];
  const entities = [];
  let counter = 0;
  const fresh = (prefix) => `${prefix}${++counter}`;
  const sqlName = (prefix) =>
    JSON.stringify(chance(0.3) ? pick(AWKWARD_NAMES).replace(/"?$/, (end) => ++counter + end) : fresh(prefix));
  const options = (...parts) => (parts.some(Boolean) ? `({ ${parts.filter(Boolean).join(", ")} })` : "");
  const member = (prefix, type, ...decorators) => ({
    name: fresh(prefix),
    type,
    decorators: decorators.filter(Boolean),
  });
  const declare = (prefix, mark, members = [], base = undefined) => {
    classes.push({ name: fresh(prefix), base, decorators: mark ? [mark] : [], members });
    return classes.at(-1);
  };

  function basic(kinds = BASICS, extra = undefined) {
    const [type, option, decorator] = pick(kinds);
    const column = options(chance(0.4) && `name: ${sqlName("c")}`, option, extra);
    return member("f", type, column && `@Column${column}`, decorator);
  }

  function embeddable() {
    const members = times(1, 3, () => basic());
    if (chance(0.3)) members.push(member("in", embeddable().name, "@Embedded"));
    return declare("V", "@Embeddable", members);
  }

  function generated(strategy) {
    const id = basic(KEYS);
    const strategies = id.type === "string" ? ["AUTO", "UUID"] : ["AUTO", "SEQUENCE", "TABLE"];
    if (id.type !== "string" && strategy !== "TABLE_PER_CLASS") strategies.push("IDENTITY");
    const chosen = pick(strategies);
    const declared = { SEQUENCE: "@SequenceGenerator", TABLE: "@TableGenerator" }[chosen];
    id.decorators.push("@Id", `@GeneratedValue("${chosen}")`);
    if (declared && chance(0.5))
      id.decorators.push(`${declared}({ name: "${fresh("g")}", initialValue: 10, allocationSize: ${pick([1, 3])} })`);
    return id;
  }

  /** Gives `holder` the id fields of `root`, and returns the type of that id. */
  function identify(root, holder, strategy) {
    const asId = (field) => ({ ...field, decorators: ["@Id", ...field.decorators] });
    const parent = entities.length > 0 && pick(entities);
    switch (
      pick([
        "plain",
        "generated",
        "generated",
        "class",
        "embedded",
        parent ? "derived" : "plain",
        parent ? "mapped" : "plain",
      ])
    ) {
      case "plain":
        holder.members.push(asId(basic(KEYS)));
        break;
      case "generated":
        holder.members.push(generated(strategy));
        break;
      case "embedded":
        holder.members.push(
          member(
            "id",
            declare(
              "K",
              "@Embeddable",
              times(1, 2, () => basic(KEYS)),
            ).name,
            "@EmbeddedId",
          ),
        );
        break;
      case "mapped":
        if (parent.root.composite) return identify(root, holder, strategy);
        holder.members.push(member("id", parent.root.idType, "@Id"), member("of", parent.name, "@MapsId", "@OneToOne"));
        break;
      default: {
        const ids = [basic(KEYS), parent && chance(0.6) ? member("of", parent.name, "@ManyToOne") : basic(KEYS)];
        const fields = ids.map(({ name, type }) => ({
          name,
          type: type === parent.name ? parent.root.idType : type,
          decorators: [],
        }));
        const key = declare("K", undefined, fields);
        root.decorators.push(`@IdClass(() => ${key.name})`);
        holder.members.push(...ids.map(asId));
        return { idType: key.name, composite: true };
      }
    }
    const [{ type }] = holder.members;
    return { idType: type, composite: type.startsWith("K") };
  }

  function furnish(entity, strategy) {
    const ownTable = !entity.parent || strategy !== "SINGLE_TABLE";
    const inheritable = strategy !== "TABLE_PER_CLASS";
    entity.members.push(...times(0, 3, () => basic(BASICS, ownTable && chance(0.2) && "nullable: false")));
    if (chance(0.3)) entity.members.push(member("v", embeddable().name, chance(0.5) && "@Embedded"));
    if (chance(0.15)) {
      const inner = basic();
      const twice = declare("V", "@Embeddable", [inner]).name;
      const override = `@AttributeOverride({ name: "${inner.name}", column: { name: ${sqlName("c")} } })`;
      entity.members.push(member("v", twice), member("v", twice, override));
    }
    if (inheritable && chance(0.2)) {
      const name = sqlName("S");
      entity.decorators.push(`@SecondaryTable(${name})`);
      entity.members.push(basic(BASICS, `table: ${name}`));
    }
    if (chance(0.3)) {
      const [type, decorator] = pick([
        ["string[]", "@OrderColumn"],
        ["number[]", "@OrderBy"],
        ["Set<string>"],
        ["Map<string, number>"],
        [`${embeddable().name}[]`, "@OrderColumn"],
      ]);
      entity.members.push(member("items", type, "@ElementCollection", decorator));
    }
    if (!ownTable || (entity.abstract && !inheritable) || chance(0.5)) return;
    const name = sqlName("u");
    entity.members.push(member("f", "string", `@Column({ name: ${name}, length: 60 })`));
    const key = pick([`uniqueConstraints: [{ columnNames: [${name}] }]`, `indexes: [{ columnList: ${name} }]`]);
    entity.decorators.push(`@Table${options(`name: ${sqlName("T")}`, key)}`);
  }

  function hierarchy() {
    const strategy = pick(["SINGLE_TABLE", "JOINED", "TABLE_PER_CLASS"]);
    const mapped = chance(0.3) ? declare("M", "@MappedSuperclass") : undefined;
    const plain = chance(0.15) ? declare("P", undefined, [member("skipped", "symbol")], mapped?.name) : undefined;
    const root = declare("E", "@Entity", [], (plain ?? mapped)?.name);
    Object.assign(root, { root }, identify(root, mapped ?? root, strategy));
    if (strategy !== "SINGLE_TABLE" || chance(0.3)) root.decorators.push(`@Inheritance("${strategy}")`);
    if (strategy !== "TABLE_PER_CLASS" && chance(0.3)) root.decorators.push(`@DiscriminatorColumn(${sqlName("d")})`);
    if (chance(0.3)) root.members.push(member("version", "number", "@Version"));
    const family = [root];
    times(0, 3, () => {
      const parent = pick(family);
      family.push(Object.assign(declare("E", "@Entity", [], parent.name), { root, parent }));
    });
    for (const entity of family) {
      entity.abstract = family.some(({ parent }) => parent === entity) && chance(0.3);
      furnish(entity, strategy);
    }
    entities.push(...family);
  }

  function relate(owner, target) {
    const kind = pick(["ManyToOne", "ManyToOne", "OneToOne", "OneToMany", "ManyToMany"]);
    const many = kind.endsWith("Many");
    const table = `@JoinTable(${sqlName("J")})`;
    const column = (entity) => !entity.root.composite && `@JoinColumn(${sqlName("r")})`;
    const link =
      { OneToMany: pick([table, column(owner) || table]), ManyToMany: table }[kind] ??
      pick([table, column(target), false, false]);
    const type = many ? pick([`${target.name}[]`, `Set<${target.name}>`]) : target.name;
    const field = member("r", type, `@${kind}`, link, type.endsWith("[]") && chance(0.4) && "@OrderColumn");
    owner.members.push(field);
    if (kind === "OneToMany" || chance(0.5)) return;
    const inverse = kind === "ManyToOne" ? "OneToMany" : kind;
    target.members.push(
      member(
        "back",
        kind === "OneToOne" ? owner.name : `${owner.name}[]`,
        `@${inverse}({ mappedBy: "${field.name}" })`,
      ),
    );
  }

  times(1, 4, hierarchy);
  times(1, 6, () => relate(pick(entities), pick(entities)));
  const model = classes.map(({ name, abstract, base, decorators, members }) => ({
    name,
    abstract,
    base,
    decorators,
    members,
  }));
  return extend(model, random, features);
}

const DECORATORS = Object.keys(inlaid).filter((name) => /^[A-Z]/.test(name));

/** A model's sources, one class to a file. `order` lists the classes in the order that their paths are to sort in. */
export function sourcesOf(model, order = model) {
  const fileOf = (declared) => `f${String(order.indexOf(declared)).padStart(3, "0")}`;
  const files = order.map((declared) => {
    const { name, abstract, base, decorators, members, methods = [] } = declared;
    const body = [
      ...decorators,
      `export ${abstract ? "abstract " : ""}class ${name}${base ? ` extends ${base}` : ""} {`,
      ...members.map((member) => `  ${[...member.decorators, member.name].join(" ")}!: ${member.type};`),
      ...methods.map((method) => `  ${method}`),
      "}",
    ].join("\n");
    const words = new Set(body.match(/\w+/g));
    const imports = model
      .filter((other) => other !== declared && words.has(other.name))
      .map((other) => `import { ${other.name} } from "./${fileOf(other)}.js";\n`);
    const own = `import { ${DECORATORS.filter((decorator) => words.has(decorator)).join(", ")} } from "inlaid";\n`;
    return [`${fileOf(declared)}.ts`, `${own}${imports.join("")}${body}\n`];
  });
  return Object.fromEntries(files);
}
