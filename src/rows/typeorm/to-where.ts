import { And, Equal, InstanceChecker, Raw, type FindOperator } from "typeorm";
import type { AllowedRows } from "../rows-of.js";
import { isPlainObject, type ColumnTest } from "../read-condition.js";
import { isOwnColumn, type TypeormTable } from "./table.js";

export type Where = Record<string, unknown>;

interface TestOn {
  readonly test: ColumnTest;
  readonly table: TypeormTable;
}

/**
 * The alternatives for the allowed rows that also meet one of `filters`. It is never empty, which TypeORM reads as every
 * row. It is an array even for one alternative, so that spreading it into an object fails and overwrites no key.
 */
export function toWhere({ conditions, tables }: AllowedRows<TypeormTable>, given: readonly Where[]): Where[] {
  const [table] = tables;
  // Each column says it, so that it outlasts a key that is set by hand. Without a table, TypeORM refuses a wrong guess.
  if (conditions === "none" || given.length === 0) return [constant(table ? keysOf(table) : ["id"], "0=1")];
  const filters = given.map((filter) => enclosed(filter) as Where);
  if (conditions.length === 0) {
    // TypeORM refuses to update or delete by `{}` and by "1=1", and skips `{}` among alternatives.
    const always = table ? constant(keysOf(table).slice(0, 1), "0=0") : {};
    return filters.map((filter) => (Object.keys(filter).length === 0 ? always : filter));
  }
  // A `where` has no AND of ORs, so they are multiplied out.
  let alternatives: TestOn[][] = [[]];
  for (const { condition, table } of conditions) {
    const own = condition.alternatives.map((tests) => tests.map((test) => ({ test, table })));
    alternatives = alternatives.flatMap((before) => own.map((tests) => [...before, ...tests]));
  }
  return filters.flatMap((filter) => alternatives.map((tests) => tests.reduce(withTest, filter)));
}

function keysOf({ metadata }: TypeormTable): string[] {
  const keys = metadata.columns.filter((column) => isOwnColumn(column) && !column.transformer);
  return keys.length > 0 ? keys.map(({ propertyName }) => propertyName) : ["id"];
}

function constant(keys: readonly string[], sql: string): Where {
  return Object.fromEntries(keys.map((key) => [key, Raw(() => sql)]));
}

/** Outside `find`, TypeORM puts no parentheses around raw SQL, so that an OR in it would escape. */
function enclosed(value: unknown): unknown {
  if (InstanceChecker.isFindOperator(value)) {
    if (value.type !== "raw") return value;
    const { getSql } = value;
    return getSql
      ? Raw((path) => `(${getSql(path)})`, value.objectLiteralParameters ?? {})
      : Raw((path) => `(${path} = ${String(value.value)})`);
  }
  if (Array.isArray(value)) return value.map(enclosed);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, enclosed(each)]));
}

function withTest(where: Where, { test, table }: TestOn): Where {
  const key = keyFor(test.key, table, where);
  const operator = operatorOf(test, key, table.columns.get(test.key)?.type === "text");
  const earlier = where[key];
  if (earlier === undefined) return { ...where, [key]: operator };
  if (earlier === null) throw new TypeError(`"and" has null for "${key}". Write IsNull(), or leave the key out.`);
  return { ...where, [key]: And(InstanceChecker.isFindOperator(earlier) ? earlier : Equal(earlier), operator) };
}

/** Outside `find`, `owner: { id }` replaces what `ownerId` is given. Another column then has to carry its test. */
function keyFor(key: string, table: TypeormTable, where: Where): string {
  const isFree = (each: string): boolean => {
    const relation = table.metadata.findColumnWithPropertyPathStrict(each)?.relationMetadata;
    return relation === undefined || where[relation.propertyName] === undefined;
  };
  const free = isFree(key) ? key : keysOf(table).find(isFree);
  if (free !== undefined) return free;
  throw new TypeError(`"and" names the relation of the column "${key}". Filter by that column instead.`);
}

function operatorOf(test: ColumnTest, key: string, isText: boolean): FindOperator<unknown> {
  const columnAt = (path: string): string => path.slice(0, -key.length) + test.key;
  if (test.isNull) return Raw((path) => `${columnAt(path)} IS NULL`);
  // All the parameters of a query share their names, and it may hold several conditions.
  const name = `allowed_${crypto.randomUUID().replaceAll("-", "")}`;
  const values = [...test.values].map(String);
  // This compares exactly, even in a citext column or under a case-blind collation. TypeORM would take `::text` for a
  // parameter, and a bare `text` for a property.
  const bound = (type: string): string =>
    isText ? `CAST(:${name} AS pg_catalog.${type}) COLLATE "default"` : `:${name}`;
  if (values.length === 1) return Raw((path) => `${columnAt(path)} = ${bound("text")}`, { [name]: values[0] });
  return Raw((path) => `${columnAt(path)} = ANY(${bound("text[]")})`, { [name]: values });
}
