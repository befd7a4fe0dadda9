import { checkKeys } from "../../util/check-options.js";
import { describeValue } from "../../util/describe-value.js";
import type { Catalog } from "../catalog.js";
import { shippedTables } from "../postgres/shipped-tables.js";
import { tableCatalog } from "../postgres/table-catalog.js";
import type { TableStore } from "../postgres/table-store.js";
import { overDrizzle, type Database, type DrizzleTransaction } from "./database.js";
import { ownTable, type OwnTableOptions } from "./own-table.js";

/**
 * A catalog in PostgreSQL or PGlite: in the tables of `graphql-granular-permissions/tables`, or in one of your own.
 * Throws a `TypeError` for a wrong database or option.
 *
 * @example
 * permissionsPlugin({ catalog: drizzleCatalog(db) });
 * permissionsPlugin({ catalog: drizzleCatalog(db, { schema: "auth" }) });
 * permissionsPlugin({ catalog: drizzleCatalog(db, { table: rights, name: rights.code }), stale: "keep" });
 */
export function drizzleCatalog(db: Database, options?: OwnTableOptions | { schema?: string | undefined }): Catalog {
  if (!isDatabase(db)) {
    throw new TypeError(
      `drizzleCatalog: expected a Drizzle database for PostgreSQL, as drizzle(client) returns, got ${describeValue(db)}.`,
    );
  }
  return tableCatalog(overDrizzle(db), storeFor(options));
}

function storeFor(
  options: Partial<OwnTableOptions> & { schema?: string | undefined } = {},
): TableStore<DrizzleTransaction> {
  checkKeys("drizzleCatalog", options, ["table", "name", "schema"]);
  if (!("table" in options || "name" in options)) return shippedTables("drizzleCatalog", options.schema);
  if (options.schema === undefined) return ownTable(options as OwnTableOptions);
  throw new TypeError('drizzleCatalog: leave out "schema" with a "table", which knows its own schema.');
}

function isDatabase(value: unknown): boolean {
  const candidate = value as Partial<Database> | null | undefined;
  return typeof candidate?.transaction === "function" && typeof candidate.execute === "function";
}
