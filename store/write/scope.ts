// Transactions and savepoints, and what is put back in memory when one of them is rolled back.
import type { Kysely } from "kysely";
import type { StoreDialect } from "../dialects/dialect.js";
import { fail } from "../errors.js";
import { append } from "../groups.js";
import { memoryOf, remember, setMemory } from "../memory.js";
import type { Instance } from "../model/model.js";
import { type AnyDatabase, Session } from "../sql/session.js";

/** Ids that were reserved and not yet used: from `next` up to, but without, `end`. */
export interface Block {
  next: bigint;
  readonly end: bigint;
}

/** What the scopes of one transaction share. */
interface Line {
  /** Savepoints form a stack, so writes take turns. This settles when the last in line is done. */
  tail: Promise<unknown>;
  innermost: Scope;
  /** Set when the database ended the transaction by itself, after which a statement would commit at once. */
  lost?: { readonly cause: unknown };
}

const lines = new WeakMap<object, Line>();

/** SQLite's driver blocks the thread to wait for a lock, which another connection of that thread could never release. */
let lastSqliteWrite: Promise<unknown> | undefined;

/** Where a store's statements run: on the pool, in a transaction or under a savepoint. */
export class Scope {
  readonly db: Kysely<AnyDatabase>;
  readonly session: Session;
  /** False within a transaction that the store did not begin, whose rollback it would not see. */
  readonly seesRollback: boolean;
  readonly #parent: Scope | undefined;
  readonly #depth: number;
  readonly #undo: (() => void)[] = [];
  /** By generator. A block that a rollback gives back to the database must not outlive this scope. */
  readonly #blocks = new Map<string, Block[]>();

  static of(db: Kysely<AnyDatabase>, dialect: StoreDialect): Scope {
    return lines.get(db)?.innermost ?? new Scope(db, dialect, undefined);
  }

  private constructor(db: Kysely<AnyDatabase>, dialect: StoreDialect, parent: Scope | undefined) {
    this.db = db;
    this.session = parent?.db === db ? parent.session : new Session(db, dialect);
    this.seesRollback = parent?.seesRollback ?? !db.isTransaction;
    this.#parent = parent;
    this.#depth = parent ? parent.#depth + 1 : 0;
    if (db.isTransaction && !lines.has(db)) lines.set(db, { tail: Promise.resolve(), innermost: this });
  }

  /** Runs a write of the store's, all or nothing. */
  write(work: (scope: Scope) => Promise<void>): Promise<void> {
    const line = lines.get(this.db);
    if (!line) return this.session.dialect.blocksThread ? this.#writeAlone(work) : this.transaction(work);
    return inTurn(line, async () => {
      const inner = await this.#openSavepoint(line);
      return inner.#closeSavepoint(line, work(inner));
    });
  }

  /** The turn is taken once the connection is held, so that its holder waits for nothing else in this thread. */
  #writeAlone(work: (scope: Scope) => Promise<void>): Promise<void> {
    const written: Promise<void> = this.transaction(async (inner) => {
      const previous = lastSqliteWrite;
      lastSqliteWrite = Promise.resolve()
        .then(() => written)
        .catch(() => {});
      await previous;
      await work(inner);
    });
    return written;
  }

  /** Runs the user's code, all or nothing. Its writes take their own turns. */
  async transaction<Result>(work: (scope: Scope) => Promise<Result>): Promise<Result> {
    const line = lines.get(this.db);
    if (line) {
      const inner = await inTurn(line, () => this.#openSavepoint(line));
      const result = inner.#drained(work);
      await result.catch(() => {});
      return inTurn(line, () => inner.#closeSavepoint(line, result));
    }
    let inner: Scope | undefined;
    try {
      const result = await this.db.transaction().execute((trx) => {
        inner = new Scope(trx, this.session.dialect, this);
        return inner.#drained(work);
      });
      if (inner) inner.#keep();
      return result;
    } catch (error) {
      if (inner) inner.#revert();
      throw error;
    }
  }

  /** Waits for the writes that `work` started and left behind, as `Promise.all` does when one of them fails. */
  async #drained<Result>(work: (scope: Scope) => Promise<Result>): Promise<Result> {
    const line = lines.get(this.db) as Line;
    let result: Result;
    try {
      result = await work(this);
    } finally {
      for (let seen: unknown; seen !== line.tail; ) await (seen = line.tail);
    }
    if (line.lost) throw line.lost.cause;
    return result;
  }

  async #openSavepoint(line: Line): Promise<Scope> {
    if (line.lost) fail("the database has rolled this transaction back, so nothing more can be written in it.");
    if (line.innermost !== this)
      fail(
        "a transaction was used while one nested in it was open, or after it had ended. Use the store that the innermost callback was given.",
      );
    const inner = new Scope(this.db, this.session.dialect, this);
    await inner.#savepoint("savepoint");
    line.innermost = inner;
    return inner;
  }

  async #closeSavepoint<Result>(line: Line, work: Promise<Result>): Promise<Result> {
    try {
      const result = await work;
      await this.#savepoint("release savepoint");
      this.#keep();
      return result;
    } catch (cause) {
      this.#revert();
      try {
        await this.#savepoint("rollback to savepoint");
        await this.#savepoint("release savepoint");
      } catch {
        line.lost ??= { cause };
      }
      throw cause;
    } finally {
      line.innermost = this.#parent as Scope;
    }
  }

  #savepoint(command: string): Promise<unknown> {
    return this.session.run(() => `${command} inlaid_${this.#depth}`);
  }

  #keep(): void {
    const parent = this.#parent as Scope;
    for (const [generator, blocks] of this.#blocks) for (const block of blocks) parent.addBlock(generator, block);
    if (parent.#parent) for (const step of this.#undo) parent.#undo.push(step);
  }

  #revert(): void {
    for (const step of this.#undo.reverse()) {
      try {
        step();
      } catch {
        // An object can refuse its old value, by being frozen or in a setter. The rest must still be rolled back.
      }
    }
  }

  /** Sets a property of the user's, until this scope is rolled back. */
  assign(holder: Instance, name: string, value: unknown): void {
    const [previous, wasOwn] = [holder[name], Object.hasOwn(holder, name)];
    if (!Reflect.set(holder, name, value))
      fail(`${holder.constructor?.name}.${name} cannot be set, as it is read-only. Write a copy that is not frozen.`);
    this.#undo.push(() => {
      if (!wasOwn && Object.hasOwn(holder, name)) delete holder[name];
      else holder[name] = previous;
    });
  }

  /** Notes a fact about an object, until this scope is rolled back. */
  readonly remember: typeof remember = (object, name, value) => {
    const previous = memoryOf(object);
    remember(object, name, value);
    this.#undo.push(() => setMemory(object, previous));
  };

  addBlock(generator: string, block: Block): void {
    append(this.#blocks, generator, block);
  }

  /** An id that this scope or one around it has reserved, if there is one left. */
  takeId(generator: string): bigint | undefined {
    const outer = this.#parent?.takeId(generator);
    const blocks = this.#blocks.get(generator);
    const block = blocks?.[0];
    if (outer !== undefined || !block) return outer;
    if (block.next + 1n === block.end) blocks.shift();
    return block.next++;
  }
}

function inTurn<Result>(line: Line, work: () => Promise<Result>): Promise<Result> {
  const result = line.tail.then(work);
  line.tail = result.catch(() => {});
  return result;
}
