export class Product {
  id!: number;
  title!: string;
}

export class Supplier {
  id!: number;
}

export class Slot {
  aisle!: number;
  shelf!: number;
}

export class Depot {
  id!: number;
  stock!: Map<Product, string>;
  sourcing!: Map<Product, Supplier>;
  labels!: Map<Slot, string>;
  reorders!: Map<Product, Reorder>;
}

export class Reorder {
  id!: number;
  depot!: Depot;
}
