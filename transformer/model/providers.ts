// What each provider chooses where JPA leaves a choice. This is the only place that knows a provider by name.
//
// The facts are from the source of Hibernate 5.6, 6.6 and 7.2, EclipseLink and OpenJPA, and from the schemas and rows
// that EclipseLink 2.7 and OpenJPA 2.4 make in PostgreSQL.
import type { SequenceGeneratorOptions } from "../../runtime/options.js";
import type { ProviderName } from "./declarations.js";

/** A name that may hold `{generator}`, `{table}`, `{target}` or `{property}`, as the place that uses it says. */
export type NamePattern = string;

/** What a provider makes of the value that it finds in a sequence or in a generator's row. */
export interface CounterRule {
  /** Which id of the reserved block the value is, or is one short of. */
  readonly value: "first" | "last" | "before-first" | "before-last";
  /** Set where the counter goes up by one for each block, and its value times `allocationSize` is that id. */
  readonly countsBlocks?: true;
  /** The first id of all: `initialValue`, the number after it, `initialValue` but at least 1, or 1. */
  readonly firstId: "initial" | "after-initial" | "positive-initial" | "one";
  /** Whether a new counter starts at `initialValue`, or where its first block is a full one. */
  readonly start: "initial" | "full-block";
}

export type Optimizer = NonNullable<SequenceGeneratorOptions["optimizer"]>;

/** Hibernate's other ways to read a counter, which a generator asks for by name. */
export const OPTIMIZERS: Readonly<Record<Optimizer, Readonly<Record<"SEQUENCE" | "TABLE", CounterRule>>>> = {
  "pooled-lo": {
    SEQUENCE: { value: "first", firstId: "positive-initial", start: "initial" },
    TABLE: { value: "before-first", firstId: "after-initial", start: "initial" },
  },
  hilo: {
    SEQUENCE: { value: "last", countsBlocks: true, firstId: "one", start: "initial" },
    TABLE: { value: "before-first", countsBlocks: true, firstId: "one", start: "initial" },
  },
  "legacy-hilo": {
    SEQUENCE: { value: "first", countsBlocks: true, firstId: "one", start: "initial" },
    TABLE: { value: "first", countsBlocks: true, firstId: "one", start: "initial" },
  },
};

/** The generator of an id that names none. Its patterns may hold `{generator}`, the entity name, and `{table}`. */
export type ImplicitGenerator = {
  /** The name under which a program may declare a generator to take its place. */
  readonly name?: string;
} & (
  | { readonly strategy: "SEQUENCE"; readonly sequence: NamePattern }
  | {
      readonly strategy: "TABLE";
      readonly table: string;
      readonly row: NamePattern;
      /** Set where the row's key is a number. */
      readonly keyType?: "smallint";
      /** Where it differs from that of a declared generator. */
      readonly initialValue?: number;
    }
);

export interface Provider {
  /** For messages. */
  readonly label: string;

  /** What a strategy means for a numeric id without a generator. Without `AUTO`, it is `IDENTITY` wherever that works. */
  readonly implicit: Readonly<Record<"SEQUENCE" | "TABLE", ImplicitGenerator> & { AUTO?: ImplicitGenerator }>;
  /** Whether an id that names no generator takes one that is declared beside it under some other name. */
  readonly takesNearbyGenerator: "yes" | "no" | "since-7";
  /** Whether a generator that is named but never declared is one with every default. */
  readonly inventsGenerators: boolean;
  /** The names that stand for generators of the provider's own, which have no counterpart here. */
  readonly ownGenerators: readonly string[];
  /** Whether the nearest of several generators with one name wins, and not whichever is read first. */
  readonly prefersNearest: boolean;
  readonly sequences: {
    readonly counter?: CounterRule;
    /** The sequence of a `@SequenceGenerator` that has no name. It may hold `{generator}` and `{table}`. */
    readonly unnamed: NamePattern;
    /** Whether it uses MariaDB's own sequences. */
    readonly native: boolean;
  };
  /** The defaults of `@TableGenerator`. The patterns may hold `{generator}`, and `row` also `{table}`. */
  readonly generatorTables: {
    readonly counter?: CounterRule;
    readonly table: NamePattern;
    readonly keyColumn: string;
    readonly valueColumn: string;
    readonly row: NamePattern;
  };

