// The types of the options that reads take, and of what they give. They follow from the entity's class alone.
import type { Expression, ExpressionBuilder, SqlBool } from "kysely";
import type { AnyDatabase } from "../../sql/session.js";
import type { Operator } from "./operators.js";

export type Callable = (...args: never[]) => unknown;
export type Scalar = string | number | bigint | boolean | Date | Uint8Array;
export type Many = readonly unknown[] | ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>;
type Direction = "asc" | "desc";

/** The names of the properties of `T`, or of any member of a union, whose values are not `Excluded`. */
export type Names<T, Excluded> = T extends unknown
  ? { [K in keyof T & string]: [NonNullable<T[K]>] extends [Callable | Excluded] ? never : K }[keyof T & string]
  : never;
type ValueOf<T, K> = T extends unknown ? (K extends keyof T ? NonNullable<T[K]> : never) : never;
type ItemOf<V> = V extends ReadonlyMap<unknown, infer Item> | ReadonlySet<infer Item> | readonly (infer Item)[]
  ? NonNullable<Item>
  : V;
type Paths<T> = { [K in Names<T, Many>]: [ValueOf<T, K>] extends [Scalar] ? K : K | `${K}.${string}` }[Names<T, Many>];

/** What a basic value takes in a `where`. */
type ValueCondition<V> =
  | V
  | null
  | Operator<{ value: V }>
  | (V extends string ? Operator<{ pattern: true }> : never)
  | Operator<{ operands: ValueCondition<V> }>
  | readonly ValueCondition<V>[];

/** What a to-one relation, an embedded value or the object of a converter takes. No type tells these apart. */
type ObjectCondition<V> =
  | Filter<V>
  | string
  | number
  | bigint
  | null
  | Operator<{ value: V }>
  | Operator<{ operands: ObjectCondition<V> }>
  | readonly ObjectCondition<V>[];

type Condition<V> = [V] extends [Scalar] ? ValueCondition<V> : ObjectCondition<V>;

type CollectionCondition<Item> =
  Operator<{ item: Condition<Item> }> | Operator<{ operands: CollectionCondition<Item> }>;

/**
 * What properties must be: a value, `null` for NULL, an array for any of its items, or an operator such as `gt(5)`.
 * A to-one relation takes an entity, its id or conditions on its properties, as does an embedded value.
 *
 * @example
 * { name: ["Ada", "Grace"], born: lt(new Date("1900-01-01")), team: { name: like("R%") }, mentor: null }
 */
export type Match<T> = { readonly [K in Names<T, Many>]?: Condition<ValueOf<T, K>> };

type MatchWithCollections<T> = {
  readonly [K in Names<T, never>]?: [ValueOf<T, K>] extends [Many]
    ? CollectionCondition<ItemOf<ValueOf<T, K>>> | (K extends keyof T ? Extract<T[K], null> : never)
    : Condition<ValueOf<T, K>>;
};

/** `Match` is here so that an entity, or a `Partial` of one, is a filter whatever its collections are. */
type Filter<T> =
  | Match<T>
  | MatchWithCollections<T>
  | Expression<unknown>
  | ((
      eb: ExpressionBuilder<AnyDatabase, AnyDatabase>,
      column: (path: Paths<T>) => Expression<AnyDatabase>,
    ) => Expression<SqlBool>);

/**
 * Which entities: conditions on their properties, with `some` and `none` for collections; `and`, `or` or `not` of
 * those; or a Kysely expression. In the function for one, `column` gives the column of a property, whose path is dotted
 * for embedded values.
 *
 * @example
 * or({ price: lt(10) }, { articles: some({ title: ilike("%sale%") }) })
 * (eb, column) => eb(column("price"), "<", column("cost"))
 */
export type Where<T> = Filter<T> | Operator<{ operands: Where<T> }>;

/**
 * The properties to sort by, the first one first. They may be those of embedded values and of to-one relations.
 *
 * @example
 * { lastName: "asc", team: { address: { city: "desc" } } }
 */
export type Ordering<T> = {
  readonly [K in Names<T, Many>]?: Direction | ([ValueOf<T, K>] extends [Scalar] ? never : Ordering<ValueOf<T, K>>);
};

type Associations<T> = {
  readonly [K in Names<T, Scalar>]?:
    | boolean
    | ([ValueOf<T, K>] extends [Many] ? IncludeItems<ItemOf<ValueOf<T, K>>> : Include<ValueOf<T, K>>);
};

interface Choice<Item, Order> {
  /** Which items to load. The default is all. */
  readonly where?: Condition<Item>;
  /** Their order. The default is the mapping's. */
  readonly orderBy?: Order;
}

type IncludeItems<Item> = [Item] extends [Scalar]
  ? Choice<Item, Direction>
  :
      | Include<Item>
      | (Associations<Item> &
          Omit<Choice<Item, Direction | Ordering<Item> | readonly Ordering<Item>[]>, Names<Item, Scalar>>);

/**
 * The relations and element collections to load: `true`, or what to load of their items in turn. A collection also
 * takes a `where` and an `orderBy` for its items.
 *
 * @example
 * { publisher: true, articles: { where: { draft: false }, orderBy: { title: "asc" }, authors: true } }
 */
export type Include<T> = [Names<T, Scalar>] extends [never] ? Readonly<Record<string, never>> : Associations<T>;

/** The names that an `include` of the type `I` is sure to load. */
type Included<I> = { [K in keyof I]-?: I[K] extends true | object ? K : never }[keyof I];

type LoadedValue<V, I> = V extends null | undefined
  ? V
  : V extends ReadonlyMap<infer Key, infer Item>
    ? V extends Map<Key, Item>
      ? Map<Key, Loaded<Item, I>>
      : ReadonlyMap<Key, Loaded<Item, I>>
    : V extends ReadonlySet<infer Item>
      ? V extends Set<Item>
        ? Set<Loaded<Item, I>>
        : ReadonlySet<Loaded<Item, I>>
      : V extends readonly (infer Item)[]
        ? V extends Item[]
          ? Loaded<Item, I>[]
          : readonly Loaded<Item, I>[]
        : Loaded<V, I>;

/** A collection that was loaded is never absent. */
type Present<V> = [NonNullable<V>] extends [Many] ? NonNullable<V> : V;

type LoadedProperties<T, I> = {
  [K in keyof T as K extends Included<I> ? K : never]-?: I[K & keyof I] extends object
    ? LoadedValue<Present<T[K]>, I[K & keyof I]>
    : Present<T[K]>;
};

/**
 * An entity as a read with an `include` of the type `I` gives it: what that names is not optional.
 *
 * @example
 * function render(article: Loaded<Article, { author: true; comments: { author: true } }>): string
 */
export type Loaded<T, I> = ([Included<I> & keyof T] extends [never] ? unknown : LoadedProperties<T, I>) & T;
