/* eslint-disable @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named */
import type { FindOptionsWhere, ObjectLiteral, Repository } from "typeorm";
import { describeValue } from "../../util/describe-value.js";
import { rowsOfPolicy } from "../rows-of.js";
import { makeRowPolicy } from "../make-policy.js";
import type { ConditionFunction, ConditionOf, InfoOrSchema, KnownColumns, ObjectPolicy } from "../condition-types.js";
import { checkVersion, render, type RowsOptions } from "./allowed-rows.js";
import { readTable } from "./table.js";

/** `true`, `false`, an object whose columns must all match, or an array of conditions of which one must. */
export type RowCondition<TEntity> = ConditionOf<TEntity>;

/** An `object` policy that can also be said as a `where`. */
export interface RowPolicy<TEntity = any, TContext = any> extends ObjectPolicy<TContext> {
  /**
   * This policy's `where` for the caller, whatever other rules its type has. Rejects if `authorities` or the condition
   * fails, or if the schema is not protected.
   *
   * @example
   * await notes.delete(await myNotes.where(context, info, { and: { id } }));
   */
  readonly where: (
    context: TContext,
    info: InfoOrSchema,
    options?: RowsOptions<TEntity>,
  ) => Promise<FindOptionsWhere<TEntity>[]>;
}

/**
 * Makes an `object` policy that `allowedRows` can also say as a `where`. Throws a `TypeError` unless it is given a
 * repository and a function. A mistake in what `condition` returns denies, like any policy that throws.
 *
 * @example
 * const myNotes = rowPolicy(dataSource.getRepository(Note), ({ context }) => ({ ownerId: context.user?.id }));
 */
export function rowPolicy<
  TEntity extends ObjectLiteral,
  TContext = any,
  const TCondition extends RowCondition<TEntity> = RowCondition<TEntity>,
>(
  repository: Repository<TEntity> & KnownColumns<TEntity, TCondition>,
  condition: ConditionFunction<TContext, TCondition>,
): RowPolicy<TEntity, TContext> {
  checkVersion("rowPolicy");
  if (
    typeof (repository as Partial<Repository<TEntity>> | undefined)?.createQueryBuilder !== "function" ||
    !("target" in repository)
  ) {
    throw new TypeError(
      `rowPolicy: expected a repository first, as from dataSource.getRepository(), got ${describeValue(repository)}.`,
    );
  }
  const table = readTable(repository);
  return makeRowPolicy(table, condition, (ofCaller): Pick<RowPolicy<TEntity>, "where"> => ({
    where: async (context, info, options = {}) => render("where", await rowsOfPolicy(ofCaller, context, info), options),
  }));
}
