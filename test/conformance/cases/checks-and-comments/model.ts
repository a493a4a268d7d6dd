import { Column, Entity, Id, JoinColumn, ManyToOne, Table } from "inlaid";

@Entity @Table({ comment: "What's for sale", check: { name: "cheaper_on_sale", constraint: "sale <= price" } })
export class Ticket {
  @Id id!: number;
  @Column({ precision: 6, scale: 2, check: { name: "not_free", constraint: "price > 0" }, comment: "In euros" }) price!: string;
  @Column({ precision: 6, scale: 2, options: "DEFAULT 1" }) sale!: string;
  @Column({ secondPrecision: 0 }) doors!: Date;
  @ManyToOne @JoinColumn({ comment: "Upgraded from", foreignKey: { options: "ON DELETE SET NULL" } }) former!: Ticket;
}
