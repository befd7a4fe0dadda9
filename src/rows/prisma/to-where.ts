// Prisma drops an `undefined`, and an empty object or list once it is nested. So nothing here is ever said by one.

import type { AllowedRows } from "../rows-of.js";
import type { ColumnTest } from "../read-condition.js";
import type { PrismaTable } from "./table.js";

export type Where = Record<string, unknown>;

/** The `where` for the allowed rows that also meet `filter`. */
export function toWhere({ conditions, tables: [table] }: AllowedRows<PrismaTable>, filter: Where): Where {
  const own: Where[] = [];
  if (conditions === "none") {
    own.push(noRow(table));
  } else if (conditions.length === 0) {
    if (table !== undefined) own.push({ [listableKey(table)]: { notIn: [] } });
  } else {
    for (const { condition, table } of conditions) {
      const alternatives = condition.alternatives.map((tests) => tests.map((test) => whereOf(test, table)));
      own.push(
        join(
          "OR",
          alternatives.map((tests) => join("AND", tests)),
        ),
      );
    }
  }
  // The filter's keys stay at the top. There `update` looks for a unique key, and `OR: []` still means no row.
  const where = { ...filter, AND: filter.AND === undefined ? own : own.concat(filter.AND as Where) };
  // Said twice, so that it outlasts a key that is set by hand.
  return conditions === "none" ? { ...where, OR: own } : where;
}

function join(operator: "AND" | "OR", operands: Where[]): Where {
  return operands.length === 1 ? (operands[0] as Where) : { [operator]: operands };
}

function noRow(table: PrismaTable | undefined): Where {
  return { [listableKey(table)]: { in: [] } };
}

/** A field that takes `in`. Without a table it is a guess, and Prisma refuses a wrong one. */
function listableKey(table: PrismaTable | undefined): string {
  for (const [key, { type }] of table?.columns ?? []) {
    if (type !== "opaque" && table?.fields.get(key)?.type !== "Boolean") return key;
  }
  return "id";
}

function whereOf(test: ColumnTest, table: PrismaTable): Where {
  const { key } = test;
  const isOptional = table.fields.get(key)?.isOptional === true;
  if (test.isNull) return isOptional ? { [key]: null } : noRow(table);
  // Compared with a null, SQL says neither yes nor no, and Prisma's `every` takes that for yes.
  const known = isOptional ? { not: null } : {};
  const values = [...test.values];
  if (values.length > 1 && typeof values[0] !== "boolean") return { [key]: { in: values, ...known } };
  return join(
    "OR",
    values.map((equals) => ({ [key]: { equals, ...known } })),
  );
}
