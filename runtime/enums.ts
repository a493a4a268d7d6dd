// Each enum is an object and a union of strings, so that an option takes `InheritanceType.JOINED` or "JOINED".

/** How the classes of a hierarchy are spread over tables. */
export const InheritanceType = {
  SINGLE_TABLE: "SINGLE_TABLE",
  JOINED: "JOINED",
  TABLE_PER_CLASS: "TABLE_PER_CLASS",
} as const;
export type InheritanceType = keyof typeof InheritanceType;

/** What a discriminator column holds. */
export const DiscriminatorType = { STRING: "STRING", CHAR: "CHAR", INTEGER: "INTEGER" } as const;
export type DiscriminatorType = keyof typeof DiscriminatorType;

/** Where a generated id comes from. */
export const GenerationType = {
  AUTO: "AUTO",
  IDENTITY: "IDENTITY",
  SEQUENCE: "SEQUENCE",
  TABLE: "TABLE",
  UUID: "UUID",
} as const;
export type GenerationType = keyof typeof GenerationType;

/** Whether an enum is stored as a number or as a string. */
export const EnumType = { ORDINAL: "ORDINAL", STRING: "STRING" } as const;
export type EnumType = keyof typeof EnumType;

/** Which part of a `Date` is stored. */
export const TemporalType = { DATE: "DATE", TIME: "TIME", TIMESTAMP: "TIMESTAMP" } as const;
export type TemporalType = keyof typeof TemporalType;

/** Whether an attribute is meant to be loaded with its entity. */
export const FetchType = { EAGER: "EAGER", LAZY: "LAZY" } as const;
export type FetchType = keyof typeof FetchType;

/** The operations that carry on from an entity to the targets of a relation. */
export const CascadeType = {
  ALL: "ALL",
  PERSIST: "PERSIST",
  MERGE: "MERGE",
  REMOVE: "REMOVE",
  REFRESH: "REFRESH",
  DETACH: "DETACH",
} as const;
export type CascadeType = keyof typeof CascadeType;

/** Whether the schema has a foreign key constraint for a join. */
export const ConstraintMode = {
  CONSTRAINT: "CONSTRAINT",
  NO_CONSTRAINT: "NO_CONSTRAINT",
  PROVIDER_DEFAULT: "PROVIDER_DEFAULT",
} as const;
export type ConstraintMode = keyof typeof ConstraintMode;

/** A write in which the database generates a value. */
export const EventType = { INSERT: "INSERT", UPDATE: "UPDATE" } as const;
export type EventType = keyof typeof EventType;

/** What the database does to a row when the one that it points at is deleted. */
export const OnDeleteAction = {
  NO_ACTION: "NO_ACTION",
  CASCADE: "CASCADE",
  RESTRICT: "RESTRICT",
  SET_NULL: "SET_NULL",
  SET_DEFAULT: "SET_DEFAULT",
} as const;
export type OnDeleteAction = keyof typeof OnDeleteAction;

/** What the column of a soft delete says: that the row is removed, that it is not, or when it was. */
export const SoftDeleteType = { DELETED: "DELETED", ACTIVE: "ACTIVE", TIMESTAMP: "TIMESTAMP" } as const;
export type SoftDeleteType = keyof typeof SoftDeleteType;

/** The argument of `@Access`. */
export const AccessType = { FIELD: "FIELD", PROPERTY: "PROPERTY" } as const;
export type AccessType = keyof typeof AccessType;
