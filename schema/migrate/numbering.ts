import type { SqlWriter } from "../statements.js";
import type { MigrationDialect } from "./dialect.js";

/** `numberRows` for a database that gives each row an address, since two items of a collection may agree in every column. */
export function numberingBy(address: string, sql: SqlWriter): MigrationDialect["numberRows"] {
  return (table, column, owner, order) => {
    const [name, owners, items] = [
      sql.table(table),
      owner.map((each) => sql.name(each)),
      order.map((each) => sql.name(each)),
    ];
    const position = `row_number() OVER (PARTITION BY ${owners.join(", ")} ORDER BY ${[...items, address].join(", ")}) - 1`;
    return [
      `UPDATE ${name} SET ${sql.name(column)} = inlaid_position
FROM (SELECT ${address} AS inlaid_row, ${position} AS inlaid_position FROM ${name} WHERE ${owners[0]} IS NOT NULL) AS numbered
WHERE ${name}.${address} = inlaid_row`,
    ];
  };
}