  /** What gives a hierarchy a discriminator, besides `@DiscriminatorColumn` and subclasses in a single table. */
  readonly discriminators: {
    /** `@Inheritance` on an entity that has no subclasses, under SINGLE_TABLE. */
    readonly withoutSubclasses: boolean;
    /** Under JOINED: nothing, a `@DiscriminatorValue` on the root or on any entity, or the strategy alone. */
    readonly joined: "never" | "root-value" | "any-value" | "always";
    /** The length of a column that no `@DiscriminatorColumn` describes. */
    readonly length: number;
    /** The values that it takes for a condition on the column, and not for text to store. */
    readonly conditions?: readonly string[];
  };
  /** Whether it passes over the `@Table` of a single-table subclass. */
  readonly ignoresSubclassTable: boolean;

  /** Whether it writes a default table or column name in capitals. */
  readonly capitals: boolean;
  /** Whether the dots in a table's or sequence's name set off its schema. */
  readonly qualifiedNames: boolean;
  /** The default names in collections. They may hold `{property}`, and that of the table `{target}`, the target's table. */
  readonly collections: {
    /** The column of basic items. */
    readonly element: NamePattern;
    readonly mapValue: NamePattern;
    /** The column of basic keys. */
    readonly mapKey: NamePattern;
    /** What a join column to a map's keys starts with, in a collection table and in a join table. Default: `mapKey` alone. */
    readonly mapKeyJoin?: { readonly values: string; readonly entities: string };
    /** What follows the owner's table in the name of a map's join table. */
    readonly mapJoinTable: NamePattern;
    /** What a join table's columns to a map's values start with, where the keys are in a column and where they are not. */
    readonly mapValueJoin: { readonly keyColumn: NamePattern; readonly keyAttribute: NamePattern };
  };

  /** Whether PostgreSQL keeps a `@Lob` as a large object. */
  readonly largeObjects: boolean;
  /** Whether a database without a type for UUIDs keeps their bytes. */
  readonly binaryUuids: boolean;

  readonly java: JavaHabits & {
    /** What differs in the provider's versions for `javax.persistence`. */
    readonly javax?: Partial<JavaHabits>;
  };
}

/** What a provider makes of things that only Java has, for the importer. */
export interface JavaHabits {
  /** Whether a field of a primitive type is NOT NULL. */
  readonly primitivesAreRequired: boolean;
  /** Whether Bean Validation's `@NotNull` and `@Size` change the columns. */
  readonly validationShapesSchema: boolean;
  readonly instant: "timestamp" | "timestamptz";
  /** Whether a basic array or collection is an SQL array, and not serialised. */
  readonly arrays: boolean;
  /**
   * Set where every id that names no generator comes from one sequence or one table, one id at a time, and where a
   * setting brings back the hi/lo generators. `hiColumn` is the default value column of those.
   */
  readonly oldGenerators?: { readonly sequence: string; readonly table: string; readonly hiColumn: string };
  /** Set where the default entity name of a nested class starts with that of the class around it. */
  readonly nestedNameSeparator?: "$";
  /** Set where a member that orm.xml maps keeps its `@Convert`. */
  readonly xmlKeepsConverters?: true;
}

/** Without the option. Databases were created by these choices, so none of them may ever change. */
export const NO_PROVIDER: Provider = {
  label: "inlaid",
  implicit: {
    SEQUENCE: { strategy: "SEQUENCE", sequence: "{table}_SEQ" },
    TABLE: { strategy: "TABLE", table: "id_generators", row: "{generator}" },
  },
  takesNearbyGenerator: "yes",
  inventsGenerators: false,
  ownGenerators: [],
  prefersNearest: true,
  sequences: { unnamed: "{table}_SEQ", native: false },
  generatorTables: { table: "id_generators", keyColumn: "name", valueColumn: "last_id", row: "{generator}" },
  discriminators: { withoutSubclasses: true, joined: "any-value", length: 31 },
  ignoresSubclassTable: false,
  capitals: false,
  qualifiedNames: false,
  collections: {
    element: "{property}",
    mapValue: "{property}",
    mapKey: "{property}_KEY",
    mapJoinTable: "{target}",
    mapValueJoin: { keyColumn: "{property}", keyAttribute: "{property}" },
  },
  largeObjects: false,
  binaryUuids: false,
  java: { primitivesAreRequired: false, validationShapesSchema: false, instant: "timestamp", arrays: false },
};

const OPENJPA_SYSTEM: ImplicitGenerator = {
  strategy: "TABLE",
  table: "OPENJPA_SEQUENCE_TABLE",
  row: "0",
  keyType: "smallint",
  initialValue: 1,
};

