import { GraphQLError, type GraphQLResolveInfo } from "graphql";
import type { ReferenceRules } from "../rules/model.js";
import { referenceResolverOf, setReferenceResolver } from "../rules/read-decorators.js";
import { labelResolver, sealOf } from "../rules/seal.js";
import type { Call, Guard } from "./call.js";
import type { Caller } from "./caller.js";
import { Refusal } from "./refusal.js";
import { PolicyRun } from "./run-policies.js";
import { findRefusal, judge } from "./verdict.js";

type ReferenceResolver = (reference: unknown, context: unknown, info: GraphQLResolveInfo) => unknown;

/** Carries a refusal out to the guard of `_entities`, which knows the item's path. */
export class RefusedReference extends GraphQLError {
  constructor(readonly refusal: Refusal) {
    super("You are not allowed to access this entity.", { extensions: { code: refusal.code } });
  }
}

/** Keeps an entity's `__resolveReference` from loading anything for a caller who may see none of it. */
export function guardReference(guard: Guard, rules: ReferenceRules): void {
  const current = referenceResolverOf(rules.type);
  const seal = sealOf(current);
  const load = (seal?.resolver ?? current) as ReferenceResolver;

  // Async, because a throw would fail the whole of `_entities` and not this one item.
  const guarded: ReferenceResolver = async (reference, context, info) => {
    const operation = guard.settings.operations.of(context, info);
    const call = { guard, operation, parent: reference, args: {}, context, info };
    const refusal = await refusalOfReference(call, rules, await operation.caller());
    if (refusal !== undefined) throw new RefusedReference(refusal);
    return load(reference, context, info);
  };
  if (seal !== undefined) labelResolver(guarded, { ...seal, resolver: guarded });
  setReferenceResolver(rules.type, guarded);
}

async function refusalOfReference(
  call: Call,
  { own, possibleTypes }: ReferenceRules,
  caller: Caller | Refusal,
): Promise<Refusal | undefined> {
  const byType = possibleTypes.map((rules) => findRefusal(rules, caller));
  if (byType.length > 0 && !byType.includes(undefined)) return byType[0];
  const verdict = judge(own, caller, call.guard.settings.policies);
  return verdict instanceof Refusal ? verdict : new PolicyRun(call, caller as Caller, verdict).beforeResolver();
}
