import { clientOf, poolOf, SUPPORTED_DATABASES, type PostgresClient } from "../../postgres/drivers/driver-of.js";
import { checkKeys } from "../../util/check-options.js";
import { describeValue } from "../../util/describe-value.js";
import type { Catalog } from "../catalog.js";
import { shippedTables } from "./shipped-tables.js";
import { tableCatalog } from "./table-catalog.js";
import type { CatalogDatabase, Transaction } from "./table-store.js";
import { BEGIN_TIMEOUT_MS } from "./transaction.js";

/**
 * A catalog in the tables that `graphql-permissions migrate` makes, over a `Pool` of `pg`, a client of `postgres` or a
 * PGlite. Throws a `TypeError` for a wrong client or option.
 *
 * @example
 * permissionsPlugin({ catalog: postgresCatalog(pool, { schema: "auth" }) });
 */
export function postgresCatalog(client: PostgresClient, options: { schema?: string | undefined } = {}): Catalog {
  const own = clientOf(client) as object;
  const pool = poolOf(own);
  if (pool === undefined) {
    throw new TypeError(`postgresCatalog: expected ${SUPPORTED_DATABASES}, got ${describeValue(client)}.`);
  }
  checkKeys("postgresCatalog", options, ["schema"]);
  const database: CatalogDatabase<Transaction> = {
    client: own,
    isNested: false,
    transaction: (work) => pool.transaction((query) => work({ query }), BEGIN_TIMEOUT_MS),
  };
  return tableCatalog(database, shippedTables("postgresCatalog", options.schema));
}
