import { isDelegatedData } from "../util/delegation.js";
import { andThen, attempt, isThenable, once, type MaybePromise } from "../util/maybe-promise.js";
import { isDenial, type PendingPolicy } from "../decide/decision.js";
import { DenialReason, MisuseError } from "../decide/denial.js";
import type { Call } from "./guard.js";
import type { NamedPolicy, ObjectCondition, PolicyInput } from "../decide/policy.js";

// Nothing here throws or rejects on a policy's account: an error is a denial like any other.

/** Undefined where the policies agree. */
export type MaybeDenied = MaybePromise<DenialReason | undefined>;

/** What a policy is asked about, beside the call itself. */
interface Subject {
  readonly value?: unknown;
  readonly item?: unknown;
  readonly result?: unknown;
}

/** What users' code threw, kept so that it need not run again. */
class Failure {
  constructor(readonly cause: unknown) {}
}

/** Asks a plain policy, a filter or an `after` policy. */
export function askAboutCall(policy: PendingPolicy, call: Call, subject?: Subject): MaybeDenied {
  const { parent, args, context, info } = call;
  const input = { parent, args, context, info, can: policy.caller.can };
  if (subject !== undefined) {
    if (isDelegatedData(subject.item ?? subject.result)) return denyDelegatedData(policy);
    Object.assign(input, subject);
  }
  return askAboutInput(policy, input);
}

export function askAboutInput(policy: PendingPolicy, input: PolicyInput<unknown, unknown>): MaybeDenied {
  return isDelegatedData(input.parent) ? askWithoutParent(policy, input) : ask(policy, input);
}

export function askAboutCaller(policy: PendingPolicy, context: unknown): MaybeDenied {
  return andThen(onceForCaller(policy, policy.ask, context), (answer) =>
    answer instanceof Failure ? DenialReason.byError(answer.cause, policy) : denialOfAnswer(policy, answer),
  );
}

export function askAboutObject(policy: PendingPolicy, object: unknown, context: unknown): MaybeDenied {
  if (isDelegatedData(object)) return denyDelegatedData(policy);
  if (policy.condition === undefined) return ask(policy, { object, context, can: policy.caller.can });
  return andThen(conditionOf(policy, context), (condition) => {
    if (isDenial(condition)) return condition;
    try {
      return denialOfAnswer(policy, condition.test(object));
    } catch (cause) {
      return DenialReason.byError(cause, policy);
    }
  });
}

/** The condition of a policy that has one, for this operation. */
export function conditionOf(policy: PendingPolicy, context: unknown): MaybePromise<ObjectCondition | DenialReason> {
  return andThen(onceForCaller(policy, policy.condition as NamedPolicy["ask"], context), (condition) =>
    condition instanceof Failure ? DenialReason.byError(condition.cause, policy) : (condition as ObjectCondition),
  );
}

/** Runs `run` at most once an operation, and gives what it returned or a `Failure`. */
function onceForCaller({ caller }: PendingPolicy, run: NamedPolicy["ask"], context: unknown): MaybePromise<unknown> {
  return once((caller.answers ??= new Map<unknown, unknown>()), run, () =>
    attempt(
      () => run({ context, can: caller.can }),
      (answer) => answer,
      (cause) => new Failure(cause),
    ),
  );
}

function ask(policy: PendingPolicy, input: object): MaybeDenied {
  const { ask: run } = policy;
  try {
    const answer = run(input);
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

// A policy that reads only the context or the arguments keeps working at a gateway. The start cannot tell which do.
function askWithoutParent(policy: PendingPolicy, input: object): MaybeDenied {
  let hasReadParent = false;
  const get = (): never => {
    hasReadParent = true;
    throw new MisuseError(DELEGATED_DATA);
  };
  const denied = ask(policy, Object.defineProperty(input, "parent", { get }));
  return andThen(denied, (reason) => (hasReadParent ? denyDelegatedData(policy) : reason));
}

const DELEGATED_DATA =
  "A policy cannot decide on data from a subschema, since the client chooses its fields and their names. " +
  "Declare the rule in each subschema, and call protectSchema() on those.";

export function denyDelegatedData(policy: PendingPolicy): DenialReason {
  return DenialReason.byError(new MisuseError(DELEGATED_DATA), policy);
}
