import { GraphQLError } from "graphql";
import type { GraphQLResolveInfo } from "graphql";
import type { ReferenceRules } from "../rules/model.js";
import { allOf, andThen } from "../util/maybe-promise.js";
import type { MaybeDenied } from "./ask-policy.js";
import { decideRules } from "./decide-in-operation.js";
import { isDenial } from "../decide/decision.js";
import { DenialReason } from "../decide/denial.js";
import { callOf, type Call, type Guard } from "./guard.js";
import { askBefore } from "./run-policies.js";

/** Apollo passes `(reference, context, info)`, and Mercurius `(reference, args, context, info)`. */
export type ReferenceResolver = (reference: unknown, ...rest: unknown[]) => unknown;

/**
 * Carries a denial out to the guard of `_entities`, which knows the item's path. It is returned, not thrown: a throw
 * fails every item, and a rejection goes unhandled, ending the process, if a later reference names no type.
 */
export class DeniedReference extends GraphQLError {
  constructor(readonly reason: DenialReason) {
    super("You are not allowed to access this entity.", { extensions: { code: reason.code } });
  }
}

/** Keeps an entity's `__resolveReference` from loading anything for a caller who may see none of it. */
export function guardReference(guard: Guard, rules: ReferenceRules, load: ReferenceResolver): ReferenceResolver {
  return (reference, ...rest) => {
    const [context, info] = rest.slice(-2) as [unknown, GraphQLResolveInfo];
    return andThen(denialOfReference(callOf(guard, reference, {}, context, info), rules), (reason) =>
      reason === undefined ? load(reference, ...rest) : new DeniedReference(reason),
    );
  };
}

function denialOfReference(call: Call, { own, possibleTypes }: ReferenceRules): MaybeDenied {
  const { guard, operation } = call;
  return andThen(allOf(possibleTypes.map((rules) => decideRules(guard, operation, rules))), (byType) => {
    if (byType.length > 0 && byType.every(isDenial)) return byType[0];
    return andThen(decideRules(guard, operation, own), (decision) =>
      isDenial(decision) ? decision : askBefore(call, decision),
    );
  });
}
