import { assertSchema, type GraphQLSchema } from "graphql";
import { toCaller, type Authorities } from "../decide/caller.js";
import { findDenial } from "../decide/decision.js";
import { CURRENT_LIVE_RULES } from "../rules/live-rules.js";
import { viewCacheOf } from "./view/view-cache.js";

/**
 * The part of a plain or a protected schema that a caller with these authorities may use, as a valid schema. It obeys
 * the current live rules, and keeps whatever depends on a policy.
 *
 * Rejects with a `PermissionConfigError` if the rules have mistakes, with a `TypeError` if `authorities` are of an
 * unsupported type, and with the store's error if the live rules cannot be read.
 *
 * @example
 * const sdl = printSchema(await visibleSchema(schema, ["order:read"]));
 */
export async function visibleSchema(
  schema: GraphQLSchema,
  authorities: Authorities | PromiseLike<Authorities>,
): Promise<GraphQLSchema> {
  const caller = toCaller(await authorities);
  const cache = viewCacheOf(assertSchema(schema));
  const snapshots = await Promise.all(cache.stores.map(async ({ source }) => source[CURRENT_LIVE_RULES]()));
  return cache.view(snapshots, ({ rules }) => {
    const reason = findDenial(rules, caller);
    if (reason?.isError) throw reason.cause;
    return reason !== undefined;
  });
}
