import { defaultFieldResolver, type GraphQLResolveInfo } from "graphql";
import type { DenialReason } from "../decide/denial.js";
import { isThenable } from "../util/maybe-promise.js";
import { callOf, type Args, type Call, type Guard, type MaybeDenied, type Resolver, type Step } from "./guard.js";

/** All that happens in a call of one guarded field. */
export interface Plan {
  readonly guard: Guard;
  readonly resolver: Resolver;
  /** One of them calls the resolver. */
  readonly steps: readonly Step[];
  /** Gives the field's error or value after a denial. */
  readonly deny: (call: Call, reason: DenialReason) => unknown;
}

/** Takes the steps in order, up to the first denial. It stays synchronous until a step returns a promise. */
export function runSteps(steps: readonly Step[], call: Call, start = 0): MaybeDenied {
  for (let index = start; index < steps.length; index++) {
    const denied = (steps[index] as Step)(call);
    if (denied !== undefined) return isThenable(denied) ? resume(denied, steps, call, index + 1) : denied;
  }
  return undefined;
}

/** The resolver that follows a plan. */
export function runPlan(plan: Plan): Resolver {
  const { guard, resolver, steps } = plan;
  const { operations } = guard.settings;
  // The one shortcut: the operation in which every call of this field is known to pass.
  let allowedIn: object | undefined;

  function finish(call: Call, reason: DenialReason | undefined): unknown {
    if (reason !== undefined) return plan.deny(call, reason);
    if (!call.dependsOnCall) allowedIn = call.operation.token;
    return call.result;
  }

  return (parent, args, context, info) => {
    const operation = operations.of(context, info);
    if (operation.token === allowedIn) return callResolver(resolver, parent, args, context, info);
    const call = callOf(guard, parent, args, context, info, operation);
    const denied = runSteps(steps, call);
    return isThenable(denied) ? finishLater(denied, call, finish) : finish(call, denied);
  };
}

// All guards share this call, so V8 can inline the commonest resolver only if it is named.
export function callResolver(
  resolver: Resolver,
  parent: unknown,
  args: Args,
  context: unknown,
  info: GraphQLResolveInfo,
): unknown {
  return resolver === defaultFieldResolver
    ? defaultFieldResolver(parent, args, context, info)
    : resolver(parent, args, context, info);
}

// These two stand apart because a function that holds a closure allocates for it on every call, also when it is not used.
type Awaiting = PromiseLike<DenialReason | undefined>;

function resume(denied: Awaiting, steps: readonly Step[], call: Call, next: number): MaybeDenied {
  return denied.then((reason) => reason ?? runSteps(steps, call, next));
}

function finishLater(denied: Awaiting, call: Call, finish: (call: Call, reason?: DenialReason) => unknown): unknown {
  return denied.then((reason) => finish(call, reason));
}
