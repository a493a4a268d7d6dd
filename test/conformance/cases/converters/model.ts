import { Column, Convert, Converter, ElementCollection, Embeddable, Embedded, Entity, Id } from "inlaid";

@Converter
export class YesNo {
  convertToDatabaseColumn(value: boolean): string { return value ? "Y" : "N"; }
  convertToEntityAttribute(stored: string): boolean { return stored === "Y"; }
}

export class Money {
  cents = BigInt(0);
}

@Converter({ autoApply: true })
export class Cents {
  convertToDatabaseColumn(value: Money): bigint { return value.cents; }
  convertToEntityAttribute(cents: bigint): Money { return Object.assign(new Money(), { cents }); }
}

@Embeddable
export class Terms {
  signed!: boolean;
  deposit!: Money;
}

@Entity
export class Offer {
  @Id id!: number;
  @Convert(YesNo) @Column({ length: 1 }) active!: boolean;
  price!: Money;
  @Embedded @Convert({ attributeName: "signed", converter: YesNo }) terms!: Terms;
  @ElementCollection @Convert(YesNo) votes!: boolean[];
  @ElementCollection @Convert({ attributeName: "key", converter: YesNo }) notes!: Map<boolean, string>;
}
