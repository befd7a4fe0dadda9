/* eslint-disable @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named */
import { rowsOfPolicy } from "../rows-of.js";
import { makeRowPolicy } from "../make-policy.js";
import type { ConditionFunction, ConditionOf, InfoOrSchema, KnownColumns, ObjectPolicy } from "../condition-types.js";
import { render, type RowsOptions } from "./allowed-rows.js";
import { readTable } from "./table.js";

/** A model of a generated client, such as `prisma.note`. Prisma's own `Args` and `Payload` read the same types. */
interface Model {
  readonly [key: symbol]: {
    types: { payload: { scalars: object }; operations: { findMany: { args: { where?: object } } } };
  };
}

type RowOf<TModel extends Model> = TModel[symbol]["types"]["payload"]["scalars"];
type WhereOf<TModel extends Model> = NonNullable<TModel[symbol]["types"]["operations"]["findMany"]["args"]["where"]>;

/** `true`, `false`, an object whose columns must all match, or an array of conditions of which one must. */
export type RowCondition<TModel extends Model> = ConditionOf<RowOf<TModel>>;

/** An `object` policy that can also be said as a `where`. */
export interface RowPolicy<TModel extends Model = Model, TContext = any> extends ObjectPolicy<TContext> {
  /**
   * This policy's `where` for the caller, whatever other rules its type has. Rejects if `authorities` or the condition
   * fails, if Prisma cannot say it, or if the schema is not protected.
   *
   * @example
   * await prisma.note.deleteMany({ where: await myNotes.where(context, info, { and: { id } }) });
   */
  readonly where: <TWhere extends WhereOf<TModel> = WhereOf<TModel>>(
    context: TContext,
    info: InfoOrSchema,
    options?: RowsOptions<TWhere>,
  ) => Promise<TWhere>;
}

/**
 * Makes an `object` policy that `allowedRows` can also say as a `where`. Throws a `TypeError` unless it is given a model
 * on PostgreSQL and a function. A mistake in what `condition` returns denies, like any policy that throws.
 *
 * @example
 * const myNotes = rowPolicy(prisma.note, ({ context }) => [{ ownerId: context.user?.id }, { isPublic: true }]);
 */
export function rowPolicy<
  TModel extends Model,
  TContext = any,
  const TCondition extends RowCondition<TModel> = RowCondition<TModel>,
>(
  model: TModel & KnownColumns<RowOf<TModel>, TCondition>,
  condition: ConditionFunction<TContext, TCondition>,
): RowPolicy<TModel, TContext> {
  return makeRowPolicy(readTable(model), condition, (ofCaller): Pick<RowPolicy<TModel>, "where"> => ({
    where: async (context, info, options = {}) => render("where", await rowsOfPolicy(ofCaller, context, info), options),
  }));
}
