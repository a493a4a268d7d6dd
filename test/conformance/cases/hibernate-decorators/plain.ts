import { ColumnDefault, CreationTimestamp, Formula, Generated, Immutable, OnDelete, SQLRestriction, SoftDelete, UpdateTimestamp } from "inlaid";

@SoftDelete @SQLRestriction("id > 0")
export class Board {
  id!: number;
  @ColumnDefault("'open'") @Generated state!: string;
  @Formula("upper(state)") shout!: string;
  @CreationTimestamp made!: Date;
  @UpdateTimestamp changed!: Date;
  @OnDelete("CASCADE") cards!: Card[];
}

@Immutable
export class Card {
  id!: number;
  board!: Board;
  @OnDelete("SET_NULL") origin!: Board;
  title!: string;
}
