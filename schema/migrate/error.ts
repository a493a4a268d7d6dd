/** A migration cannot be made or applied. The message says why and what to do, and `cause` is the database's error. */
export class MigrationError extends Error {
  override readonly name: string = "MigrationError";
}
