// The classes for a plan's tables: first their own columns, and then the relations between them.
import type { LiveColumn, LiveTable } from "../../schema/catalog/model.js";
import type { Dialect } from "../../schema/dialects/index.js";
import { DraftClass, type DraftProperty, type DraftType, decorate, named, type Options, optionsOf } from "../draft.js";
import { canNameClass, canNameProperty, capitalised, NamePool } from "../names.js";
import { columnType, markFilling } from "./columns.js";
import { constraintsOf } from "./constraints.js";
import { originOf, type Speller } from "./live.js";
import { isUnique, type Join, keysOf, type Plan, sameColumns } from "./plan.js";
import { className, plural, propertyName, withoutSuffix } from "./words.js";

export class TableMapper {
  readonly classes: DraftClass[] = [];
  readonly #classNames = new NamePool(canNameClass);
  readonly #entities = new Map<LiveTable, DraftClass>();
  readonly #pools = new Map<DraftClass, NamePool>();
  /** The columns outside their table's id that a foreign key points at. */
  readonly #referenced = new Set<LiveColumn>();
  readonly #constraintNames = new Set<string>();

  constructor(
    private readonly plan: Plan,
    private readonly dialect: Dialect,
    private readonly spell: Speller,
  ) {
    const tables = [...plan.entities.keys()];
    for (const { target, referenced } of [...tables, ...plan.links, ...plan.collections].flatMap(plan.joinsOf)) {
      for (const name of referenced) this.#referenced.add(columnIn(target, name));
    }
    // The tables that the connection finds by themselves have the first claim to their names.
    for (const table of tables.toSorted((a, b) => Number(b.unqualified) - Number(a.unqualified))) {
      this.#entities.set(table, this.#newClass(table, "Entity"));
    }
    const inverses = tables.flatMap((table) => this.#mapEntity(table));
    for (const addInverse of inverses) addInverse();
    for (const table of plan.links) this.#mapLink(table);
    for (const table of plan.collections) this.#mapCollection(table);
  }

  #newClass(table: LiveTable, suffix: string): DraftClass {
    const name = className(table.name);
    const inSchema = table.unqualified ? [] : [className(`${table.schema}_${name}`)];
    const owner = new DraftClass(
      "class",
      this.#classNames.take(name, ...inSchema, name + suffix),
      originOf(table),
      table.comment,
    );
    this.classes.push(owner);
    return owner;
  }

