import { quoteName, type Query } from "./driver.js";
import { warn } from "./warn.js";

export interface TableSet {
  /** For messages, as in "The role tables". */
  readonly title: string;
  /** The package's entry that exports them. */
  readonly entry: string;
  readonly names: readonly [string, ...string[]];
  /** Tables of a later migration, without which the store still opens. */
  readonly optional?: readonly string[];
}

interface FoundTable {
  readonly name: string;
  readonly schema: string;
  readonly onPath: boolean;
  readonly standby: boolean;
  readonly hidesRows: boolean;
  readonly writers: string[];
}

/** A database that is waking up gets longer at start-up than a caller would wait. */
export const OPENING_MS = 30_000;

// The roles are those that Supabase, Neon and PostgREST run their HTTP APIs' requests as. "public" is every role.
const FIND_TABLES = `
  select json_build_object(
    'name', relname, 'schema', nspname, 'onPath', pg_table_is_visible(t.oid), 'standby', pg_is_in_recovery(),
    'hidesRows', row_security_active(t.oid),
    'writers', array(
      select name from (
        select 'public'::name union all
        select rolname from pg_roles where rolname in ('anon', 'anonymous', 'authenticated', 'web_anon')) api(name)
      where name <> current_user and not relrowsecurity and has_schema_privilege(name, s.oid, 'usage')
        and (has_any_column_privilege(name, t.oid, 'insert, update') or has_table_privilege(name, t.oid, 'delete'))))::text
  from pg_class t join pg_namespace s on s.oid = relnamespace
  where relname = any(array(select json_array_elements_text($1::text::json)::name)) and relkind in ('r', 'p', 'v', 'f')
  order by nspname, relname`;

/**
 * Finds a store's tables in `schema`, or without one on the search path, and warns of what makes them unsafe. Returns
 * the schema's name, with which every connection reads the same tables whatever its own search path is.
 */
export async function locateTables(query: Query, tables: TableSet, schema: string | undefined): Promise<string> {
  const names = [...tables.names, ...(tables.optional ?? [])];
  const rows = await query(FIND_TABLES, [JSON.stringify(names)], { timeoutMs: OPENING_MS });
  const all = rows.map(([json]) => JSON.parse(json as string) as FoundTable);
  const first = all.filter(({ name }) => name === tables.names[0]);
  const home = schema ?? first.find(({ onPath }) => onPath)?.schema;
  const found = all.filter((table) => table.schema === home);
  if (home !== undefined && tables.names.every((name) => found.some((table) => table.name === name))) {
    for (const warning of warningsAbout(tables, found)) warn(warning);
    return home;
  }

  const elsewhere = first.map((table) => table.schema).filter((each) => each !== home);
  const where = schema === undefined ? "" : ` from the schema ${quoteName(schema)}`;
  const migrate = migrationCure(tables, schema);
  if (elsewhere[0] === undefined) throw new Error(`${tables.title} are missing${where}. ${migrate}`);
  throw new Error(
    `${tables.title} are missing${where || " from the search_path"}, but exist in ${quoteName(elsewhere[0])}. To use ` +
      `those, pass { schema: ${JSON.stringify(elsewhere[0])} }, or --db-schema on the command line. For new ones: ${migrate}`,
  );
}

/** How to make the tables, in `schema` if one is given. */
export function migrationCure({ entry }: TableSet, schema: string | undefined): string {
  const isDefault = schema === undefined || schema === "public";
  const declare = isDefault
    ? `Add \`export * from "${entry}"\` to your Drizzle schema`
    : `Export them from your Drizzle schema, made for that schema by the function in "${entry}"`;
  const flag = schema === undefined ? "" : ` --db-schema ${/^\w+$/.test(schema) ? schema : "<that schema>"}`;
  return (
    `${declare}, then run \`drizzle-kit generate\` and \`drizzle-kit migrate\`. ` +
    `Without Drizzle, run \`npx graphql-permissions migrate${flag}\`.`
  );
}

function* warningsAbout({ title }: TableSet, found: readonly FoundTable[]): Generator<string> {
  const list = (some: readonly FoundTable[]): string =>
    some.map(({ schema, name }) => `${quoteName(schema)}.${name}`).join(", ");
  if (found.some(({ standby }) => standby)) {
    yield (
      `${title} are read from a standby. It may lag by any time, so maxStalenessMs does not hold, and changes ` +
      "fail. Connect to the primary."
    );
  }
  const writable = found.filter(({ writers }) => writers.length > 0);
  if (writable.length > 0) {
    const writers = [...new Set(writable.flatMap((table) => table.writers))].join(", ");
    yield (
      `${title} can be written by ${writers}. Whoever reaches the database in that way, as through an HTTP API ` +
      `of its host, can change who is let in. Run: revoke all on ${list(writable)} from ${writers};`
    );
  }
  const filtered = found.filter(({ hidesRows }) => hidesRows);
  if (filtered.length > 0) {
    yield (
      `Row-level security applies to this connection on ${list(filtered)}. Rows that it hides do not count. ` +
      "Connect as the tables' owner, or make sure that a policy shows every row."
    );
  }
}
