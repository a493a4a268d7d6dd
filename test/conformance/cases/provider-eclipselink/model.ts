import { ElementCollection, Entity, GeneratedValue, Id, Inheritance, ManyToMany, TableGenerator } from "inlaid";

@Entity @Inheritance("JOINED")
export class Vehicle {
  @Id @GeneratedValue id!: number;
  @ElementCollection plates!: string[];
  @ElementCollection specs!: Map<string, string>;
  @ElementCollection permits!: Map<Driver, string>;
  @ManyToMany shifts!: Map<string, Driver>;
}

@Entity
export class Truck extends Vehicle {
  cargo!: string;
}

@Entity @Inheritance
export class Driver {
  @Id @TableGenerator("drivers") @GeneratedValue({ strategy: "TABLE", generator: "drivers" }) id!: number;
}
