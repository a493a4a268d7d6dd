// Compiled beside model.ts and never run. A line under @ts-expect-error must be an error.
import type { EntityClass } from "inlaid";
import {
  and,
  between,
  type EntityValues,
  type FindAllOptions,
  gt,
  type Include,
  ilike,
  type Loaded,
  like,
  lt,
  type Match,
  none,
  not,
  type Ordering,
  or,
  type Store,
  some,
  type Where,
} from "inlaid/store";
import { Book, Money, Review, Shop, Writer } from "./model.js";

export const recent = and({ pages: gt(1) }, or({ title: like("a%") }, { writer: null }));

export async function filters(store: Store, writer: Writer, text: string | undefined): Promise<void> {
  await store.findAll(Book, { where: { pages: between(1, 2), published: lt(new Date()), state: gt("draft") } });
  await store.findAll(Book, {
    where: { state: not(["draft", null]), title: or(like("a"), "b"), price: gt(new Money(1)) },
  });
  await store.findAll(Book, { where: { writer: { mentor: { name: ilike("a"), place: { floor: gt(1) } } } } });
  await store.findAll(Book, { where: { writer: not(writer), words: some(like("a%")), reviews: none() } });
  await store.findAll(Writer, {
    where: { books: and(some({ reviews: some({ by: writer }) }), none({ pages: null })) },
  });
  await store.count(Book, {
    where: or({ state: "draft" }, not({ pages: gt(1) }), (eb, column) => eb(column("pages"), ">", 1)),
  });
  await store.count(Book, { where: recent });
  await store.count(Shop, { where: { royalties: some(gt(1)), picks: some({ title: "a" }) } });
  await store.findAll(Book, { orderBy: [{ writer: { mentor: { name: "asc" } } }, { sides: "desc" }] });
  const conditions: Where<Book>[] = [];
  if (text) conditions.push({ title: like(text) }, or({ state: "draft" }, { reviews: some({ stars: 1 }) }));
  await store.findAll(Book, { where: and(...conditions) });

  // @ts-expect-error: a string is no number
  await store.findAll(Book, { where: { pages: gt("1") } });
  // @ts-expect-error: no such state
  await store.findAll(Book, { where: { state: gt("lost") } });
  // @ts-expect-error: nothing is less than NULL
  await store.findAll(Book, { where: { pages: lt(null) } });
  // @ts-expect-error: a number has no pattern
  await store.findAll(Book, { where: { pages: like("1%") } });
  // @ts-expect-error: a string is no number
  await store.findAll(Book, { where: { pages: not("1") } });
  // @ts-expect-error: an object is no operator
  await store.findAll(Book, { where: { pages: { gt: 1 } } });
  // @ts-expect-error: no such property of the target
  await store.findAll(Book, { where: { writer: { name: "a", nam: "a" } } });
  // @ts-expect-error: no such property, inside logic
  await store.findAll(Book, { where: or({ title: "a" }, { title: "a", titel: "a" }) });
  // @ts-expect-error: no such property of an item
  await store.findAll(Book, { where: { reviews: some({ stars: 1, star: 1 }) } });
  // @ts-expect-error: an item has another type
  await store.findAll(Book, { where: { title: "a", words: some(1) } });
  // @ts-expect-error: a collection takes some or none
  await store.findAll(Book, { where: { reviews: { stars: 1 } } });
  // @ts-expect-error: one entity is no collection
  await store.findAll(Book, { where: { writer: some({ name: "a" }) } });
  // @ts-expect-error: an entity cannot be compared
  await store.findAll(Book, { where: gt(1) });
  // @ts-expect-error: those are conditions on another class
  await store.findAll(Review, { where: recent });
  // @ts-expect-error: a collection gives no order
  await store.findAll(Book, { orderBy: { reviews: { stars: "asc" } } });
}

