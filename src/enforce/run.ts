import { defaultFieldResolver, type GraphQLResolveInfo as Info } from "graphql";
import { ALLOWED, type PendingPolicies } from "../decide/decision.js";
import type { DenialReason } from "../decide/denial.js";
import { andThen, isThenable } from "../util/maybe-promise.js";
import { ask } from "./ask-policy.js";
import { callOf, type Args, type Call, type Guard, type MaybeDenied, type Resolver, type Step } from "./guard.js";
import type { Operation } from "./operation.js";

type LateDenial = PromiseLike<DenialReason | undefined>;

/** All that happens in a call of one guarded field. */
export interface Plan {
  readonly guard: Guard;
  readonly before: readonly Step[];
  readonly resolver: Resolver;
  readonly after: readonly Step[];
  /** Gives the field's error, or its value, after a denial. */
  readonly deny: (call: Call, reason: DenialReason) => unknown;
  /** A quick test that every call in an operation would pass every step. Most fields have one. */
  readonly isOpenIn?: ((operation: Operation) => boolean) | undefined;
}

/** Takes the steps in order, up to the first denial. It stays synchronous until a step returns a promise. */
export function runSteps(steps: readonly Step[], call: Call, start = 0): MaybeDenied {
  for (let index = start; index < steps.length; index++) {
    const denied = (steps[index] as Step)(call);
    if (denied !== undefined) return isThenable(denied) ? resume(denied, steps, call, index + 1) : denied;
  }
  return undefined;
}

/** The resolver that follows a field's plan. That is compiled at the first call, which most fields never get. */
export function runPlan(
  guard: Guard,
  resolver: Resolver,
  compile: (guard: Guard, resolver: Resolver) => Plan,
): Resolver {
  let compiled: Plan | undefined;
  const { operations } = guard.settings;
  // The shortcut: in the operation that called this field last, nothing is left to ask, or only one plain policy.
  let seenIn = 0;
  let left: PendingPolicies | undefined;
  // Or its denial at these nodes has been reported, and every further one is a null that nobody hears of.
  let silentAt: Info["fieldNodes"] | undefined;

  /** Gives the field's value, or a `Refusal`. */
  function run(operation: Operation, parent: unknown, args: Args, context: unknown, info: Info): unknown {
    const plan = (compiled ??= compile(guard, resolver));
    if (operation.id !== seenIn) {
      // In this order, since `authorities` may run another operation.
      left = plan.isOpenIn?.(operation) === true ? ALLOWED : undefined;
      seenIn = operation.id;
      silentAt = undefined;
    }
    if (silentAt !== undefined && info.fieldNodes === silentAt) return null;
    const isShort = left !== undefined;
    let denied = left?.[0] && ask(left[0], { parent, args, context, info, can: left[0].caller.can });
    if (isShort && denied === undefined) return callResolver(resolver, parent, args, context, info);

    const call = callOf(guard, parent, args, context, info, operation);
    denied ??= runSteps(plan.before, call);
    if (denied === undefined) {
      const result = resolve(plan, call);
      // The resolver may have run another operation meanwhile.
      if (operation.id === seenIn) left = leftAfter(plan, call);
      return result;
    }
    if (isThenable(denied)) return resolveLater(plan, call, denied);
    const answer = plan.deny(call, denied);
    if (call.isSilent && !call.dependsOnCall && operation.id === seenIn) silentAt = info.fieldNodes;
    return answer instanceof Error ? new Refusal(answer) : andThen(answer, throwIfError);
  }

  // It is small and does the throwing, because a throw costs more the larger its function is.
  return (parent, args, context, info) => {
    const operation = operations.of(context, info);
    if (left === ALLOWED && operation.id === seenIn) return callResolver(resolver, parent, args, context, info);
    const outcome = run(operation, parent, args, context, info);
    if (outcome instanceof Refusal) throw outcome.error;
    return outcome;
  };
}

/** Tells a denial from an error that the resolver returns. */
class Refusal {
  constructor(readonly error: Error) {}
}

/** What the next call in this operation needs, if that is nothing or one plain policy. */
function leftAfter({ after }: Plan, { pending, dependsOnCall }: Call): PendingPolicies | undefined {
  if (dependsOnCall) return undefined;
  return pending === ALLOWED || (pending.length === 1 && pending[0]?.form === "before" && after.length === 0)
    ? pending
    : undefined;
}

function resolve({ resolver, after, deny }: Plan, call: Call): unknown {
  call.result = callResolver(resolver, call.parent, call.args, call.context, call.info);
  return after.length === 0 ? call.result : finish(runSteps(after, call), call, deny);
}

// All guards share this call, so V8 can inline the commonest resolver only if it is named.
function callResolver(resolver: Resolver, parent: unknown, args: Args, context: unknown, info: Info): unknown {
  return resolver === defaultFieldResolver
    ? defaultFieldResolver(parent, args, context, info)
    : resolver(parent, args, context, info);
}

// These stand apart because a function that holds a closure allocates for it on every call, also when it is not used.

function resume(denied: LateDenial, steps: readonly Step[], call: Call, next: number): MaybeDenied {
  return denied.then((reason) => reason ?? runSteps(steps, call, next));
}

function resolveLater(plan: Plan, call: Call, denied: LateDenial): unknown {
  return denied.then((reason) => (reason === undefined ? resolve(plan, call) : finish(reason, call, plan.deny)));
}

function finish(denied: MaybeDenied, call: Call, deny: Plan["deny"]): unknown {
  return andThen(denied, (reason) => (reason === undefined ? call.result : andThen(deny(call, reason), throwIfError)));
}

function throwIfError(answer: unknown): unknown {
  if (answer instanceof Error) throw answer;
  return answer;
}
