import { Column, Entity, GeneratedValue, Id, ManyToOne, OneToMany } from "inlaid";
import { createStore, gt } from "inlaid/store";
import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";

@Entity
class Author {
  @Id @GeneratedValue @Column({ type: "int" }) id!: number;
  name!: string;
  email!: string;
}

@Entity
class Post {
  @Id @GeneratedValue @Column({ type: "int" }) id!: number;
  title!: string;
  body!: string;
  @Column({ type: "int" }) views!: number;
  score!: number;
  published!: boolean;
  @Column({ type: "timestamptz" }) created!: Date;
  @ManyToOne({ fetch: "LAZY" }) author?: Author;
  @OneToMany({ mappedBy: "post" }) comments?: Comment[];
}

@Entity
class Comment {
  @Id @GeneratedValue @Column({ type: "int" }) id!: number;
  text!: string;
  @ManyToOne({ fetch: "LAZY" }) post?: Post;
  @ManyToOne({ fetch: "LAZY" }) author?: Author;
}

export function open(connectionString) {
  const db = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString }) }) });
  const store = createStore(db, { entities: [Author, Post, Comment], dialect: "postgres" });
  return {
    find: (id) => store.find(Post, id),
    page: (views, offset) =>
      store.findAll(Post, {
        where: { published: true, views: gt(views) },
        orderBy: { created: "desc" },
        limit: 20,
        offset,
        include: { author: true, comments: { author: true } },
      }),
    insert: (values) => store.insert(values.map((each) => Object.assign(new Post(), each))),
    load: (limit) => store.findAll(Post, { limit }),
    update: (posts) => store.update(posts),
    all: () => store.findAll(Post),
  };
}
