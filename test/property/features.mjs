// What a random model can have besides the textbook's mapping. Each feature edits a finished model, and keeps it valid.

/** A converter for each type of property: the type that it stores, and its two conversions. */
const CONVERSIONS = {
  boolean: ['"Y" | "N"', '(value ? "Y" : "N")', 'stored === "Y"'],
  string: ["string", '"<" + value', "stored.slice(1)"],
  number: ["string", "String(value)", "Number(stored)"],
};

function converterClass(name, type) {
  const [stored, there, back] = CONVERSIONS[type];
  const methods = [
    `convertToDatabaseColumn(value: ${type} | null): ${stored} | null { return value === null ? null : ${there}; }`,
    `convertToEntityAttribute(stored: ${stored} | null): ${type} | null { return stored === null ? null : ${back}; }`,
  ];
  return { name, decorators: ["@Converter"], members: [], methods };
}

/** Each takes the tools of `extend`. They run in this order. */
const EDITS = {
  /** `check`, `comment`, `options` and `secondPrecision`. */
  options({ some, add, fresh }) {
    for (const entity of some()) {
      const name = fresh("n");
      add(
        entity,
        "number",
        `@Column({ name: "${name}", comment: "It's ${name}", check: { constraint: "${name} IS NULL OR ${name} = ${name}" } })`,
      );
      add(entity, "Date", "@Column({ secondPrecision: 3 })");
      add(entity, "string", `@Column({ options: "DEFAULT 'x'" })`);
    }
  },

  converters({ some, add, declare, fresh, pick }) {
    const converter = (type) => declare(converterClass(fresh("C"), type)).name;
    for (const entity of some()) {
      const type = pick(Object.keys(CONVERSIONS));
      const convert = (path) => `@Convert({ converter: ${converter(type)}, attributeName: "${path}" })`;
      const embedded = () =>
        declare({
          name: fresh("V"),
          decorators: ["@Embeddable"],
          members: [{ name: fresh("f"), type, decorators: [] }],
        });
      pick([
        () => add(entity, type, `@Convert(${converter(type)})`),
        () => add(entity, `${type}[]`, "@ElementCollection", "@OrderColumn", `@Convert(${converter(type)})`),
        () => add(entity, `Map<${type}, number>`, "@ElementCollection", convert("key")),
        () => {
          const { name, members } = embedded();
          add(entity, name, convert(members[0].name));
        },
      ])();
    }
  },

  /** Entities and embeddables as the keys of maps. */
  mapKeys({ some, add, declare, fresh, pick, entities }) {
    for (const entity of some()) {
      const members = ["number", "boolean"].map((type) => ({ name: fresh("f"), type, decorators: [] }));
      const key = pick([
        () => pick(entities),
        () => declare({ name: fresh("V"), decorators: ["@Embeddable"], members }),
      ])();
      pick([
        () => add(entity, `Map<${key.name}, string>`, "@ElementCollection"),
        () => add(entity, `Map<${key.name}, ${pick(entities).name}>`, "@ManyToMany", `@JoinTable("${fresh("J")}")`),
      ])();
    }
  },

  /** Defaults, generated values, formulas and timestamps: properties whose values the program does not choose. */
  generated({ some, add, pick }) {
    for (const entity of some()) {
      add(
        entity,
        ...pick([
          ["number", '@ColumnDefault("7")'],
          ["number", '@ColumnDefault("7")', "@Generated"],
          ["number", '@Formula("3 + 4")', '@Column({ type: "int" })'],
          ["Date", "@CreationTimestamp"],
          ["Date", "@UpdateTimestamp"],
        ]),
      );
    }
  },

  onDelete({ some, add, pick }) {
    for (const entity of some()) {
      if (!entity.perClass)
        add(entity, "Set<string>", "@ElementCollection", `@OnDelete("${pick(["CASCADE", "NO_ACTION"])}")`);
    }
  },

  /** Soft deletes, and restrictions that every row meets. */
  softDeletes({ some, pick }) {
    for (const entity of some().filter(({ isRoot }) => isRoot)) {
      const strategy = pick(["DELETED", "ACTIVE", "TIMESTAMP"]);
      entity.decorators.push(pick([`@SoftDelete({ strategy: "${strategy}" })`, '@SQLRestriction("1 = 1")']));
    }
  },

  /** Callbacks and listeners that do nothing. */
  callbacks({ some, declare, fresh, pick }) {
    const event = () =>
      pick(["PrePersist", "PostPersist", "PreUpdate", "PostUpdate", "PreRemove", "PostRemove", "PostLoad"]);
    for (const entity of some()) {
      const listener = declare({
        name: fresh("L"),
        decorators: [],
        members: [],
        methods: [`@${event()} hear(_: object) {}`],
      });
      entity.decorators.push(`@EntityListeners(${listener.name})`);
      entity.methods = [`@${event()} ${fresh("on")}() {}`];
    }
  },

  /** Two entities on one table, and a join table that is an entity's. */
  sharedTables({ some, add, declare, fresh }) {
    for (const entity of some()) {
      const [table, links] = [fresh("T"), fresh("J")];
      const onTable = (name) => {
        const members = [
          { name: "id", type: "number", decorators: ["@Id", '@GeneratedValue("IDENTITY")'] },
          { name: fresh("f"), type: "string | null", decorators: [] },
        ];
        return declare({ name: fresh("E"), decorators: ["@Entity", `@Table("${name}")`], members });
      };
      const [first] = [onTable(table), onTable(table), onTable(links)];
      add(entity, `Set<${first.name}>`, "@ManyToMany", `@JoinTable("${links}")`);
    }
  },

  /** Only PostgreSQL has them. */
  arrays({ some, add, pick }) {
    for (const entity of some())
      add(entity, `${pick(["string", "number", "boolean", "Date"])}[]`, "@Column({ array: true })");
  },
};

export const FEATURES = Object.keys(EDITS);

/** Adds some of `FEATURES` to a model. */
export function extend(model, random, features) {
  let counter = 0;
  const fresh = (prefix) => `${prefix}x${++counter}`;
  const named = (name) => model.find((declared) => declared.name === name);
  const isEntity = ({ decorators }) => decorators.includes("@Entity");
  const entities = model.filter(isEntity);
  for (const entity of entities) {
    const parent = entity.base && isEntity(named(entity.base)) && named(entity.base);
    entity.isRoot = !parent;
    entity.perClass = parent ? parent.perClass : entity.decorators.includes('@Inheritance("TABLE_PER_CLASS")');
  }
  const tools = {
    entities,
    fresh,
    pick: random.pick,
    some: () => entities.filter(() => random.chance(0.35)),
    add: (entity, type, ...decorators) => entity.members.push({ name: fresh("p"), type, decorators }),
    declare(declared) {
      model.push(declared);
      return declared;
    },
  };
  for (const feature of features) EDITS[feature](tools);
  return model;
}
