import {
  Column,
  ColumnDefault,
  CreationTimestamp,
  ElementCollection,
  Embeddable,
  Entity,
  EntityListeners,
  Formula,
  Generated,
  GeneratedValue,
  Id,
  Immutable,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  MappedSuperclass,
  OnDelete,
  OneToMany,
  OneToOne,
  OrderColumn,
  PostLoad,
  PostPersist,
  PostRemove,
  PostUpdate,
  PrePersist,
  PreRemove,
  PreUpdate,
  SoftDelete,
  SQLRestriction,
  Table,
  UpdateTimestamp,
  Version,
} from "inlaid";

@Entity
export class Reader {
  @Id id!: number;
}

@Embeddable
export class Place {
  city?: string;
  @Column({ precision: 30, scale: 20 }) height?: number;
  @ManyToOne finder?: Reader;
}

@Entity
export class Essay {
  @Id id!: number;
  title?: string;
  @Column({ type: "int" }) views?: number;
  @Column({ precision: 30, scale: 20 }) score?: number;
  written?: Date;
  bytes?: Uint8Array;
  @Column({ type: "json" }) body?: { tags: string[] };
  place?: Place;
  @ManyToOne @JoinColumn("editor_id") editor?: Reader;
  @ManyToMany({ cascade: "PERSIST" }) fans?: Reader[];
  @ManyToMany @OrderColumn @JoinTable("queue") queue?: Reader[];
  @ElementCollection words?: string[];
  @ElementCollection @OrderColumn steps?: string[];
  @ElementCollection @OrderColumn tour?: Place[];
  @ElementCollection @Column({ precision: 8, scale: 1 }) marks?: number[];
  @ElementCollection ratings?: Map<Reader, string>;
  @OneToMany({ mappedBy: "essay", cascade: "ALL", orphanRemoval: true }) @OrderColumn notes?: Note[];
  @ElementCollection @OrderColumn @Column("label") @SQLRestriction("label <> 'secret'") labels?: string[];
}

@Entity
export class Note {
  @Id id!: number;
  text?: string;
  @ManyToOne({ fetch: "LAZY" }) essay?: Essay;
}

@Entity
export class Counter {
  @Id id!: number;
  @Version version!: number;
  @Column({ type: "int" }) total?: number;
}

@Entity
export class Invoice {
  @Id id!: number;
  @OneToMany({ mappedBy: "invoice", cascade: "ALL", orphanRemoval: true }) lines?: Line[];
}

@Entity
@Table({ uniqueConstraints: [{ columnNames: ["invoice_id", "num"] }] })
export class Line {
  @Id id!: number;
  @Column({ type: "int", nullable: false }) num!: number;
  @ManyToOne({ optional: false }) invoice!: Invoice;
}

@Entity
export class Desk {
  @Id id!: number;
  @Column({ unique: true }) code?: string;
}

@Entity
export class Lamp {
  @Id id!: number;
  @OneToOne({ cascade: "PERSIST" }) desk?: Desk;
}

@Entity
export class Chair {
  @Id id!: number;
  @OneToOne({ optional: false, cascade: "PERSIST" }) desk!: Desk;
}

@Entity
export class Room {
  @Id id!: number;
  @OneToOne({ cascade: "ALL", orphanRemoval: true }) desk?: Desk;
}

@Entity
export class Booth {
  @Id id!: number;
  @OneToOne({ optional: false, cascade: "ALL", orphanRemoval: true }) desk!: Desk;
}

@Embeddable
export class Step {
  @Column({ columnDefinition: "varchar(9) default 'todo'" }) state?: string;
  name?: string;
}

@Entity
export class Job {
  @Id @GeneratedValue id!: number;
  name?: string;
  @ColumnDefault("'new'") state?: string | null;
  @Column({ insertable: false, columnDefinition: "int default 3" }) tries?: number;
  @ColumnDefault("'db'") @Generated origin?: string;
  @Formula("upper(name)") shout?: string;
  @CreationTimestamp made?: Date;
  @UpdateTimestamp touched?: Date;
  @ElementCollection steps?: Step[];
}

@Entity
export class Ticket {
  @Id @Generated @ColumnDefault("'only'") @Column({ length: 9 }) code!: string;
}

@Entity
export class Page {
  @Id id!: number;
  @Version changed!: Date;
  note?: string;
}

@Entity
@Immutable
export class Receipt {
  @Id id!: number;
  @Version version!: number;
  text?: string;
}

@Entity
@Immutable({ view: true })
export class Tally {
  @Id id!: number;
}

/** What the callbacks have been called for. A test may set `hook` to act on each call. */
export const calls: { seen: string[]; hook?: (call: string, entity: object) => unknown } = { seen: [] };

function hear(call: string, entity: { id?: unknown }): unknown {
  calls.seen.push(`${call} ${entity.constructor.name} ${entity.id}`);
  return calls.hook?.(call, entity);
}

export class Auditor {
  @PrePersist
  @PreUpdate
  @PreRemove
  audit(entity: object): unknown {
    return hear("audit", entity);
  }
}

@MappedSuperclass
export abstract class Heard {
  @Id id!: number;
  name?: string;
  slug?: string;

  @PrePersist
  prePersist(): unknown {
    return hear("PrePersist", this);
  }
  @PostPersist
  postPersist(): unknown {
    return hear("PostPersist", this);
  }
  @PreUpdate
  preUpdate(): unknown {
    return hear("PreUpdate", this);
  }
  @PostUpdate
  postUpdate(): unknown {
    return hear("PostUpdate", this);
  }
  @PreRemove
  preRemove(): unknown {
    return hear("PreRemove", this);
  }
  @PostRemove
  postRemove(): unknown {
    return hear("PostRemove", this);
  }
  @PostLoad
  postLoad(): unknown {
    return hear("PostLoad", this);
  }
}

@Entity
@EntityListeners(Auditor)
export class Shelf extends Heard {
  @OneToMany({ mappedBy: "shelf", cascade: "ALL", orphanRemoval: true }) books?: Book[];
}

@Entity
export class Book extends Heard {
  @ManyToOne({ fetch: "LAZY" }) shelf?: Shelf;
}

@Entity
@SoftDelete
export class Board {
  @Id id!: number;
  title?: string;
  reason?: string;
  @ElementCollection colours?: string[];
  @OneToMany({ mappedBy: "board", cascade: "ALL", orphanRemoval: true }) cards?: Card[];
  @OneToOne({ cascade: "ALL" }) desk?: Desk;

  @PreRemove
  explain(): void {
    this.reason = "closed";
  }
}

@Entity
@SoftDelete({ strategy: "TIMESTAMP", columnName: "removed" })
export class Card {
  @Id id!: number;
  @ManyToOne({ fetch: "LAZY" }) board?: Board;
}

@Entity
export class Wall {
  @Id id!: number;
  @ManyToMany @OrderColumn cards?: Card[];
  @OneToMany @JoinColumn("wall_id") @OnDelete("CASCADE") nails?: Nail[];
}

@Entity
export class Nail {
  @Id id!: number;
}

@Entity
export class Track {
  @Id @GeneratedValue({ strategy: "TABLE" }) id!: number;
}

@Entity
export class Playlist {
  @Id id!: number;
  @ManyToMany({ cascade: "PERSIST" }) @OrderColumn tracks: Track[] = [];
}
