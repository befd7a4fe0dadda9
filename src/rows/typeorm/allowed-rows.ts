/* eslint-disable @typescript-eslint/no-explicit-any -- a type's name does not say what its entity is */
import { InstanceChecker, Repository, type FindOptionsWhere } from "typeorm";
import { checkKeys, isRecord } from "../../util/check-options.js";
import { describeValue } from "../../util/describe-value.js";
import { rowsOfType, type AllowedRows } from "../rows-of.js";
import type { InfoOrSchema } from "../condition-types.js";
import type { TypeormTable } from "./table.js";
import { toWhere, type Where } from "./to-where.js";

export interface RowsOptions<TEntity> {
  /** A `where` of your own, which the rows must meet too. An empty array matches no row. */
  readonly and?: FindOptionsWhere<TEntity> | readonly FindOptionsWhere<TEntity>[] | undefined;
}

/**
 * The `where` for the rows of a type that the caller may see, by all the rules on that type.
 *
 * Rejects with a `TypeError` if there is no such type, if the schema is not protected, or if the type has a policy that
 * is neither a row policy nor a `caller` policy. If `authorities` or a policy fails, rejects with the guard's denial.
 *
 * @example
 * const where = await allowedRows<Note>("Note", context, info, { and: { folderId } });
 * const [page, total] = await notes.findAndCount({ where, order: { id: "ASC" }, take: 20 });
 */
export async function allowedRows<TEntity = any>(
  typeName: string,
  context: unknown,
  info: InfoOrSchema,
  options: RowsOptions<NoInfer<TEntity>> = {},
): Promise<FindOptionsWhere<TEntity>[]> {
  return render("allowedRows", await rowsOfType("allowedRows", typeName, context, info, "typeorm"), options);
}

export function render<TEntity>(
  name: string,
  rows: AllowedRows<TypeormTable>,
  options: RowsOptions<TEntity>,
): FindOptionsWhere<TEntity>[] {
  checkVersion(name);
  checkKeys(name, options, ["and"]);
  const filters: unknown[] = options.and === undefined ? [{}] : [options.and].flat();
  for (const filter of filters) {
    if (isRecord(filter) && !InstanceChecker.isBrackets(filter) && !InstanceChecker.isFindOperator(filter)) continue;
    throw new TypeError(`${name}: expected "and" to be a where of find(), got ${describeValue(filter)}.`);
  }
  const plain = filters.map((filter) => ({ ...(filter as Where) }));
  return toWhere(rows, plain) as FindOptionsWhere<TEntity>[];
}

/** Older versions take an array for a list of ids in `update` and `delete`, and drop its other keys. */
export function checkVersion(name: string): void {
  if (!("deleteAll" in Repository.prototype)) throw new TypeError(`${name}: needs TypeORM 0.3.24 or later.`);
}
