import { quoteName, schemaProblem, type Query } from "../../postgres/driver.js";
import type { CatalogEntry, StoredPermission } from "../catalog.js";
import { referencedNames } from "./referenced-names.js";
import { batches, selectRows } from "./statements.js";
import type { TableStore } from "./table-store.js";

const BATCH_SIZE = 20_000;
/** A whole list is one parameter, since a statement takes at most 65,535 of them. */
const IS_NAMED = "name in (select json_array_elements_text($1::text::json))";

interface Tables {
  readonly permissions: string;
  readonly usages: string;
}

/** The tables of `graphql-granular-permissions/tables`, in `schema` or else on the search path. */
export function shippedTables(caller: string, schema: string | undefined): TableStore {
  const problem = schemaProblem(schema);
  if (problem !== undefined) throw new TypeError(`${caller}: expected "schema" to be ${problem}.`);
  const prefix = schema === undefined ? "" : `${quoteName(schema)}.`;
  const tables = { permissions: `${prefix}"graphql_permissions"`, usages: `${prefix}"graphql_permission_usages"` };
  return {
    table: tables.permissions,
    namesOnly: false,
    list: async ({ query }) => (await selectPermissions(query, tables)).map(entryOf),
    open: ({ query }) => ({
      read: () => read(query, tables),
      async save(changed) {
        for (const batch of batches(changed, BATCH_SIZE)) await save(query, tables, batch);
      },
      async remove(names) {
        await query(`delete from ${tables.permissions} where ${IS_NAMED}`, [JSON.stringify(names)]);
      },
      referenced: (names) => referenced(query, tables, names),
    }),
  };
}

interface Row {
  name: string;
  description: string | null;
  created_at: string;
  retired_at: string | null;
}

function selectPermissions(query: Query, { permissions }: Tables): Promise<Row[]> {
  return selectRows<Row>(query, `select name, description, created_at, retired_at from ${permissions}`);
}

function entryOf({ name, description, retired_at }: Row): CatalogEntry {
  return { name, description, retiredAt: retired_at === null ? null : new Date(retired_at) };
}

async function read(query: Query, tables: Tables): Promise<StoredPermission[]> {
  const stored = new Map<string, StoredPermission>();
  for (const row of await selectPermissions(query, tables)) {
    stored.set(row.name, { ...entryOf(row), createdAt: new Date(row.created_at), usages: [] });
  }

  const rows = await selectRows<StoredPermission["usages"][number] & { permission: string }>(
    query,
    `select permission, service, description, coordinates from ${tables.usages}`,
  );
  for (const { permission, ...usage } of rows) stored.get(permission)?.usages.push(usage);
  return [...stored.values()];
}

/** Leaves alone the rows that are already right, such as other services' usages. */
async function save(query: Query, { permissions, usages }: Tables, changed: StoredPermission[]): Promise<void> {
  const entries = changed.map(({ name, description, retiredAt }) => ({ name, description, retired_at: retiredAt }));
  await query(
    `insert into ${permissions} as stored (name, description, retired_at)
     select * from json_to_recordset($1::text::json) given(name text, description text, retired_at timestamptz)
     on conflict (name) do update set description = excluded.description, retired_at = excluded.retired_at
     where (stored.description, stored.retired_at) is distinct from (excluded.description, excluded.retired_at)`,
    [JSON.stringify(entries)],
  );

  const services = changed.map(({ name, usages }) => ({ name, services: usages.map(({ service }) => service) }));
  await query(
    `delete from ${usages} stored
     using json_to_recordset($1::text::json) given(name text, services text[])
     where stored.permission = given.name and stored.service <> all (given.services)`,
    [JSON.stringify(services)],
  );

  const rows = changed.flatMap(({ name, usages }) => usages.map((usage) => ({ permission: name, ...usage })));
  await query(
    `insert into ${usages} as stored (permission, service, description, coordinates)
     select * from json_to_recordset($1::text::json)
       given(permission text, service text, description text, coordinates text[])
     on conflict (permission, service) do update
     set description = excluded.description, coordinates = excluded.coordinates
     where (stored.description, stored.coordinates) is distinct from (excluded.description, excluded.coordinates)`,
    [JSON.stringify(rows)],
  );
}

function referenced(query: Query, { permissions, usages }: Tables, names: string[]): Promise<string[]> {
  async function namesWhere(clause: string): Promise<string[]> {
    const text = `select name from ${permissions} where ${IS_NAMED} and ${clause}`;
    return (await selectRows<{ name: string }>(query, text, [JSON.stringify(names)])).map(({ name }) => name);
  }
  return referencedNames(query, { table: permissions, ignored: usages, namesWhere });
}
