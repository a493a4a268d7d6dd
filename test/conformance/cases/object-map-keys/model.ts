import { AttributeOverride, CollectionTable, Column, ElementCollection, Embeddable, Entity, Id, JoinTable, ManyToMany, ManyToOne, MapKeyJoinColumn, OneToMany } from "inlaid";

@Entity
export class Product {
  @Id id!: number;
  title!: string;
}

@Entity
export class Supplier {
  @Id id!: number;
}

@Embeddable
export class Slot {
  @Column({ columnDefinition: "integer" }) aisle!: number;
  shelf!: number;
}

@Entity
export class Depot {
  @Id id!: number;
  @ElementCollection @CollectionTable("STOCK") @MapKeyJoinColumn("PRODUCT_ID") @Column("AMOUNT") stock!: Map<Product, string>;
  @ManyToMany @JoinTable({ name: "SOURCING", inverseJoinColumns: { name: "SUPPLIER_ID" } }) @MapKeyJoinColumn("PRODUCT_ID") sourcing!: Map<Product, Supplier>;
  @ElementCollection @CollectionTable("LABELS") @Column("LABEL") @AttributeOverride({ name: "key.shelf", column: { name: "SHELF_NR", columnDefinition: "integer" } }) labels!: Map<Slot, string>;
  @OneToMany({ mappedBy: "depot" }) @MapKeyJoinColumn("PRODUCT_ID") reorders!: Map<Product, Reorder>;
}

@Entity
export class Reorder {
  @Id id!: number;
  @ManyToOne depot!: Depot;
}
