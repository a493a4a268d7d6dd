import {
  Column,
  CreationTimestamp,
  Entity,
  GeneratedValue,
  Id,
  JoinTable,
  Lob,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OrderBy,
  Table,
  UpdateTimestamp,
} from "inlaid";

@Entity
@Table("users")
export class User {
  @Id @GeneratedValue @Column({ type: "int" }) id!: number;
  @Column({ unique: true }) username!: string;
  bio: string | null = null;

  @ManyToMany
  @JoinTable({ name: "follows", joinColumns: { name: "follower_id" }, inverseJoinColumns: { name: "followed_id" } })
  following?: User[];
  @ManyToMany({ mappedBy: "following" }) followers?: User[];

  @ManyToMany
  @JoinTable({ name: "favourites", joinColumns: { name: "user_id" }, inverseJoinColumns: { name: "article_id" } })
  favourites?: Article[];
}

@Entity
@Table("articles")
export class Article {
  @Id @GeneratedValue @Column({ type: "int" }) id!: number;
  @Column({ unique: true }) slug!: string;
  title!: string;
  @Lob body!: string;
  @CreationTimestamp @Column({ type: "timestamptz" }) createdAt!: Date;
  @UpdateTimestamp @Column({ type: "timestamptz" }) updatedAt!: Date;
  @ManyToOne({ optional: false, fetch: "LAZY" }) author?: User;

  @ManyToMany
  @JoinTable({ name: "article_tags", joinColumns: { name: "article_id" }, inverseJoinColumns: { name: "tag" } })
  tags?: Tag[];
  @OneToMany({ mappedBy: "article", cascade: "REMOVE" }) @OrderBy("id") comments?: Comment[];
  @ManyToMany({ mappedBy: "favourites" }) fans?: User[];
}

@Entity
@Table("tags")
export class Tag {
  @Id @Column({ length: 40 }) name!: string;
}

@Entity
@Table("comments")
export class Comment {
  @Id @GeneratedValue @Column({ type: "int" }) id!: number;
  @Lob body!: string;
  @CreationTimestamp @Column({ type: "timestamptz" }) createdAt!: Date;
  @ManyToOne({ optional: false, fetch: "LAZY" }) article?: Article;
  @ManyToOne({ optional: false, fetch: "LAZY" }) author?: User;
}