export const PROVIDERS: Readonly<Record<ProviderName, Provider>> = {
  hibernate: {
    ...NO_PROVIDER,
    label: "Hibernate",
    implicit: {
      AUTO: { strategy: "SEQUENCE", sequence: "{table}_SEQ" },
      SEQUENCE: { strategy: "SEQUENCE", sequence: "{table}_SEQ" },
      TABLE: { strategy: "TABLE", table: "hibernate_sequences", row: "default" },
    },
    takesNearbyGenerator: "since-7",
    inventsGenerators: true,
    ownGenerators: [
      "assigned",
      "foreign",
      "guid",
      "hilo",
      "identity",
      "increment",
      "native",
      "select",
      "uuid",
      "uuid.hex",
    ],
    sequences: {
      counter: { value: "last", firstId: "initial", start: "initial" },
      unnamed: "{table}_SEQ",
      native: true,
    },
    generatorTables: {
      counter: { value: "before-last", firstId: "after-initial", start: "initial" },
      table: "{generator}",
      keyColumn: "sequence_name",
      valueColumn: "next_val",
      row: "{table}",
    },
    discriminators: { withoutSubclasses: false, joined: "never", length: 31, conditions: ["null", "not null"] },
    ignoresSubclassTable: true,
    qualifiedNames: true,
    largeObjects: true,
    binaryUuids: true,
    java: {
      primitivesAreRequired: true,
      validationShapesSchema: true,
      instant: "timestamptz",
      arrays: true,
      nestedNameSeparator: "$",
      xmlKeepsConverters: true,
      javax: {
        instant: "timestamp",
        arrays: false,
        oldGenerators: {
          sequence: "hibernate_sequence",
          table: "hibernate_sequences",
          hiColumn: "sequence_next_hi_value",
        },
      },
    },
  },

  eclipselink: {
    ...NO_PROVIDER,
    label: "EclipseLink",
    implicit: {
      AUTO: { name: "SEQ_GEN", strategy: "TABLE", table: "SEQUENCE", row: "SEQ_GEN" },
      SEQUENCE: { name: "SEQ_GEN_SEQUENCE", strategy: "SEQUENCE", sequence: "SEQ_GEN_SEQUENCE" },
      TABLE: { name: "SEQ_GEN_TABLE", strategy: "TABLE", table: "SEQUENCE", row: "SEQ_GEN_TABLE" },
    },
    takesNearbyGenerator: "no",
    inventsGenerators: true,
    sequences: {
      counter: { value: "last", firstId: "positive-initial", start: "full-block" },
      unnamed: "{generator}",
      native: true,
    },
    generatorTables: {
      counter: { value: "before-first", firstId: "positive-initial", start: "full-block" },
      table: "SEQUENCE",
      keyColumn: "SEQ_NAME",
      valueColumn: "SEQ_COUNT",
      row: "{generator}",
    },
    discriminators: { withoutSubclasses: true, joined: "always", length: 31 },
    ignoresSubclassTable: true,
    capitals: true,
    qualifiedNames: true,
  },

  openjpa: {
    ...NO_PROVIDER,
    label: "OpenJPA",
    implicit: { AUTO: OPENJPA_SYSTEM, SEQUENCE: OPENJPA_SYSTEM, TABLE: OPENJPA_SYSTEM },
    takesNearbyGenerator: "no",
    prefersNearest: false,
    sequences: {
      counter: { value: "first", firstId: "positive-initial", start: "full-block" },
      unnamed: "{generator}",
      native: false,
    },
    generatorTables: {
      counter: { value: "first", firstId: "positive-initial", start: "initial" },
      table: "OPENJPA_SEQUENCES_TABLE",
      keyColumn: "ID",
      valueColumn: "SEQUENCE_VALUE",
      row: "DEFAULT",
    },
    discriminators: { withoutSubclasses: true, joined: "root-value", length: 255 },
    qualifiedNames: true,
    collections: {
      element: "element",
      mapValue: "value",
      mapKey: "KEY0",
      mapKeyJoin: { values: "key", entities: "KEY0" },
      mapJoinTable: "{property}",
      mapValueJoin: { keyColumn: "value", keyAttribute: "element" },
    },
  },
};

/** A pattern with its placeholders filled in. */
export function spell(pattern: NamePattern, values: Readonly<Record<string, string>>): string {
  return pattern.replace(/\{(\w+)\}/g, (placeholder, name: string) => values[name] ?? placeholder);
}
