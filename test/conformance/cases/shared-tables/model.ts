import { Entity, Id, JoinColumn, JoinTable, ManyToMany, ManyToOne, OneToMany, Table } from "inlaid";

@Entity @Table("DOC")
export class Doc {
  @Id id!: number;
  title!: string;
  body!: string;
}

@Entity @Table("DOC")
export class DocSummary {
  @Id id!: number;
  title!: string;
  digest!: string;
}

@Entity
export class Folder {
  @Id id!: number;
  @ManyToMany @JoinTable({ name: "FILING", joinColumns: { name: "FOLDER_ID" }, inverseJoinColumns: { name: "DOC_ID" } }) docs!: Set<Doc>;
  @ManyToOne @JoinColumn("UP_ID") up!: Folder;
  @OneToMany @JoinColumn("UP_ID") down!: Set<Folder>;
  @ManyToMany @JoinTable({ name: "ACCESS_RIGHT", joinColumns: { name: "F" }, inverseJoinColumns: { name: "C" } }) clerks!: Set<Clerk>;
}

@Entity
export class Clerk {
  @Id id!: number;
  @ManyToMany @JoinTable({ name: "ACCESS_RIGHT", joinColumns: { name: "C" }, inverseJoinColumns: { name: "F" } }) folders!: Set<Folder>;
}

@Entity @Table("FILING")
export class Filing {
  @Id id!: number;
  @ManyToOne folder!: Folder;
  @ManyToOne doc!: Doc;
  remark!: string;
}
