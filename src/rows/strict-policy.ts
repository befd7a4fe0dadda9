import type { Value } from "./column-types.js";
import { makeRowPolicy } from "./make-policy.js";
import type { ConditionFunction, ConditionOf, ObjectPolicy } from "./condition-types.js";

/** `true`, `false`, an object whose keys must all match, or an array of conditions of which one must. */
export type RowCondition<TRow = Record<string, Value>> = ConditionOf<TRow>;

/**
 * Makes an `object` policy that `allowedCondition` can also give as data. It knows no table, and compares strings,
 * numbers, bigints and booleans strictly. Throws a `TypeError` unless it is given a function.
 *
 * @example
 * const myNotes = rowPolicy(({ context }) => [{ ownerId: context.user?.id }, { isPublic: true }]);
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named
export function rowPolicy<TContext = any>(
  condition: ConditionFunction<TContext, RowCondition>,
): ObjectPolicy<TContext> {
  return makeRowPolicy(
    { entry: "rows", name: "", columns: undefined },
    condition,
    () => ({}),
  ) as ObjectPolicy<TContext>;
}
