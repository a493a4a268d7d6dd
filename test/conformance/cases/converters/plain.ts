export class YesNo {
  convertToDatabaseColumn(value: boolean): string { return value ? "Y" : "N"; }
  convertToEntityAttribute(stored: string): boolean { return stored === "Y"; }
}

export class Money {
  cents = BigInt(0);
}

export class Cents {
  convertToDatabaseColumn(value: Money): bigint { return value.cents; }
  convertToEntityAttribute(cents: bigint): Money { return Object.assign(new Money(), { cents }); }
}

export class Terms {
  signed!: boolean;
  deposit!: Money;
}

export class Offer {
  id!: number;
  active!: boolean;
  price!: Money;
  terms!: Terms;
  votes!: boolean[];
  notes!: Map<boolean, string>;
}
