// Drizzle gives plain objects, and no instances.
import { and, asc, desc, eq, getTableColumns, gt, relations, sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { boolean, doublePrecision, integer, pgTable, text, timestamp } from "drizzle-orm/pg-core";

const id = () => integer().primaryKey().generatedByDefaultAsIdentity();
const author = pgTable("author", { id: id(), name: text(), email: text() });
const post = pgTable("post", {
  id: id(),
  title: text(),
  body: text(),
  views: integer(),
  score: doublePrecision(),
  published: boolean(),
  created: timestamp({ withTimezone: true }),
  authorId: integer("author_id"),
});
const comment = pgTable("comment", {
  id: id(),
  text: text(),
  postId: integer("post_id"),
  authorId: integer("author_id"),
});
const schema = {
  author,
  post,
  comment,
  ofPost: relations(post, ({ one, many }) => ({
    author: one(author, { fields: [post.authorId], references: [author.id] }),
    comments: many(comment),
  })),
  ofComment: relations(comment, ({ one }) => ({
    post: one(post, { fields: [comment.postId], references: [post.id] }),
    author: one(author, { fields: [comment.authorId], references: [author.id] }),
  })),
};
const { authorId: _, ...columns } = getTableColumns(post);

export function open(url) {
  const db = drizzle(url, { schema });
  const inBatches = (items, write) =>
    db.transaction(async (inner) => {
      for (let start = 0; start < items.length; start += 1000) await write(inner, items.slice(start, start + 1000));
      return items;
    });
  return {
    find: async (wanted) => (await db.select(columns).from(post).where(eq(post.id, wanted)))[0],
    page: (views, offset) =>
      db.query.post.findMany({
        where: and(eq(post.published, true), gt(post.views, views)),
        orderBy: [desc(post.created), asc(post.id)],
        limit: 20,
        offset,
        with: { author: true, comments: { with: { author: true } } },
      }),
    insert: (values) =>
      inBatches(
        values.map((each) => ({ ...each })),
        async (inner, batch) => {
          const ids = await inner.insert(post).values(batch).returning({ id: post.id });
          for (const [index, each] of batch.entries()) each.id = ids[index].id;
        },
      ),
    load: (count) => db.select(columns).from(post).orderBy(post.id).limit(count),
    // Different values for many rows take some SQL, which is quicker than a statement for each.
    update: (posts) =>
      inBatches(posts, (inner, batch) => {
        const rows = sql.join(
          batch.map((each) => sql`(${each.id}::int, ${each.title})`),
          sql`, `,
        );
        return inner
          .update(post)
          .set({ title: sql`new.title` })
          .from(sql`(values ${rows}) as new (id, title)`)
          .where(sql`${post.id} = new.id`);
      }),
    all: () => db.select(columns).from(post),
  };
}
