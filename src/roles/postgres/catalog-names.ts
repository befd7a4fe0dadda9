import { isMissingTable, type Query, type Row } from "../../postgres/driver.js";
import { withTimeout } from "../../postgres/time.js";
import { didYouMean } from "../../util/near-match.js";
import { quote } from "../input.js";
import { RoleError } from "../role-error.js";
import type { RoleStoreOptions } from "../store-types.js";
import { prefixOf } from "../wildcards.js";

/** Where a store finds the catalog: in the user's own, or else in the shipped table. */
export interface CatalogSource {
  /** The function whose option it is. */
  readonly caller: string;
  readonly table: string;
  readonly own: RoleStoreOptions["catalog"];
}

/** Every name in the catalog. Retired ones count, since an older release that is still running may require them. */
export async function catalogNames(query: Query, catalog: CatalogSource): Promise<string[]> {
  if (catalog.own !== undefined) return (await catalog.own.list()).map(({ name }) => name);
  return namesIn(catalog, query(`select name from ${catalog.table}`));
}

/** Reads the user's own catalog before a transaction begins, since it may need the very connection which that takes. */
export async function withOwnNames(catalog: CatalogSource, waitMs: number): Promise<CatalogSource> {
  if (catalog.own === undefined) return catalog;
  const entries = await withTimeout(waitMs, Promise.resolve(catalog.own.list()));
  return { ...catalog, own: { list: () => Promise.resolve(entries) } };
}

/** Refuses a name that is not in the catalog. Wildcards are not checked. */
export async function checkInCatalog(query: Query, grants: readonly string[], catalog: CatalogSource): Promise<void> {
  const exact = grants.filter((grant) => prefixOf(grant) === undefined);
  if (exact.length === 0) return;
  const find = `select name from ${catalog.table} where name = any(array(select json_array_elements_text($1::text::json)))`;
  const names = catalog.own ? catalogNames(query, catalog) : namesIn(catalog, query(find, [JSON.stringify(exact)]));
  const known = new Set(await names);
  const unknown = exact.find((grant) => !known.has(grant));
  if (unknown === undefined) return;
  const hint =
    didYouMean(unknown, catalog.own ? known : await namesAround(query, catalog.table, unknown)) ||
    " A permission can be used once a schema that declares it has been synced to the catalog." +
      (catalog.own ? "" : ` ${ownCatalogHint(catalog)}`);
  throw new RoleError("UNKNOWN_PERMISSION", `The catalog has no permission ${quote(unknown)}.${hint}`);
}

/** The names of a table that sort near `name`: enough to suggest one, and quick however many there are. */
export async function namesAround(query: Query, table: string, name: string): Promise<string[]> {
  const side = (condition: string): string => `(select name from ${table} where name ${condition} limit 500)`;
  const rows = await query(`${side("< $1 order by name desc")} union all ${side("> $1 order by name")}`, [name]);
  return rows.map(([each]) => each as string);
}

function ownCatalogHint({ caller }: CatalogSource): string {
  return `If your catalog is not in graphql_permissions, pass it to ${caller} as the "catalog" option.`;
}

async function namesIn(catalog: CatalogSource, rows: Promise<Row[]>): Promise<string[]> {
  try {
    return (await rows).map(([name]) => name as string);
  } catch (cause) {
    if (!isMissingTable(cause)) throw cause;
    throw new Error(
      `The catalog's table is missing. ${ownCatalogHint(catalog)} Otherwise add ` +
        '`export * from "graphql-granular-permissions/tables"` to your Drizzle schema and migrate, or without Drizzle ' +
        "run `npx graphql-permissions migrate`.",
      { cause },
    );
  }
}
