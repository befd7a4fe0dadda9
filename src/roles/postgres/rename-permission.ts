import { compareText } from "../../util/compare-text.js";
import type { ChangeOf, Effect } from "../change.js";
import { grantsMatching } from "../grant-sources.js";
import { checkInCatalog } from "./catalog-names.js";
import { editDetails } from "./history.js";
import type { Locked } from "./locked.js";
import { requireWritable } from "./optional-tables.js";
import { arrayOf } from "./sql.js";
import { readsOptional } from "./tables.js";

/** A role whose wildcard covers the new name gets no grant of it, which would outlast that wildcard's revocation. */
export async function renamePermission(
  locked: Locked,
  { permission, name }: ChangeOf<"renamePermission">,
): Promise<Effect[]> {
  const { query, tables, catalog } = locked;
  await checkInCatalog(query, [name], catalog);
  const matching = [arrayOf(grantsMatching(permission)), arrayOf(grantsMatching(name))];
  const lacking = (table: string, key: string): string =>
    `select ${key} from ${table} where permission = any($1::text[])
     except select ${key} from ${table} where permission = any($2::text[])`;
  const grantIn = async (table: string, key: string): Promise<string[][]> => {
    const rows = await query(
      `insert into ${table} (${key}, permission) select *, $3 from (${lacking(table, key)}) lacking
       on conflict do nothing returning ${key}`,
      [...matching, name],
    );
    return (rows as string[][]).sort((left, right) => compareText(left.join("\0"), right.join("\0")));
  };

  const granted = await grantIn(tables.grants, "role");
  const tenantsNeedIt = readsOptional(tables)
    ? (await query(`${lacking(tables.ownGrants, "role, tenant")} limit 1`, matching)).length > 0
    : tables.access === "unreadable" && (await wasGrantedByTenant(locked, permission, name));
  if (tenantsNeedIt) {
    requireWritable(locked);
    for (const row of await grantIn(tables.ownGrants, "role, tenant")) granted.push(row);
  }
  const details = editDetails({ previousName: permission });
  return granted.map(([role, tenant]) => ({
    action: "grant",
    role: role as string,
    permission: name,
    details,
    ...(tenant !== undefined && { tenant, ownRole: true }),
  }));
}

/** Whether the history shows a tenant's role that may need the new name, for a user who cannot read those roles. */
async function wasGrantedByTenant({ query, tables }: Locked, permission: string, name: string): Promise<boolean> {
  if ((await query("select 'may' where has_table_privilege($1::text, 'select')", [tables.history])).length === 0)
    return false;
  const covering = grantsMatching(name);
  const rows = await query(
    `select id::text from ${tables.history} where subject is null and details -> 'marks' -> 'ownRole' is not null
       and (permission = any($1::text[]) or details -> 'grants' ?| $1::text[]) limit 1`,
    [arrayOf(grantsMatching(permission).filter((grant) => !covering.includes(grant)))],
  );
  return rows.length > 0;
}
