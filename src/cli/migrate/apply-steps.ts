import { selectRows } from "../../catalog/postgres/statements.js";
import { quoteName, type Pool, type Query } from "../../postgres/driver.js";
import { freezeLimit, HAS_PLPGSQL, LOCK_SPACE, waitIfAble } from "../../postgres/lock.js";
import { createSchema, statementsIn, type Step } from "./steps.js";

export interface Migrated {
  readonly schema: string;
  readonly applied: string[];
}

interface FoundTable {
  readonly name: string;
  readonly schema: string;
  readonly onPath: boolean;
  readonly columns: string[];
}

const WAIT_SECONDS = 60;
const FREEZE_LIMIT_SECONDS = 30;
/** No table has the id 0, so this is no store's lock. */
const LOCK = `select pg_advisory_xact_lock(${LOCK_SPACE}, 0)`;

// A new foreign key waits for the writers of the table that it points to, and later writers wait behind it.
const LIMITS = `select ${HAS_PLPGSQL}, ${freezeLimit(FREEZE_LIMIT_SECONDS)},
  set_config('lock_timeout', '20s', true), set_config('statement_timeout', '0', true)`;

const FIND_TABLES = `
  select relname as name, nspname as schema, pg_table_is_visible(t.oid) as "onPath",
    array(select attname from pg_attribute where attrelid = t.oid and not attisdropped) as columns
  from pg_class t join pg_namespace s on s.oid = relnamespace
  where relname::text in (select json_array_elements_text($1::text::json)) and relkind in ('r', 'p', 'v', 'f')
  order by nspname`;

/** Applies the steps whose tables are missing, all in one transaction, and after any other run has finished. */
export function applySteps(pool: Pool, steps: readonly Step[], given: string | undefined): Promise<Migrated> {
  return pool.transaction(async (query) => {
    await query(waitIfAble(await query(LIMITS), LOCK, WAIT_SECONDS));

    const names = steps.flatMap(({ tables }) => tables.map(({ name }) => name));
    const found = await selectRows<FoundTable>(query, FIND_TABLES, [JSON.stringify(names)]);
    const schema = given ?? (await defaultSchema(query, found));
    const existing = found.filter((table) => table.schema === schema);
    const pending = steps.filter((step) => !isApplied(step, existing));

    // Even with IF NOT EXISTS, creating it takes a privilege that the schema's owner may lack.
    const schemas = await query("select nspname::text from pg_namespace where nspname::text = $1", [schema]);
    if (schemas.length === 0) await query(createSchema(schema));
    for (const statement of pending.flatMap((step) => statementsIn(step, schema))) await query(statement);
    return { schema, applied: pending.map(({ name }) => name) };
  }, WAIT_SECONDS * 1000);
}

/** Where the stores would look. A second, empty set of tables could hide the first from them, so none is made unasked. */
async function defaultSchema(query: Query, found: readonly FoundTable[]): Promise<string> {
  const onPath = new Set(found.filter((table) => table.onPath).map((table) => table.schema));
  if (onPath.size === 1) return [...onPath][0] as string;
  if (found.length > 0) {
    const schemas = [...new Set(found.map((table) => quoteName(table.schema)))].join(" and ");
    throw new Error(`There are tables of this library in ${schemas}. Name the schema to migrate with --db-schema.`);
  }
  const current = (await query("select current_schema()::text"))[0]?.[0];
  if (typeof current === "string") return current;
  throw new Error("No schema on the search_path exists. Name one with --db-schema.");
}

/** Throws if the database holds something between "not applied" and "applied". */
function isApplied(step: Step, existing: readonly FoundTable[]): boolean {
  const missing: string[] = [];
  for (const { name, columns } of step.tables) {
    const table = existing.find((each) => each.name === name);
    if (table === undefined) missing.push(name);
    const lacking = table && columns.find((column) => !table.columns.includes(column));
    if (lacking !== undefined) {
      throw new Error(
        `The table ${name} has no column "${lacking}", so it is not the one that ${step.name} makes. ` +
          "Rename it, or name another schema with --db-schema.",
      );
    }
  }
  if (missing.length === 0) return true;
  if (missing.length === step.tables.length) return false;
  throw new Error(
    `Only some tables of ${step.name} exist. Restore ${missing.join(", ")} from a backup, or run the statements ` +
      "for them that --print shows.",
  );
}
