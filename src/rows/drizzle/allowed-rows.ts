import { getTableName, is, isSQLWrapper, type SQL, type Table } from "drizzle-orm";
import { alias, PgTable } from "drizzle-orm/pg-core";
import { checkKeys } from "../../util/check-options.js";
import { describeValue } from "../../util/describe-value.js";
import { rowsOfType, type AllowedRows } from "../rows-of.js";
import type { InfoOrSchema } from "../condition-types.js";
import type { DrizzleTable } from "./table.js";
import { toSql } from "./to-sql.js";
import type { RowsOptions } from "./types.js";

const ORIGINAL_NAME = Symbol.for("drizzle:OriginalName");

/**
 * The SQL for the rows of a type that the caller may see, by all the rules on that type. For a caller who may see none,
 * it is `false`.
 *
 * Rejects with a `TypeError` if there is no such type, if the schema is not protected, or if the type has a policy that
 * is neither a row policy nor a `caller` policy. If `authorities` or a policy fails, rejects with the guard's denial.
 *
 * @example
 * const visible = await allowedRows("Note", context, info, { and: eq(notes.folderId, folderId) });
 * const page = await db.select().from(notes).where(visible).orderBy(notes.id).limit(20);
 */
export async function allowedRows(
  typeName: string,
  context: unknown,
  info: InfoOrSchema,
  options: RowsOptions = {},
): Promise<SQL> {
  return render("allowedRows", await rowsOfType("allowedRows", typeName, context, info, "drizzle"), options);
}

export function render(name: string, rows: AllowedRows<DrizzleTable>, options: RowsOptions): SQL {
  if (is(options, PgTable)) throw new TypeError(`${name}: expected options, got a table. Write { table }.`);
  if (isSQLWrapper(options)) throw new TypeError(`${name}: expected options, got SQL. Write { and }.`);
  checkKeys(name, options, ["and", "table"]);
  const { and, table } = options;
  if (and !== undefined && !isSQLWrapper(and)) {
    throw new TypeError(`${name}: expected "and" to be SQL, got ${describeValue(and)}.`);
  }
  return toSql(rows, table === undefined ? undefined : aliasOf(name, table, rows.tables), and);
}

function aliasOf(name: string, given: Table | string, tables: readonly DrizzleTable[]): Table | undefined {
  if (!is(given, PgTable) && (typeof given !== "string" || given === "")) {
    throw new TypeError(`${name}: expected "table" to be an alias or its name, got ${describeValue(given)}.`);
  }
  const first = tables[0]?.source;
  if (!is(first, PgTable)) return undefined;
  const aliased = typeof given === "string" ? alias(first, given) : given;
  const other = tables.find(({ source }) => originalNameOf(source) !== originalNameOf(aliased));
  if (other === undefined) return aliased;
  throw new TypeError(`${name}: "table" is not an alias of "${other.name}", which a row policy is about.`);
}

// Without the symbol, an alias has only its own name, and is refused.
function originalNameOf(table: Table): unknown {
  return (table as { [ORIGINAL_NAME]?: string })[ORIGINAL_NAME] ?? getTableName(table);
}
