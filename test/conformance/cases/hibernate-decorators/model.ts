import { ColumnDefault, CreationTimestamp, Entity, Formula, Generated, Id, Immutable, ManyToOne, OnDelete, OneToMany, SQLRestriction, SoftDelete, UpdateTimestamp } from "inlaid";

@Entity @SoftDelete @SQLRestriction("id > 0")
export class Board {
  @Id id!: number;
  @ColumnDefault("'open'") @Generated state!: string;
  @Formula("upper(state)") shout!: string;
  @CreationTimestamp made!: Date;
  @UpdateTimestamp changed!: Date;
  @OneToMany({ mappedBy: "board" }) @OnDelete("CASCADE") cards!: Card[];
}

@Entity @Immutable
export class Card {
  @Id id!: number;
  @ManyToOne board!: Board;
  @ManyToOne @OnDelete("SET_NULL") origin!: Board;
  title!: string;
}
