import {
  Column,
  Convert,
  ElementCollection,
  Embeddable,
  Entity,
  Enumerated,
  Formula,
  GeneratedValue,
  Id,
  Immutable,
  Inheritance,
  ManyToMany,
  ManyToOne,
  MapKey,
  OneToMany,
  OneToOne,
  OrderBy,
  OrderColumn,
  PostLoad,
  SoftDelete,
  SQLRestriction,
  Table,
  Temporal,
  Transient,
} from "inlaid";

export class Money {
  constructor(readonly cents: number) {}
}

export class MoneyConverter {
  convertToDatabaseColumn(money: Money): number {
    return money.cents;
  }
  convertToEntityAttribute(cents: number): Money {
    return new Money(cents);
  }
}

@Embeddable
export class Place {
  city?: string;
  floor?: number;
  label(): string {
    return `${this.city} ${this.floor}`;
  }
}

@Entity
@Table("writer")
@SoftDelete
export class Writer {
  @Id @GeneratedValue id!: number;
  name!: string;
  place?: Place;
  @ManyToOne({ fetch: "LAZY" }) mentor?: Writer | null;
  @OneToOne({ mappedBy: "writer", fetch: "LAZY" }) card?: Card | null;
  @OneToMany({ mappedBy: "writer", cascade: "PERSIST" }) books?: Book[];
  @Formula("(select count(*) from book b where b.writer_id = id)") bookCount!: number;
  @Formula("(select count(*) from writer where writer.mentor_id = id)") pupilCount!: number;
  @Transient loads = 0;

  @PostLoad
  loaded(): void {
    this.loads++;
  }
}

@Entity
export class Card {
  @Id @GeneratedValue id!: number;
  code!: string;
  @OneToOne({ fetch: "LAZY" }) writer?: Writer;
}

@Entity
@Table("book")
export class Book {
  @Id @GeneratedValue id!: number;
  title!: string;
  @Column({ type: "int" }) pages?: number;
  @Temporal("DATE") published?: Date;
  @Enumerated("ORDINAL") state?: "draft" | "proof" | "printed";
  @Convert(MoneyConverter) price?: Money;
  @Column({ type: "json" }) extra?: { note: string };
  @Formula("pages * 2 -- both sides") sides?: number;
  @ManyToOne({ fetch: "LAZY" }) writer?: Writer;
  @OneToMany({ mappedBy: "book", cascade: "ALL", orphanRemoval: true }) @OrderBy("by DESC") reviews?: Review[];
  @OneToMany({ mappedBy: "book" }) @SQLRestriction("stars >= 4") praise?: Review[];
  @ManyToMany({ cascade: "PERSIST" }) @OrderColumn shelves?: Shelf[];
  @ElementCollection @OrderColumn words?: string[];
  @ElementCollection @SQLRestriction("floor > 0") stock?: Place[];
}

@Entity
@SQLRestriction("stars > 0")
export class Review {
  @Id @GeneratedValue id!: number;
  stars!: number;
  @ManyToOne({ fetch: "LAZY" }) book?: Book;
  @ManyToOne({ fetch: "LAZY" }) by?: Writer;
}

@Entity
@Inheritance("TABLE_PER_CLASS")
@SQLRestriction("name <> 'closed'")
export class Shelf {
  @Id id!: number;
  name!: string;
  @Formula("upper(name)") sign?: string;
}

@Entity
export class Cabinet extends Shelf {
  @Formula("id + 100") lock?: number;
}

@Entity
export class Shop {
  @Id @GeneratedValue id!: number;
  @ElementCollection royalties?: Map<Writer, number>;
  @ElementCollection rents?: Map<Place, number>;
  @ManyToMany @MapKey("writer") picks?: Map<Writer, Book>;
}

@Entity
@Table("long_book")
@Immutable({ view: true })
export class LongBook {
  @Id id!: number;
  title!: string;
  @ManyToOne writer?: Writer;
}
