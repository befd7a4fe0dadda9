import { defaultTypeResolver, GraphQLError, isInterfaceType } from "graphql";
import type { GraphQLInterfaceType, GraphQLResolveInfo } from "graphql";
import type { FieldRules, ReferenceRules } from "../rules/model.js";
import { referenceResolverOf, setReferenceResolver } from "../rules/read-decorators.js";
import { labelResolver, sealOf } from "../rules/seal.js";
import type { Call, Guard } from "./call.js";
import type { Caller } from "./caller.js";
import { andThen, type MaybePromise } from "./maybe-promise.js";
import { Refusal } from "./refusal.js";
import { askBefore } from "./run-policies.js";
import { findRefusal, judge } from "./verdict.js";

type ReferenceResolver = (reference: unknown, context: unknown, info: GraphQLResolveInfo) => unknown;

/**
 * Carries a refusal out to the guard of `_entities`, which knows the item's path. It is returned, not thrown: a throw
 * fails every item, and a rejection goes unhandled, ending the process, if a later reference names no type.
 */
export class RefusedReference extends GraphQLError {
  constructor(readonly refusal: Refusal) {
    super("You are not allowed to access this entity.", { extensions: { code: refusal.code } });
  }
}

const unguardedResolvers = new WeakMap<object, ReferenceResolver>();

/** Puts the guards of `_entities` in front of each `__resolveReference` behind it, in place of any earlier ones. */
export function guardReferences({ references }: FieldRules, guards: readonly Guard[]): void {
  for (const { type } of references) {
    const current = referenceResolverOf(type) as ReferenceResolver;
    const unguarded = unguardedResolvers.get(current) ?? current;
    setReferenceResolver(type, unguarded);
    for (const guard of guards) {
      // An earlier guard knows the type from an earlier copy of the schema.
      const rules = guard.field.references.find((each) => each.type.name === type.name);
      if (rules !== undefined) guardReference(guard, { ...rules, type });
    }
    unguardedResolvers.set(referenceResolverOf(type) as ReferenceResolver, unguarded);
  }
}

/** Keeps an entity's `__resolveReference` from loading anything for a caller who may see none of it. */
function guardReference(guard: Guard, rules: ReferenceRules): void {
  const current = referenceResolverOf(rules.type) as ReferenceResolver;
  const seal = sealOf(current);
  const load = (seal?.resolver ?? current) as ReferenceResolver;

  const guarded: ReferenceResolver = (reference, context, info) => {
    const operation = guard.settings.operations.of(context, info);
    const call = { guard, operation, parent: reference, args: {}, context, info };
    return andThen(
      andThen(operation.caller(), (caller) => refusalOfReference(call, rules, caller)),
      (refusal) => (refusal === undefined ? load(reference, context, info) : new RefusedReference(refusal)),
    );
  };
  if (seal !== undefined) labelResolver(guarded, { ...seal, resolver: guarded });
  setReferenceResolver(rules.type, guarded);
  if (isInterfaceType(rules.type)) passRefusals(rules.type, guard);
}

function refusalOfReference(
  call: Call,
  { own, possibleTypes }: ReferenceRules,
  caller: Caller | Refusal,
): MaybePromise<Refusal | undefined> {
  const byType = possibleTypes.map((rules) => findRefusal(rules, caller));
  if (byType.length > 0 && !byType.includes(undefined)) return byType[0];
  const verdict = judge(own, caller, call.guard.settings.policies);
  return verdict instanceof Refusal ? verdict : askBefore(call, verdict);
}

// A subgraph asks an entity interface for the type of whatever was returned. For a refusal, any will do.
function passRefusals(type: GraphQLInterfaceType, guard: Guard): void {
  const resolveType = type.resolveType ?? guard.settings.options.typeResolver ?? defaultTypeResolver;
  type.resolveType = (value, context, info, abstractType) =>
    value instanceof RefusedReference
      ? info.schema.getPossibleTypes(abstractType)[0]?.name
      : resolveType(value, context, info, abstractType);
}
