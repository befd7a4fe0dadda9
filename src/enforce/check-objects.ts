import { getNamedType, isAbstractType } from "graphql";
import type { GraphQLSchema } from "graphql";
import { refusedItemOf } from "../rules/object-rules.js";
import { isDelegatedData } from "../util/delegation.js";
import { andThen, attempt, isThenable, type MaybePromise } from "../util/maybe-promise.js";
import { askAboutObject, type MaybeDenied } from "./ask-policy.js";
import { decideRules } from "./decide-in-operation.js";
import { ALLOWED, isDenial, type Decision, type PendingPolicy } from "../decide/decision.js";
import { DenialReason } from "../decide/denial.js";
import { deny } from "./denial/deny.js";
import { callOf, type Call, type Guard, type Resolver } from "./guard.js";
import { hasParentPassed, hasPassedUpstream, passedObjects } from "./passed-objects.js";
import { inTurn } from "./run-policies.js";
import { DROPPED, isPresent, mapItems, toError } from "./settle.js";
import { typeNamer } from "./type-of-item.js";
import { decisionsByType } from "./withhold-items.js";

/**
 * Asks the `object` policies about a settled result. Gives what is left of it, or a denial: of a lone object, or of a
 * whole list if a policy failed.
 */
export function checkObjects(call: Call, result: unknown, depth: number): MaybePromise<unknown> {
  const { objects } = call.guard.field;
  if (objects === undefined || !isPresent(result)) return result;
  const type = getNamedType(call.guard.field.field.type);
  if (isAbstractType(type)) return checkEach(call, result, depth, checkerByType(call));
  return andThen(decideRules(call.guard, call.operation, objects.get(type.name) ?? []), (decision) =>
    decision === ALLOWED
      ? result
      : checkEach(call, result, depth, (object) => askUnlessPassed(decision, object, type.name, call)),
  );
}

/** Gives undefined for an object that passes, else its denial, or the error that `resolveType` threw. */
type Checker = (object: unknown) => MaybePromise<DenialReason | Error | undefined>;

function checkerByType(call: Call): Checker {
  const { objects, items } = call.guard.field;
  const [typeOf, withholdingOf, decisionOf] = [
    typeNamer(call),
    decisionsByType(call, items),
    decisionsByType(call, objects),
  ];
  // No policy is asked about an item that a permission withholds. Its denial comes later.
  const checkAs = (object: unknown, typeName: string): MaybeDenied =>
    andThen(withholdingOf(typeName), (withheld) =>
      isDenial(withheld) ? undefined : askUnlessPassed(decisionOf(typeName), object, typeName, call),
    );
  return (object) =>
    attempt<DenialReason | Error | undefined>(
      () => andThen(typeOf(object), (name) => (isDenial(name) ? name : checkAs(object, name))),
      (reason) => reason as DenialReason | undefined,
      toError,
    );
}

function checkEach(call: Call, result: unknown, depth: number, ask: Checker): MaybePromise<unknown> {
  const check = noting(ask, passedObjects(call.guard.field, call.info));
  if (depth === 0) return andThen(check(result), (reason) => reason ?? result);
  const refused = refusedItemOf(call.guard.field.field);
  let failure: DenialReason | undefined;
  const replace = (object: unknown, reason: DenialReason | Error | undefined): unknown => {
    if (!isDenial(reason)) return reason ?? object;
    if (reason.isError || refused === "denial") failure ??= reason;
    return refused === "null" ? null : DROPPED;
  };
  const kept = mapItems(result, depth, (object) => {
    const checked = check(object);
    return checked === undefined ? object : andThen(checked, (reason) => replace(object, reason));
  });
  return andThen(kept, (list) => failure ?? list);
}

function noting(check: Checker, passed: Set<unknown> | undefined): Checker {
  if (passed === undefined) return check;
  return (object) =>
    andThen(check(object), (reason) => {
      if (reason === undefined) passed.add(object);
      return reason;
    });
}

// A gateway's own resolver may delegate to a protected subschema, whose results no policy could be asked about here.
function askUnlessPassed(decision: MaybePromise<Decision>, object: unknown, typeName: string, call: Call): MaybeDenied {
  if (!isDelegatedData(object)) return askAboutEach(decision, object, call.context);
  const left = andThen(decision, (pending) =>
    isDenial(pending) ? pending : pending.filter((policy) => !hasPassedUpstream(object, typeName, policy)),
  );
  return askAboutEach(left, object, call.context);
}

/** Asks the pending `object` policies of a decision about one object. */
export function askAboutEach(decision: MaybePromise<Decision>, object: unknown, context: unknown): MaybeDenied {
  if (isThenable(decision)) return decision.then((settled) => askAboutEach(settled, object, context));
  if (isDenial(decision)) return decision;
  if (decision.length === 1) return askAboutObject(decision[0] as PendingPolicy, object, context);
  return inTurn(object, decision, (each, policy) => askAboutObject(policy, each, context), 0);
}

/**
 * Guards a field of a type with an `object` policy. In the protected schema, every field that returns the type has asked
 * the policy. A copy may have gained a field that has not, or lost a guard to a new resolver, so there it is asked here.
 *
 * @param schema The protected schema, unless it has such a field itself.
 * @param hasPassedOutside Whether a later guard around this one has let the call through.
 */
export function guardParent(
  guard: Guard,
  schema: GraphQLSchema | undefined,
  resolver: Resolver,
  hasPassedOutside: (parent: unknown, info: object) => boolean,
): Resolver {
  const checkParent: Resolver = (parent, args, context, info) => {
    const call = callOf(guard, parent, args, context, info);
    const decision = decideRules(guard, call.operation, guard.field.parentRules);
    const denied = askUnlessPassed(decision, parent, info.parentType.name, call);
    return andThen(denied, (reason) => (reason ? deny(call, reason) : resolver(parent, args, context, info)));
  };
  return (parent, args, context, info) =>
    info.schema === schema || hasPassedOutside(parent, info) || hasParentPassed(guard.field, parent, info)
      ? resolver(parent, args, context, info)
      : checkParent(parent, args, context, info);
}