export async function results(store: Store, flag: boolean): Promise<unknown[]> {
  const books = await store.findAll(Book, {
    where: or({ title: "a" }, (eb, column) => eb(column("pages"), ">", 1)),
    include: {
      writer: { mentor: true, books: { words: true } },
      reviews: { where: or({ stars: gt(1) }, { by: null }), orderBy: { by: { name: "asc" } }, by: true },
      words: { where: like("a%"), orderBy: "desc" },
      shelves: flag,
      stock: false,
    },
  });
  const all: unknown[] = [];
  for (const book of books) {
    all.push(
      book.writer.name,
      book.words.length,
      book.reviews.map((review) => review.by.name),
    );
    for (const other of book.writer.books) all.push(other.words.length);
    book.reviews.push(new Review());
    book.reviews = book.reviews.filter(({ stars }) => stars > 1);
    // @ts-expect-error: it may be null
    all.push(book.writer.mentor.name);
    // @ts-expect-error: it may not have been included
    all.push(book.shelves.length);
    // @ts-expect-error: it was not included
    all.push(book.stock.length);
    // @ts-expect-error: nor was this, further down
    all.push(book.reviews.map((review) => review.book.title));
  }
  const shop = await store.find(Shop, 1, { include: { picks: { writer: true } } });
  for (const book of shop?.picks.values() ?? []) all.push(book.writer.name);
  for await (const book of store.stream(Book, { include: { words: true }, batchSize: 5 })) all.push(book.words.length);
  const named: Loaded<Book, { writer: true }>[] = books;
  const plain: Book[] = named;
  const withFunction = await store.find(Book, 1, { include: { reviews: { where: (eb) => eb("stars", ">", 1) } } });
  all.push(withFunction?.reviews.length);

  // @ts-expect-error: no such relation, beside one that exists
  await store.findAll(Book, { include: { writer: true, writter: true } });
  // @ts-expect-error: the same, further down
  await store.findAll(Book, { include: { reviews: { by: true, bye: true } } });
  // @ts-expect-error: no such property of an item
  await store.findAll(Book, { include: { reviews: { where: { star: 1 } } } });
  // @ts-expect-error: only a collection is filtered
  await store.findAll(Book, { include: { writer: { where: { name: "a" } } } });
  return [all, plain];
}

export async function inPlace(store: Store): Promise<Loaded<Book, { writer: true }>[]> {
  // What a call is assigned to says nothing of what it loads.
  const [{ words }] = await store.findAll(Book, { include: { words: true } });
  // @ts-expect-error: nothing was included
  if (words.length > 0) return store.findAll(Book);
  return store.findAll(Book, { include: { writer: true, words: true } });
}

export async function creation(store: Store, writer: Writer): Promise<Book> {
  await store.create(Writer, { name: "a", mentor: null, place: { city: "b" }, books: [{ title: "c" }, new Book()] });
  const values: EntityValues<Writer> = { name: "a" };
  await store.create(Writer, values);
  // @ts-expect-error: no such property
  await store.create(Writer, { name: "a", nam: "a" });
  // @ts-expect-error: no such embedded property
  await store.create(Writer, { place: { town: "a" } });
  // @ts-expect-error: a number is no string
  await store.create(Writer, { name: 1 });
  // @ts-expect-error: a method is no property
  await store.create(Writer, { loaded() {} });
  return store.create(Book, { title: "a", state: "draft", price: new Money(1), writer, extra: { note: "a" } });
}

// What programs did before results told what is loaded, and before there were operators.
export function all<T extends object>(store: Store, type: EntityClass<T>, options?: FindAllOptions<T>): Promise<T[]> {
  return store.findAll(type, options);
}

export function one<T extends object>(store: Store, type: EntityClass<T>, include: Include<T>): Promise<T | undefined> {
  return store.find(type, 1, { include });
}

export function matching<T extends object>(store: Store, type: EntityClass<T>, where: Match<T>): Promise<T[]> {
  return store.findAll<T>(type, { where });
}

export async function earlier(store: Store, example: Partial<Book>, include: Include<Book>): Promise<Book[]> {
  let books = await store.findAll(Book, { where: example, include });
  books = await store.findAll(Book);
  books.push(new Book());
  const book: Book | undefined = await store.find(Book, 1, { include: { writer: true } });
  if (book) book.writer = undefined;
  for (const each of await store.findAll(Book, { include: { reviews: true } })) each.reviews = [new Review()];
  return books;
}

export class Repository<T extends object> {
  constructor(
    readonly store: Store,
    readonly type: EntityClass<T>,
  ) {}

  page(where: Where<T>, orderBy: Ordering<T>, include?: Include<T>): Promise<[T[], number]> {
    return Promise.all([
      this.store.findAll(this.type, { where, orderBy, include }),
      this.store.count(this.type, { where }),
    ]);
  }
}
