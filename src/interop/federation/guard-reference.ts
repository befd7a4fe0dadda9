import type { GraphQLResolveInfo } from "graphql";
import { isDenial } from "../../decide/decision.js";
import { decideRules } from "../../enforce/decide-in-operation.js";
import { callOf, type Call, type Guard, type MaybeDenied } from "../../enforce/guard.js";
import { askBefore } from "../../enforce/steps/before.js";
import { DeniedItem } from "../../enforce/steps/withhold.js";
import type { ReferenceRules } from "../../rules/model.js";
import { allOf, andThen } from "../../util/maybe-promise.js";

/** Apollo passes `(reference, context, info)`, and Mercurius `(reference, args, context, info)`. */
export type ReferenceResolver = (reference: unknown, ...rest: unknown[]) => unknown;

/**
 * Keeps an entity's `__resolveReference` from loading anything for a caller who may see none of it. A denial is returned,
 * not thrown: a throw fails every item, and a rejection goes unhandled if a later reference names no type.
 */
export function guardReference(guard: Guard, rules: ReferenceRules, load: ReferenceResolver): ReferenceResolver {
  return (reference, ...rest) => {
    const [context, info] = rest.slice(-2) as [unknown, GraphQLResolveInfo];
    return andThen(denialOfReference(callOf(guard, reference, {}, context, info), rules), (reason) =>
      reason === undefined ? load(reference, ...rest) : new DeniedItem(reason),
    );
  };
}

function denialOfReference(call: Call, { own, possibleTypes }: ReferenceRules): MaybeDenied {
  const { guard, operation } = call;
  return andThen(allOf(possibleTypes.map((rules) => decideRules(guard, operation, rules))), (byType) => {
    if (byType.length > 0 && byType.every(isDenial)) return byType[0];
    return andThen(decideRules(guard, operation, own), (decision) =>
      isDenial(decision) ? decision : askBefore({ ...call, pending: decision }),
    );
  });
}
