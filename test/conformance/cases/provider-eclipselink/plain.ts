export class Vehicle {
  id!: number;
  plates!: string[];
  specs!: Map<string, string>;
  permits!: Map<Driver, string>;
  shifts!: Map<string, Driver>;
}

export class Truck extends Vehicle {
  cargo!: string;
}

export class Driver {
  id!: number;
}