  #entityOf(table: LiveTable): DraftClass {
    return this.#entities.get(table) as DraftClass;
  }

  #add(
    owner: DraftClass,
    names: string[],
    type: DraftType,
    presence: DraftProperty["presence"],
    doc?: string,
  ): DraftProperty {
    const pool = this.#pools.get(owner) ?? new NamePool(canNameProperty);
    this.#pools.set(owner, pool);
    const [first = ""] = names;
    const name = pool.take(...names, ...(canNameProperty(first) ? [] : [`${first}Value`]));
    const property = { name, type, presence, doc, origin: owner.origin, decorators: [], gaps: [] };
    owner.properties.push(property);
    return property;
  }

  #tableOptions(table: LiveTable, owner: DraftClass, said: (columns: readonly string[]) => boolean): Options {
    const { options, gaps } = constraintsOf(table, this.plan.joinsOf(table), this.spell, said, this.#constraintNames);
    owner.gaps.push(...gaps);
    return {
      name: this.spell(table.name),
      schema: table.unqualified ? undefined : this.spell(table.schema),
      ...options,
    };
  }

  /** Gives the steps that add the inverse sides, which come after every class's own properties. */
  #mapEntity(table: LiveTable): (() => void)[] {
    const owner = this.#entityOf(table);
    const id = this.plan.entities.get(table) ?? [];
    const joins = this.plan.joinsOf(table);
    // A relation alone stands for its columns only where nothing else needs them.
    const isShared = (name: string): boolean =>
      id.includes(name) ||
      this.#referenced.has(columnIn(table, name)) ||
      columnIn(table, name).always ||
      joins.filter(({ key }) => key.columns.includes(name)).length > 1;
    const sole = joins.filter(({ key }) => !key.columns.some(isShared));
    const isSoleUnique = (columns: readonly string[]): boolean =>
      sole.some(({ key }) => sameColumns(key.columns, columns));
    const isBasic = (name: string): boolean =>
      !id.includes(name) && !sole.some(({ key }) => key.columns.includes(name));

    decorate(owner, "Entity");
    decorate(
      owner,
      "Table",
      this.#tableOptions(
        table,
        owner,
        (columns) =>
          sameColumns(columns, id) || isSoleUnique(columns) || (columns.length === 1 && columns.every(isBasic)),
      ),
    );
    if (table.view) decorate(owner, "Immutable", { view: true });
    if (table.view && keysOf(table, "primary", "unique").length === 0) {
      const message = `A view has no key, so ${id.join()} is taken for its id. Rows that agree in it are read as one: move @Id if they can.`;
      owner.gaps.push({ kind: "note", message, origin: owner.origin });
    }
    if (id.length > 1) {
      const idClass = new DraftClass(
        "class",
        this.#classNames.take(`${owner.name}Id`, `${owner.name}Key`),
        owner.origin,
      );
      this.classes.push(idClass);
      decorate(owner, "IdClass", { value: idClass });
    }

    const basics = new Map<string, DraftProperty>();
    const relations = new Map<Join, DraftProperty>();
    for (const name of new Set([...id, ...table.columns.map((column) => column.name)])) {
      const join = sole.find(({ key }) => key.columns.includes(name));
      if (!join) basics.set(name, this.#addBasic(owner, table, columnIn(table, name), id));
      else if (!relations.has(join)) relations.set(join, this.#addRelation(owner, table, join));
    }
    const lenders = new Set<string>();
    for (const join of joins.filter((one) => !sole.includes(one))) {
      const { columns } = join.key;
      if (columns.some((name, index) => this.#differs(table, name, join, index))) {
        const message = `The foreign key on ${columns.join(", ")} is no relation, since its type is not that of the key in ${join.target.name}.`;
        owner.gaps.push({ kind: "note", message, origin: owner.origin });
        continue;
      }
      const relation = this.#addRelation(owner, table, join);
      relations.set(join, relation);
      const [only = "", second] = columns;
      const lends =
        !second &&
        id.includes(only) &&
        !lenders.has(only) &&
        join.target !== table &&
        !columnIn(table, only).filled &&
        sameColumns(join.referenced, this.plan.entities.get(join.target) ?? []);
      if (lends) {
        lenders.add(only);
        decorate(relation, "MapsId", { value: id.length > 1 ? basics.get(only)?.name : undefined });
      } else {
        for (const { name, options } of relation.decorators)
          if (name === "JoinColumn") Object.assign(options, { insertable: false, updatable: false });
        if (relation.presence === "required") relation.presence = "optional";
      }
    }
    return [...relations].map(
      ([join, relation]) =>
        () =>
          this.#addInverse(owner, relation, join, joins),
    );
  }

  #addBasic(owner: DraftClass, table: LiveTable, column: LiveColumn, id: readonly string[]): DraftProperty {
    const isId = id.includes(column.name);
    const { type, options } = columnType(column, this.dialect, this.#isCounted(table, column, new Set()));
    const presence = isId ? "required" : column.nullable ? "nullable" : column.filled ? "optional" : "required";
    const property = this.#add(owner, [propertyName(column.name)], type, presence, column.comment);
    if (isId) decorate(property, "Id");
    markFilling(property, column, isId && id.length === 1);
    if (isId && column.filled && !column.identity) decorate(property, "Generated", { writable: true });
    const unique = !isId && isUnique(table, [column.name]);
    decorate(property, "Column", {
      name: this.spell(column.name),
      ...options,
      nullable: !isId && column.nullable,
      unique,
    });
    return property;
  }

  /** Whether a column holds ids that count up from one, its own or another table's. */
  #isCounted(table: LiveTable, column: LiveColumn, seen: Set<LiveColumn>): boolean {
    if (column.identity || seen.has(column)) return column.identity;
    return this.plan.joinsOf(table).some(({ key, target, referenced }) => {
      const name = referenced[key.columns.indexOf(column.name)];
      return name !== undefined && this.#isCounted(target, columnIn(target, name), seen.add(column));
    });
  }

  #differs(table: LiveTable, name: string, { target, referenced }: Join, index: number): boolean {
    const [own, other] = [columnIn(table, name), columnIn(target, referenced[index] ?? "")].map(({ type }) =>
      JSON.stringify(this.dialect.parseType(type)),
    );
    return own !== other;
  }

  #joinColumns(table: LiveTable, join: Join): Options[] {
    return join.key.columns.map((name, index) => {
      const column = columnIn(table, name);
      const columnDefinition = this.#differs(table, name, join, index) && column.type ? column.type : undefined;
      return {
        name: this.spell(name),
        referencedColumnName: this.spell(join.referenced[index] ?? ""),
        columnDefinition,
      };
    });
  }

  /** The name that a foreign key's columns suggest for the other end, and then that of its class. */
  #namesFor({ key, target, referenced }: Join): string[] {
    const [only = "", second] = key.columns;
    const own = second ? "" : withoutSuffix(only, referenced[0] ?? "");
    const { name } = this.#entityOf(target);
    return [own, propertyName(name), propertyName(own, name)].filter(Boolean);
  }

  #addRelation(owner: DraftClass, table: LiveTable, join: Join): DraftProperty {
    const { key, target } = join;
    const columns = key.columns.map((name) => columnIn(table, name));
    const isNullable = ({ name, nullable }: LiveColumn): boolean =>
      nullable && !this.plan.entities.get(table)?.includes(name);
    const presence = columns.some(isNullable) ? "nullable" : "required";
    const property = this.#add(
      owner,
      this.#namesFor(join),
      named(this.#entityOf(target)),
      presence,
      columns[0]?.comment,
    );
    decorate(property, isUnique(table, key.columns) ? "OneToOne" : "ManyToOne");
    for (const [index, options] of this.#joinColumns(table, join).entries()) {
      property.decorators.push({
        name: "JoinColumn",
        options: { ...options, nullable: isNullable(columns[index] as LiveColumn) },
      });
    }
    if (key.onDelete) decorate(property, "OnDelete", { action: key.onDelete });
    return property;
  }

  #addInverse(owner: DraftClass, relation: DraftProperty, { target }: Join, joins: readonly Join[]): void {
    const isSingle = optionsOf(relation, "OneToOne") !== undefined;
    const noun = isSingle ? propertyName(owner.name) : plural(propertyName(owner.name));
    const byRole = `${noun}By${capitalised(relation.name)}`;
    const isAmbiguous = joins.filter((join) => join.target === target).length > 1 || this.#entityOf(target) === owner;
    const type: DraftType = isSingle ? named(owner) : { kind: "array", element: named(owner) };
    const names = isAmbiguous
      ? [...(relation.name === "parent" && !isSingle ? ["children"] : []), byRole]
      : [noun, byRole];
    const property = this.#add(this.#entityOf(target), names, type, isSingle ? "nullable" : "optional");
    decorate(property, isSingle ? "OneToOne" : "OneToMany", { mappedBy: relation.name, fetch: "LAZY" });
  }

  /** The side that the table's first column points at owns a many-to-many. */
  #mapLink(table: LiveTable): void {
    const place = ({ key }: Join): number =>
      isUnique(table, key.columns)
        ? table.columns.length
        : table.columns.findIndex(({ name }) => key.columns.includes(name));
    const [near, far] = this.plan.joinsOf(table).toSorted((a, b) => place(a) - place(b)) as [Join, Join];
    const addSide = (from: Join, to: Join): DraftProperty => {
      const names = [...this.#namesFor(to).slice(0, 1).map(plural), propertyName(table.name)];
      return this.#add(
        this.#entityOf(from.target),
        names,
        { kind: "array", element: named(this.#entityOf(to.target)) },
        "optional",
      );
    };
    const owning = addSide(near, far);
    const isOneToMany = isUnique(table, far.key.columns);
    decorate(owning, isOneToMany ? "OneToMany" : "ManyToMany");
    decorate(owning, "JoinTable", {
      ...this.#tableOptions(table, this.#entityOf(near.target), (columns) => sameColumns(columns, far.key.columns)),
      joinColumns: this.#joinColumns(table, near),
      inverseJoinColumns: this.#joinColumns(table, far),
    });
    if (near.key.onDelete === "CASCADE") decorate(owning, "OnDelete", { action: "CASCADE" });
    if (!isOneToMany) decorate(addSide(far, near), "ManyToMany", { mappedBy: owning.name });
  }

  #mapCollection(table: LiveTable): void {
    const [join] = this.plan.joinsOf(table) as [Join];
    const owner = this.#entityOf(join.target);
    const items = table.columns.filter(({ name }) => !join.key.columns.includes(name));
    const holder = items.length > 1 ? this.#newClass(table, "Item") : new DraftClass("class", "", owner.origin);
    decorate(holder, "Embeddable");
    const [first] = items.map((column) => this.#addBasic(holder, table, column, []));
    const only = items.length > 1 ? undefined : first;

    const whole = plural(propertyName(className(table.name)));
    const prefix = propertyName(owner.name);
    const short =
      whole.startsWith(prefix) && /^\p{Lu}/u.test(whole.slice(prefix.length))
        ? [propertyName(whole.slice(prefix.length))]
        : [];
    const property = this.#add(
      owner,
      [...short, whole],
      { kind: "array", element: only?.type ?? named(holder) },
      "optional",
      table.comment,
    );
    decorate(property, "ElementCollection");
    decorate(property, "CollectionTable", {
      ...this.#tableOptions(table, owner, (columns) => columns.length === 1 && !sameColumns(columns, join.key.columns)),
      joinColumns: this.#joinColumns(table, join),
    });
    property.decorators.push(...(only?.decorators ?? []));
    if (join.key.onDelete === "CASCADE") decorate(property, "OnDelete", { action: "CASCADE" });
  }
}

function columnIn({ columns }: LiveTable, name: string): LiveColumn {
  return columns.find((column) => column.name === name) as LiveColumn;
}
