import { isDelegatedData } from "../util/delegation.js";
import { listDepth } from "../util/list-depth.js";
import { allOf, andThen, type MaybePromise } from "../util/maybe-promise.js";
import { askAboutCall, denyDelegatedData, type MaybeDenied } from "./ask-policy.js";
import { isDenial, type PendingPolicies, type PendingPolicy } from "../decide/decision.js";
import { DenialReason } from "../decide/denial.js";
import type { Call } from "./guard.js";
import { DROPPED, isPresent, mapItems } from "./settle.js";

type Step<T> = (subject: T, policy: PendingPolicy) => MaybeDenied;

/** Asks the plain policies, then filters the call's list arguments. */
export function askBefore(call: Call, pending: PendingPolicies): MaybeDenied {
  const denied = inTurn(call, pending, askPlain, 0);
  return call.guard.field.inputs.length === 0 ? denied : thenInTurn(denied, call, pending, filterArgument, 0);
}

export function needsResult(pending: PendingPolicies): boolean {
  for (const policy of pending) if (policy.form === "after" || isResultFilter(policy)) return true;
  return false;
}

/** Filters a settled result, then shows what is left to the `after` policies. Gives that, or a denial. */
export function askAfter(call: Call, pending: PendingPolicies, settled: unknown, depth: number): MaybePromise<unknown> {
  let result = settled;
  const filterResult: Step<Call> = (_, policy) =>
    isResultFilter(policy) ? filter(call, policy, result, depth, (kept) => (result = kept)) : undefined;
  const askAboutResult: Step<Call> = (_, policy) =>
    policy.form === "after" && isPresent(result) ? askForEachValue(call, policy, { result }) : undefined;
  const denied = thenInTurn(inTurn(call, pending, filterResult, 0), call, pending, askAboutResult, 0);
  return andThen(denied, (reason) => reason ?? result);
}

/** Takes the policies one after another, up to the first denial. */
export function inTurn<T>(subject: T, pending: PendingPolicies, step: Step<T>, start: number): MaybeDenied {
  for (let index = start; index < pending.length; index++) {
    const denied = step(subject, pending[index] as PendingPolicy);
    if (denied !== undefined) return thenInTurn(denied, subject, pending, step, index + 1);
  }
  return undefined;
}

function thenInTurn<T>(
  denied: MaybeDenied,
  subject: T,
  pending: PendingPolicies,
  step: Step<T>,
  start: number,
): MaybeDenied {
  return andThen(denied, (reason) => reason ?? inTurn(subject, pending, step, start));
}

function askPlain(call: Call, policy: PendingPolicy): MaybeDenied {
  if (policy.form !== "before") return undefined;
  return call.sent === undefined ? askAboutCall(policy, call) : askForEachValue(call, policy, {});
}

// The occurrences of an input are all asked about before any answer is awaited, so that a DataLoader can batch them.
function askForEachValue(call: Call, policy: PendingPolicy, subject: object): MaybeDenied {
  const values = call.sent?.get(policy.rule);
  if (values === undefined) return askAboutCall(policy, call, subject);
  const answers = values.map((value) => askAboutCall(policy, call, { ...subject, value }));
  return andThen(allOf(answers), (reasons) => reasons.find(isDenial));
}

function isResultFilter({ form, rule }: PendingPolicy): boolean {
  return form === "filter" && rule.origin.place !== "argument";
}

function filterArgument(call: Call, policy: PendingPolicy): MaybeDenied {
  const { inputs } = call.guard.field;
  const argument = policy.form === "filter" && inputs.find(({ rules }) => rules.includes(policy.rule))?.definition;
  if (!argument) return undefined;
  // The subschema has answered already, for the whole list.
  if (isDelegatedData(call.parent)) return denyDelegatedData(policy);
  return filter(call, policy, call.args[argument.name], listDepth(argument.type), (kept) => {
    call.args = { ...call.args, [argument.name]: kept };
  });
}

function filter(
  call: Call,
  policy: PendingPolicy,
  list: unknown,
  depth: number,
  take: (kept: unknown) => void,
): MaybeDenied {
  const values = call.sent?.get(policy.rule);
  let failure: DenialReason | undefined;
  const keep = (item: unknown): MaybePromise<unknown> =>
    andThen(askAboutCall(policy, call, values ? { item, value: values[0] } : { item }), (reason) => {
      if (reason?.isError) failure ??= reason;
      return reason === undefined ? item : DROPPED;
    });
  return andThen(mapItems(list, depth, keep), (kept) => {
    take(kept);
    return failure;
  });
}
