import { checkKeys, isRecord } from "../../util/check-options.js";
import { describeValue } from "../../util/describe-value.js";
import { rowsOfType, type AllowedRows } from "../rows-of.js";
import type { InfoOrSchema } from "../condition-types.js";
import type { PrismaTable } from "./table.js";
import { toWhere } from "./to-where.js";

export interface RowsOptions<TWhere> {
  /** A `where` of your own, which the rows must meet too. */
  readonly and?: TWhere | undefined;
}

// Prisma binds each value apart, and at most 32,766 in a query. The rest is left for the user's own.
const MAX_VALUES = 32_000;

/**
 * The `where` for the rows of a type that the caller may see, by all the rules on that type.
 *
 * Rejects with a `TypeError` if there is no such type, if the schema is not protected, if the type has a policy that is
 * neither a row policy nor a `caller` policy, or if Prisma cannot say the condition. If `authorities` or a policy fails,
 * rejects with the guard's denial.
 *
 * @example
 * const where = await allowedRows("Note", context, info, { and: { folderId } });
 * const page = await prisma.note.findMany({ where, orderBy: { id: "asc" }, take: 20 });
 */
export async function allowedRows<TWhere extends object = object>(
  typeName: string,
  context: unknown,
  info: InfoOrSchema,
  options: RowsOptions<TWhere> = {},
): Promise<TWhere> {
  return render("allowedRows", await rowsOfType("allowedRows", typeName, context, info, "prisma"), options);
}

export async function render<TWhere>(
  name: string,
  rows: AllowedRows<PrismaTable>,
  options: RowsOptions<TWhere>,
): Promise<TWhere> {
  checkKeys(name, options, ["and"]);
  const { and = {} } = options;
  if (!isRecord(and)) throw new TypeError(`${name}: expected "and" to be a where object, got ${describeValue(and)}.`);
  let count = 0;
  for (const { condition, table } of rows.conditions === "none" ? [] : rows.conditions) {
    for (const test of condition.alternatives.flat()) {
      if (test.isNull) continue;
      count += test.values.size;
      if (table.columns.get(test.key)?.type === "text") checkExact(name, table, test.key, await table.inexactColumns());
    }
  }
  if (count <= MAX_VALUES) return toWhere(rows, and) as TWhere;
  throw new RangeError(
    `${name}: the condition has ${count} values, and Prisma takes at most ${MAX_VALUES}. ` +
      `Test a column with fewer values, such as a team's id.`,
  );
}

function checkExact(name: string, table: PrismaTable, key: string, inexact: ReadonlySet<string>): void {
  if (!inexact.has(table.fields.get(key)?.columnName ?? key)) return;
  throw new TypeError(
    `${name}: Prisma cannot compare ${table.name}.${key} exactly, as the guard does. In the database it is ` +
      `case-blind, or not text. Test another column, or correct the field's native type.`,
  );
}
