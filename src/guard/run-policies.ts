// Nothing here throws or rejects on a policy's account: a fault is a refusal like any other.

import { listDepth } from "../rules/list-depth.js";
import type { Call } from "./call.js";
import { allOf, andThen, isThenable, type MaybePromise } from "./maybe-promise.js";
import { Refusal } from "./refusal.js";
import { isPresent } from "./settle.js";
import type { Checks, PolicyCheck } from "./verdict.js";

/** Undefined where the policies agree. */
export type Outcome = MaybePromise<Refusal | undefined>;

type Step = (call: Call, check: PolicyCheck) => Outcome;

/** Asks the plain policies, then filters the call's list arguments. */
export function askBefore(call: Call, checks: Checks): Outcome {
  const outcome = inTurn(call, checks, askPlain, 0);
  return call.guard.field.inputs.length === 0 ? outcome : thenInTurn(outcome, call, checks, filterArgument, 0);
}

export function needsResult(checks: Checks): boolean {
  for (const check of checks) if (check.form === "after" || isResultFilter(check)) return true;
  return false;
}

/** Filters a settled result, then shows what is left to the `after` policies. Gives that, or a refusal. */
export function askAfter(call: Call, checks: Checks, settled: unknown, depth: number): MaybePromise<unknown> {
  let result = settled;
  const filterResult: Step = (_, check) =>
    isResultFilter(check) ? filter(call, check, result, depth, (kept) => (result = kept)) : undefined;
  const judgeResult: Step = (_, check) =>
    check.form === "after" && isPresent(result) ? ask(check, { ...inputOf(call, check), result }) : undefined;
  const outcome = thenInTurn(inTurn(call, checks, filterResult, 0), call, checks, judgeResult, 0);
  return andThen(outcome, (refusal) => refusal ?? result);
}

/** Takes the checks one after another, up to the first refusal. */
function inTurn(call: Call, checks: Checks, step: Step, start: number): Outcome {
  for (let index = start; index < checks.length; index++) {
    const outcome = step(call, checks[index] as PolicyCheck);
    if (outcome !== undefined) return thenInTurn(outcome, call, checks, step, index + 1);
  }
  return undefined;
}

function thenInTurn(outcome: Outcome, call: Call, checks: Checks, step: Step, start: number): Outcome {
  return andThen(outcome, (refusal) => refusal ?? inTurn(call, checks, step, start));
}

function askPlain(call: Call, check: PolicyCheck): Outcome {
  return check.form === "before" ? ask(check, inputOf(call, check)) : undefined;
}

function isResultFilter({ form, rule }: PolicyCheck): boolean {
  return form === "filter" && rule.origin.place !== "argument";
}

function filterArgument(call: Call, check: PolicyCheck): Outcome {
  const { inputs } = call.guard.field;
  const argument = check.form === "filter" && inputs.find(({ rules }) => rules.includes(check.rule))?.definition;
  if (!argument) return undefined;
  return filter(call, check, call.args[argument.name], listDepth(argument.type), (kept) => {
    call.args = { ...call.args, [argument.name]: kept };
  });
}

// Every item is asked before any answer is awaited, so that a DataLoader can batch them.
function filter(call: Call, check: PolicyCheck, list: unknown, depth: number, take: (kept: unknown) => void): Outcome {
  let fault: Refusal | undefined;
  const isKept = (refusal: Refusal | undefined): boolean => {
    if (refusal?.code === "INTERNAL_SERVER_ERROR") fault ??= refusal;
    return refusal === undefined;
  };
  const keeps = (item: unknown): MaybePromise<boolean> =>
    !isPresent(item) || andThen(ask(check, { ...inputOf(call, check), item }), isKept);
  return andThen(filterItems(list, depth, keeps), (kept) => {
    take(kept);
    return fault;
  });
}

function filterItems(
  list: unknown,
  depth: number,
  keeps: (item: unknown) => MaybePromise<boolean>,
): MaybePromise<unknown> {
  if (!Array.isArray(list)) return list;
  if (depth > 1) return allOf(list.map((inner) => filterItems(inner, depth - 1, keeps)));
  return andThen(allOf(list.map(keeps)), (answers) => (list as unknown[]).filter((_, index) => answers[index]));
}

function inputOf({ parent, args, context, info }: Call, { caller }: PolicyCheck): object {
  return { parent, args, context, info, can: caller.can };
}

function ask(check: PolicyCheck, input: object): Outcome {
  const { ask: policy } = check;
  try {
    const answer = policy(input);
    return answer !== true && isThenable(answer) ? awaitAnswer(check, answer) : outcomeOf(check, answer);
  } catch (cause) {
    return Refusal.byFault(cause, check.rule);
  }
}

function awaitAnswer(check: PolicyCheck, answer: PromiseLike<unknown>): Outcome {
  return Promise.resolve(answer).then(
    (settled) => outcomeOf(check, settled),
    (cause: unknown) => Refusal.byFault(cause, check.rule),
  );
}

function outcomeOf({ rule, caller }: PolicyCheck, answer: unknown): Refusal | undefined {
  return answer === true ? undefined : Refusal.byPolicy(rule, caller.isAnonymous);
}
