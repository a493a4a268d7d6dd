import {
  Column,
  Convert,
  ElementCollection,
  Embeddable,
  Entity,
  GeneratedValue,
  Id,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  MapKeyJoinColumn,
  MapsId,
  OneToMany,
  OneToOne,
  OrderColumn,
  SecondaryTable,
  SoftDelete,
  SQLRestriction,
  Table,
  Temporal,
} from "inlaid";

let salt = 0;

/** Like a converter that encrypts, it never gives the same text twice. */
export class Salted {
  convertToDatabaseColumn(value: unknown): string {
    return `${salt++}:${JSON.stringify(value)}`;
  }
  convertToEntityAttribute(text: string): unknown {
    return JSON.parse(text.slice(text.indexOf(":") + 1));
  }
}

export class Password {
  #text: string;
  constructor(text: string) {
    this.#text = text;
  }
  reveal(): string {
    return this.#text;
  }
}

export class Iban extends Password {
  equals(other: Iban): boolean {
    return this.reveal().toUpperCase() === other.reveal().toUpperCase();
  }
}

export class SaltedPassword {
  convertToDatabaseColumn(value: Password): string {
    return `${salt++}:${value.reveal()}`;
  }
  convertToEntityAttribute(text: string): Password {
    return new Password(text.replace(/^\d+:/, ""));
  }
}

export class SaltedIban {
  convertToDatabaseColumn(value: Iban): string {
    return `${salt++}:${value.reveal()}`;
  }
  convertToEntityAttribute(text: string): Iban {
    return new Iban(text.replace(/^\d+:/, ""));
  }
}

export class PlainIban {
  convertToDatabaseColumn(value: Iban): string {
    return value.reveal();
  }
  convertToEntityAttribute(text: string): Iban {
    return new Iban(text);
  }
}

export class SaltedDates {
  convertToDatabaseColumn(dates: Set<Date>): string {
    return [salt++, ...[...dates].map(Number)].join();
  }
  convertToEntityAttribute(text: string): Set<Date> {
    return new Set(
      text
        .split(",")
        .slice(1)
        .map((time) => new Date(Number(time))),
    );
  }
}

@Entity
export class Safe {
  @Id id!: number;
  @Convert(SaltedPassword) hidden!: Password;
  @Convert(SaltedIban) salted!: Iban;
  @Convert(PlainIban) plain!: Iban;
  @Convert(SaltedDates) opened!: Set<Date>;
}

@Embeddable
export class Card {
  @Convert(Salted) pin?: string;
}

@Entity
export class Vault {
  @Id id!: number;
  name?: string;
  @Convert(Salted) secret?: string;
  @Convert(Salted) settings?: { codes: number[] };
  @ElementCollection @Convert(Salted) @Column("word") words?: string[];
  @ElementCollection cards?: Card[];
}

@Entity
@SoftDelete
export class Judge {
  @Id id!: number;
}

@Entity
export class Contest {
  @Id id!: number;
  @ElementCollection @Column("score") @MapKeyJoinColumn("judge") scores?: Map<Judge, number>;
  @OneToMany @JoinColumn("contest") @MapKeyJoinColumn("judge") verdicts?: Map<Judge, Verdict>;
}

@Entity
export class Verdict {
  @Id id!: number;
}

@Entity
export class Book {
  @Id id!: number;
  title?: string;
  state = "new";
}

@Entity
export class Shelf {
  @Id id!: number;
  @ManyToMany({ cascade: "MERGE" })
  @JoinTable({ name: "Shelving", joinColumns: { name: "shelf_id" }, inverseJoinColumns: { name: "book_id" } })
  books?: Book[];
  @OneToMany({ mappedBy: "shelf", cascade: "ALL" }) shelvings?: Shelving[];
}

@Entity
@Table("Shelving")
export class Shelving {
  @Id @GeneratedValue id!: number;
  @ManyToOne shelf?: Shelf;
  @ManyToOne book?: Book;
  note?: string;
}

@Entity
@SecondaryTable("Slot_notes")
export class Slot {
  @Id id!: Date;
  @Column({ table: "Slot_notes" }) note?: string;
}

@Entity
export class Day {
  @Id @Temporal("DATE") id!: Date;
}

@Entity
export class Hour {
  @Id @Temporal("TIME") id!: Date;
}

@Entity
export class Lot {
  @Id @Column({ precision: 30, scale: 3 }) id!: string;
}

@Entity
export class Rota {
  @Id id!: number;
  @ManyToMany slots?: Slot[];
  @ManyToMany days?: Day[];
  @ManyToMany hours?: Hour[];
  @ManyToMany lots?: Lot[];
}

@Entity
export class Robe {
  @Id id!: number;
  @MapsId @OneToOne @JoinColumn("id") judge?: Judge;
  colour?: string;
}

@Entity
export class Folder {
  @Id id!: number;
  @ManyToOne @JoinColumn("up_id") up?: Folder;
  @OneToMany({ cascade: "ALL", orphanRemoval: true }) @JoinColumn("up_id") down?: Folder[];
}

@Entity
export class Desk {
  @Id id!: number;
  @OneToMany({ mappedBy: "desk", cascade: "ALL", orphanRemoval: true }) @SQLRestriction("not done") open?: Task[];
  @OneToMany({ mappedBy: "desk", cascade: "ALL", orphanRemoval: true }) @SQLRestriction("done") closed?: Task[];
  @OneToMany({ cascade: "ALL", orphanRemoval: true }) parked?: Task[];
}

@Entity
export class Task {
  @Id id!: number;
  done!: boolean;
  @ManyToOne desk?: Desk | null;
}

@Entity
export class Panel {
  @Id id!: number;
  @OneToMany({ cascade: "ALL", orphanRemoval: true }) @JoinColumn("panel") @OrderColumn("seat") judges?: Judge[];
}
