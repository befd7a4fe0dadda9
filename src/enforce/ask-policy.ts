// Nothing here throws or rejects on a policy's account: an error is a denial like any other.

import { isDenial, type Decision, type PendingPolicies, type PendingPolicy } from "../decide/decision.js";
import { DenialReason } from "../decide/denial.js";
import type { AnyPolicyInput, ObjectSite } from "../decide/policy.js";
import { allOf, andThen, attempt, isThenable, once } from "../util/maybe-promise.js";
import type { Call, MaybeDenied } from "./guard.js";

type Ask<T> = (policy: PendingPolicy, about: T) => MaybeDenied;

/** Takes the policies one after another, up to the first denial. */
export function inTurn<T>(pending: PendingPolicies, askOne: Ask<T>, about: T, start = 0): MaybeDenied {
  for (let index = start; index < pending.length; index++) {
    const denied = askOne(pending[index] as PendingPolicy, about);
    if (denied !== undefined) return thenInTurn(denied, pending, askOne, about, index + 1);
  }
  return undefined;
}

function thenInTurn<T>(
  denied: MaybeDenied,
  pending: PendingPolicies,
  askOne: Ask<T>,
  about: T,
  next: number,
): MaybeDenied {
  return andThen(denied, (reason) => reason ?? inTurn(pending, askOne, about, next));
}

/** Asks a plain policy, a filter or an `after` policy. For a rule on an input, asks about each value that was sent. */
export function askAboutCall(
  policy: PendingPolicy,
  call: Call,
  data?: Pick<AnyPolicyInput, "item" | "result">,
): MaybeDenied {
  const { parent, args, context, info } = call;
  const input: AnyPolicyInput = { parent, args, context, info, can: policy.caller.can };
  if (data !== undefined) Object.assign(input, data);
  const values = call.sent?.get(policy.rule);
  return values === undefined ? ask(policy, input) : askAboutValues(policy, input, values);
}

// All are asked about before any answer is awaited, so that a DataLoader can batch them.
function askAboutValues(policy: PendingPolicy, input: AnyPolicyInput, values: readonly unknown[]): MaybeDenied {
  return andThen(allOf(values.map((value) => ask(policy, { ...input, value }))), (reasons) => reasons.find(isDenial));
}

/** Asks the pending `object` policies of a decision about one object. */
export function askAboutObject(decision: Decision, object: unknown, context: unknown, site: ObjectSite): MaybeDenied {
  if (isDenial(decision)) return decision;
  return inTurn(decision, (policy) => ask(policy, { object, context, can: policy.caller.can }, site), undefined);
}

/** Asks a `caller` policy, at most once for each reading of the authorities. */
export function askAboutCaller(policy: PendingPolicy, context: unknown): MaybeDenied {
  const { caller } = policy;
  const outcome = once((caller.policyAnswers ??= new Map()), policy.given, () =>
    attempt<{ answer?: unknown; cause?: unknown }>(
      () => policy.ask({ context: caller.contextForPolicies?.() ?? context, can: caller.can }, policy),
      (answer) => ({ answer }),
      (cause) => ({ cause }),
    ),
  );
  return andThen(outcome, (known) =>
    "cause" in known ? DenialReason.byError(known.cause, policy) : denialOfAnswer(policy, known.answer),
  );
}

export function ask(policy: PendingPolicy, input: AnyPolicyInput, site?: ObjectSite): MaybeDenied {
  try {
    if (policy.caller.contextForPolicies) input.context = policy.caller.contextForPolicies();
    const answer = policy.ask(input, policy, site);
    return answer !== true && isThenable(answer) ? awaitAnswer(policy, answer) : denialOfAnswer(policy, answer);
  } catch (cause) {
    return DenialReason.byError(cause, policy);
  }
}

function awaitAnswer(policy: PendingPolicy, answer: PromiseLike<unknown>): MaybeDenied {
  return Promise.resolve(answer).then(
    (settled) => denialOfAnswer(policy, settled),
    (cause: unknown) => DenialReason.byError(cause, policy),
  );
}

function denialOfAnswer(policy: PendingPolicy, answer: unknown): DenialReason | undefined {
  return answer === true ? undefined : DenialReason.byPolicy(policy, policy.caller.isAnonymous);
}
