import { defaultFieldResolver, type GraphQLResolveInfo } from "graphql";
import { checksResults } from "../rules/model.js";
import { andThen, isThenable } from "../util/maybe-promise.js";
import { askAboutInput, type MaybeDenied } from "./ask-policy.js";
import { checkResult } from "./check-result.js";
import { decideField } from "./decide-in-operation.js";
import { ALLOWED, isDenial, sufficientPermission } from "../decide/decision.js";
import type { Decision, PendingPolicies, PendingPolicy } from "../decide/decision.js";
import { deny, errorOf, isAudited } from "./denial/deny.js";
import { callOf, type Args, type Call, type Guard, type Resolver } from "./guard.js";
import { askBefore, needsResult } from "./run-policies.js";
import { sentRules } from "./inputs/sent-rules.js";

/** A `subscribe` function returns a stream and no result; the result of each event is checked in `resolve`. */
export type ResolverKind = "resolve" | "subscribe";

/** Puts a field's rules in front of its resolver. */
export function guardResolver(guard: Guard, resolver: Resolver, kind: ResolverKind): Resolver {
  if (guard.field.inputs.length > 0 || checksResults(guard.field)) {
    return (parent, args, context, info) =>
      decideAndEnforce(callOf(guard, parent, args, context, info), resolver, kind);
  }

  const { operations } = guard.settings;
  // Spares the commonest decision its walk through the rules, which is a sixth of what a small query pays.
  const permission = guard.liveRules === undefined ? sufficientPermission(guard.field.rules) : undefined;
  // The same rules meet the same caller in every row, so one decision serves a whole operation.
  let decidedIn = 0;
  let decision: Decision = ALLOWED;
  // Where `reportDenials: "once"` has given this decision's error, and nobody audits the rest.
  let silentAt: unknown;
  // The commonest decision that is not final, such as ownership. It is asked without setting up a call.
  let solePolicy: PendingPolicy | undefined;

  function decisionAt(context: unknown, info: GraphQLResolveInfo): Decision | "pending" | "silent" {
    const operation = operations.of(context, info);
    if (operation.id === decidedIn) return silentAt === info.fieldNodes ? "silent" : decision;
    const isHeld = permission !== undefined && operation.isKnownToHold(permission);
    const decided = isHeld ? ALLOWED : decideField(guard, operation);
    if (decided !== ALLOWED && isThenable(decided)) return "pending";
    decision = decided;
    solePolicy = decided === ALLOWED ? undefined : solePolicyOf(decided);
    decidedIn = operation.id;
    silentAt = null;
    return decision;
  }

  function askSolePolicy(parent: unknown, args: Args, context: unknown, info: GraphQLResolveInfo): unknown {
    const policy = solePolicy as PendingPolicy;
    const denied = askAboutInput(policy, { parent, args, context, info, can: policy.caller.can });
    if (denied === undefined) return run(resolver, parent, args, context, info);
    return enforceLater(callOf(guard, parent, args, context, info), denied, ALLOWED, resolver, kind);
  }

  // V8 never optimizes a function that only ever throws, so this one leaves a denial's work to others that return.
  return (parent, args, context, info) => {
    const isCleared = decision === ALLOWED && operations.of(context, info).id === decidedIn;
    const current = isCleared ? ALLOWED : decisionAt(context, info);
    if (current === ALLOWED) return run(resolver, parent, args, context, info);
    if (current === "silent") return null;
    if (solePolicy !== undefined && current !== "pending") return askSolePolicy(parent, args, context, info);

    const call = callOf(guard, parent, args, context, info);
    if (current === "pending") return decideAndEnforce(call, resolver, kind);
    if (!isDenial(current)) return enforce(call, current, resolver, kind);
    const error = errorOf(call, current);
    if (error !== null) throw error;
    if (!isAudited(call)) silentAt = info.fieldNodes;
    return null;
  };
}

function solePolicyOf(decision: Decision): PendingPolicy | undefined {
  return !isDenial(decision) && decision.length === 1 && decision[0]?.form === "before" ? decision[0] : undefined;
}

// All guards share this call, so V8 can inline the commonest resolver only if it is named.
function run(resolver: Resolver, parent: unknown, args: Args, context: unknown, info: GraphQLResolveInfo): unknown {
  return resolver === defaultFieldResolver
    ? defaultFieldResolver(parent, args, context, info)
    : resolver(parent, args, context, info);
}

function decideAndEnforce(call: Call, resolver: Resolver, kind: ResolverKind): unknown {
  const { guard, operation, args, info } = call;
  const { inputs } = guard.field;
  if (inputs.length > 0) {
    call.sent = sentRules(
      inputs,
      args,
      info.fieldNodes[0],
      operation.sentVariables(info.operation, info.variableValues),
    );
  }
  return andThen(decideField(guard, operation, call.sent), (decision) => enforce(call, decision, resolver, kind));
}

function enforce(call: Call, decision: Decision, resolver: Resolver, kind: ResolverKind): unknown {
  if (isDenial(decision)) return deny(call, decision);
  const denied = askBefore(call, decision);
  return denied === undefined
    ? resolve(call, decision, resolver, kind)
    : enforceLater(call, denied, decision, resolver, kind);
}

// Apart from `enforce`, since a function that holds a closure allocates for it on every call.
function enforceLater(
  call: Call,
  denied: MaybeDenied,
  pending: PendingPolicies,
  resolver: Resolver,
  kind: ResolverKind,
): unknown {
  return andThen(denied, (reason) => (reason ? deny(call, reason) : resolve(call, pending, resolver, kind)));
}

function resolve(call: Call, pending: PendingPolicies, resolver: Resolver, kind: ResolverKind): unknown {
  const result = resolver(call.parent, call.args, call.context, call.info);
  return kind === "resolve" && (checksResults(call.guard.field) || needsResult(pending))
    ? checkResult(call, pending, result)
    : result;
}
