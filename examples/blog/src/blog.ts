// A blog's data layer. Whole objects go through the store, and counts, upserts and bulk changes through Kysely.
import { and, createStore, escapeLike, ilike, type Loaded, or, type Store, some, type Where } from "inlaid/store";
import type { Kysely } from "kysely";
import { type Database, entities } from "./database.js";
import { Article, Comment, User } from "./model.js";

export interface Draft {
  readonly slug: string;
  readonly title: string;
  readonly body: string;
  readonly tags: readonly string[];
}

/** Which articles to list. Users are given by their names. */
export interface Listing {
  readonly tag?: string;
  readonly author?: string;
  readonly favouritedBy?: string;
  /** Only the authors whom this user follows. */
  readonly followedBy?: string;
  /** Text to find in the title or the body, in any case. */
  readonly search?: string;
  readonly limit?: number;
  readonly offset?: number;
}

export interface Summary {
  readonly slug: string;
  readonly title: string;
  readonly author: string;
  readonly tags: string[];
  readonly favourites: number;
}

export interface Page {
  readonly articles: Summary[];
  /** How many there are on all pages. */
  readonly total: number;
}

export class NotFound extends Error {}

export class Blog {
  readonly #db: Kysely<Database>;
  readonly #store: Store<Database>;

  constructor(db: Kysely<Database>) {
    this.#db = db;
    this.#store = createStore(db, { entities, dialect: "postgres" });
  }

  register(username: string, bio: string | null = null): Promise<User> {
    return this.#store.create(User, { username, bio });
  }

  /** Loads no more of a collection than the one item, and `update` leaves the rest alone. */
  async setFollowing(follower: User, author: User, follows: boolean): Promise<void> {
    const user = found(await this.#store.find(User, follower.id, { include: { following: { where: author } } }));
    user.following = follows ? [author] : [];
    await this.#store.update(user);
  }

  async setFavourite(fan: User, slug: string, isFavourite: boolean): Promise<void> {
    const article = await this.article(slug);
    const user = found(await this.#store.find(User, fan.id, { include: { favourites: { where: { slug } } } }));
    user.favourites = isFavourite ? [article] : [];
    await this.#store.update(user);
  }

  publish(author: User, { tags: given, ...draft }: Draft): Promise<Article> {
    const tags = [...new Set(given)].map((name) => ({ name }));
    return this.#store.transaction(async (store, trx) => {
      // Two writers may be the first to use a tag at the same time.
      if (tags.length > 0) {
        await trx
          .insertInto("tags")
          .values(tags)
          .onConflict((conflict) => conflict.column("name").doNothing())
          .execute();
      }
      return store.create(Article, { ...draft, author, tags });
    });
  }

  async article(slug: string): Promise<Loaded<Article, { author: true; tags: true }>> {
    const [article] = await this.#store.findAll(Article, { where: { slug }, include: { author: true, tags: true } });
    return found(article);
  }

  async edit(slug: string, { title, body }: Pick<Draft, "title" | "body">): Promise<Article> {
    return this.#store.update(Object.assign(await this.article(slug), { title, body }));
  }

  async withdraw(slug: string): Promise<void> {
    await this.#store.remove(await this.article(slug));
  }

  async comment(author: User, slug: string, body: string): Promise<Comment> {
    return this.#store.create(Comment, { author, body, article: await this.article(slug) });
  }

  async comments(slug: string): Promise<{ author: string; body: string }[]> {
    const comments = await this.#store.findAll(Comment, {
      where: { article: { slug } },
      orderBy: { id: "asc" },
      include: { author: true },
    });
    return comments.map(({ author, body }) => ({ author: author.username, body }));
  }

  async removeCommentsOf({ id }: User): Promise<number> {
    const { numDeletedRows } = await this.#db
      .deleteFrom("comments")
      .where("author_id", "=", id)
      .executeTakeFirstOrThrow();
    return Number(numDeletedRows);
  }

  /** The newest articles come first. */
  async list(listing: Listing = {}): Promise<Page> {
    const where = filterFor(listing);
    const { limit = 20, offset = 0 } = listing;
    const articles = await this.#store.findAll(Article, {
      where,
      orderBy: { createdAt: "desc", id: "desc" },
      include: { author: true, tags: true },
      limit,
      offset,
    });
    const favourites = await this.#favouriteCounts(articles);
    return {
      total: await this.#store.count(Article, { where }),
      articles: articles.map(({ id, slug, title, author, tags }) => ({
        slug,
        title,
        author: author.username,
        tags: tags.map(({ name }) => name),
        favourites: favourites.get(id) ?? 0,
      })),
    };
  }

  async popularTags(limit = 10): Promise<string[]> {
    const rows = await this.#db
      .selectFrom("article_tags")
      .select("tag")
      .groupBy("tag")
      .orderBy((eb) => eb.fn.countAll(), "desc")
      .orderBy("tag")
      .limit(limit)
      .execute();
    return rows.map(({ tag }) => tag);
  }

  async #favouriteCounts(articles: readonly Article[]): Promise<Map<number, number>> {
    if (articles.length === 0) return new Map();
    const ids = articles.map(({ id }) => id);
    const rows = await this.#db
      .selectFrom("favourites")
      .select((eb) => ["article_id", eb.fn.countAll().as("count")])
      .where("article_id", "in", ids)
      .groupBy("article_id")
      .execute();
    return new Map(rows.map((row) => [row.article_id, Number(row.count)]));
  }
}

function filterFor({ tag, author, favouritedBy, followedBy, search }: Listing): Where<Article> {
  const conditions: Where<Article>[] = [];
  if (tag !== undefined) conditions.push({ tags: some({ name: tag }) });
  if (author !== undefined) conditions.push({ author: { username: author } });
  if (favouritedBy !== undefined) conditions.push({ fans: some({ username: favouritedBy }) });
  if (followedBy !== undefined) conditions.push({ author: { followers: some({ username: followedBy }) } });
  if (search !== undefined) {
    const text = ilike(`%${escapeLike(search)}%`);
    conditions.push(or({ title: text }, { body: text }));
  }
  return and(...conditions);
}

function found<T>(value: T | undefined): T {
  if (value === undefined) throw new NotFound();
  return value;
}
