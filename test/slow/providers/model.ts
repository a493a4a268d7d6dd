// The entities of java/Shop.java and java/Generated.java, ported as they are.
import {
  Column,
  ElementCollection,
  Embeddable,
  Embedded,
  Entity,
  Enumerated,
  GeneratedValue,
  Id,
  Inheritance,
  Lob,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OrderBy,
  OrderColumn,
  SequenceGenerator,
  TableGenerator,
  Temporal,
  Version,
} from "inlaid";

export enum Tier {
  BASIC,
  GOLD,
}

@Embeddable
export class Address {
  street?: string;
  city?: string;
}

@Entity
export class Customer {
  @Id @GeneratedValue id!: number;
  @Version version!: number;
  name?: string;
  active?: boolean;
  points?: bigint;
  @Column({ precision: 30, scale: 4 }) balance?: string;
  tier?: Tier;
  @Enumerated("STRING") wanted?: Tier;
  seen?: Date;
  @Temporal("DATE") born?: Date;
  @Temporal("TIME") opens?: Date;
  @Lob notes?: string;
  @Lob photo?: Uint8Array;
  @Embedded address?: Address;
  @ElementCollection @OrderColumn phones?: string[];
  @ElementCollection settings?: Map<string, string>;
  @OneToMany({ mappedBy: "customer", cascade: "ALL" }) @OrderBy("cents") payments?: Payment[];
  @ManyToMany({ cascade: "PERSIST" }) offers?: Set<Offer>;
}

@Entity
@Inheritance("JOINED")
export class Payment {
  @Id @GeneratedValue id!: number;
  @Column({ type: "int" }) cents?: number;
  @ManyToOne customer?: Customer;
}

@Entity
export class CardPayment extends Payment {
  card?: string;
}

@Entity
export class Offer {
  @Id code!: string;
}

@Entity
export class Coupon extends Offer {
  @Column({ type: "int" }) discount?: number;
}

@Entity
export class ByAuto {
  @Id @GeneratedValue id!: number;
  side?: string;
}

@Entity
export class ByIdentity {
  @Id @GeneratedValue({ strategy: "IDENTITY" }) id!: number;
  side?: string;
}

@Entity
export class ByAnySequence {
  @Id @GeneratedValue({ strategy: "SEQUENCE" }) id!: number;
  side?: string;
}

@Entity
export class BySequence {
  @Id
  @GeneratedValue({ strategy: "SEQUENCE", generator: "fifty" })
  @SequenceGenerator({ name: "fifty", sequenceName: "fifty_seq" })
  id!: number;
  side?: string;
}

@Entity
export class BySingleSequence {
  @Id
  @GeneratedValue({ strategy: "SEQUENCE", generator: "single" })
  @SequenceGenerator({ name: "single", sequenceName: "single_seq", allocationSize: 1 })
  id!: number;
  side?: string;
}

@Entity
export class ByLateSequence {
  @Id
  @GeneratedValue({ strategy: "SEQUENCE", generator: "late" })
  @SequenceGenerator({ name: "late", sequenceName: "late_seq", initialValue: 1000, allocationSize: 7 })
  id!: number;
  side?: string;
}

@Entity
export class ByAnyTable {
  @Id @GeneratedValue({ strategy: "TABLE" }) id!: number;
  side?: string;
}

@Entity
export class ByTable {
  @Id @GeneratedValue({ strategy: "TABLE", generator: "rows" }) @TableGenerator({ name: "rows" }) id!: number;
  side?: string;
}

@Entity
export class BySingleTable {
  @Id
  @GeneratedValue({ strategy: "TABLE", generator: "singleRow" })
  @TableGenerator({
    name: "singleRow",
    table: "counters",
    pkColumnName: "counter",
    valueColumnName: "amount",
    pkColumnValue: "single",
    allocationSize: 1,
  })
  id!: number;
  side?: string;
}

@Entity
export class ByLateTable {
  @Id
  @GeneratedValue({ strategy: "TABLE", generator: "lateRow" })
  @TableGenerator({
    name: "lateRow",
    table: "counters",
    pkColumnName: "counter",
    valueColumnName: "amount",
    pkColumnValue: "late",
    initialValue: 1000,
    allocationSize: 7,
  })
  id!: number;
  side?: string;
}
