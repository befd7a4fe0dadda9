import { Connection } from "../../postgres/connection.js";
import { quoteName, schemaProblem } from "../../postgres/driver.js";
import { clientOf, driverOf, SUPPORTED_DATABASES } from "../../postgres/drivers/driver-of.js";
import { locateTables, type TableSet } from "../../postgres/locate-tables.js";
import { schemaInUrl } from "../../postgres/prisma-url.js";
import { steadyClock, type Timing } from "../../postgres/time.js";
import { warn } from "../../postgres/warn.js";
import { isRecord } from "../../util/check-options.js";
import { checkInteger } from "../ids.js";
import { invalid } from "../input.js";
import { RoleError } from "../role-error.js";
import type { CatalogSource } from "./catalog-names.js";

/** The options that the role store and the live rules have in common. */
export const STORE_KEYS = ["maxStalenessMs", "timeoutMs", "listen", "catalog", "schema"];

export interface Opened {
  readonly connection: Connection;
  readonly timing: Timing;
  readonly listen: boolean;
  /** Where the store's tables are. */
  readonly schema: string;
  readonly catalog: CatalogSource;
}

const DAY_MS = 86_400_000;

/** Checks a store's database and options, and finds its tables. */
export async function openConnection(
  caller: string,
  db: unknown,
  options: Record<string, unknown>,
  tables: TableSet,
): Promise<Opened> {
  const { maxStalenessMs = 5000, timeoutMs = 2000, listen = true, catalog } = options;
  if (typeof listen !== "boolean") throw invalid('The option "listen"', "a boolean", listen);
  if (catalog !== undefined && !(isRecord(catalog) && typeof catalog.list === "function")) {
    throw invalid('The option "catalog"', "a catalog, with a list() method", catalog);
  }
  const problem = schemaProblem(options.schema);
  if (problem !== undefined) throw new RoleError("INVALID_INPUT", `The option "schema" must be ${problem}.`);
  const schema = options.schema as string | undefined;
  const timing = {
    maxStalenessMs: checkInteger('The option "maxStalenessMs"', maxStalenessMs, 10, DAY_MS),
    timeoutMs: checkInteger('The option "timeoutMs"', timeoutMs, 1, DAY_MS),
    now: steadyClock(),
  };

  const driver = await driverOf(db);
  if (driver === undefined) throw invalid(`The database of ${caller}`, SUPPORTED_DATABASES, db);
  const connection = new Connection(driver, timing.timeoutMs);
  const table = `${schema === undefined ? "" : `${quoteName(schema)}.`}graphql_permissions`;
  const given = catalog as CatalogSource["own"];
  // The user's catalog may read through the same pool.
  const own = given && { list: () => connection.running.add(Promise.resolve(given.list())) };
  const home = await locateTables(connection.query, tables, schema);
  if (schema === undefined) warnOfUrlSchema(caller, db, home);
  return { connection, timing, listen, schema: home, catalog: { caller, table, own } };
}

function warnOfUrlSchema(caller: string, db: unknown, home: string): void {
  const named = schemaInUrl((clientOf(db) as { options?: { connectionString?: unknown } }).options?.connectionString);
  if (named === undefined || named === home) return;
  warn(
    `${caller} uses the tables in ${quoteName(home)}. Only Prisma reads the "?schema=" in the pool's URL. ` +
      'Pass the option "schema" to say which tables you mean.',
  );
}
