import { liveRulesOf } from "../rules/live-rules.js";
import type { DeclaredRule } from "../rules/rule.js";
import { andThen, type MaybePromise } from "../util/maybe-promise.js";
import { askAboutCaller } from "./ask-policy.js";
import { ALLOWED, decide, isDenial, type Decision } from "../decide/decision.js";
import type { DenialReason } from "../decide/denial.js";
import type { Guard } from "./guard.js";
import type { Operation } from "./operation.js";
import type { SentRules } from "./inputs/sent-variables.js";

// All that can be decided without data: authorities, `caller` policies and live rules. Nothing here throws or rejects,
// and each answer is synchronous once the promises behind it have settled.

type Rules = readonly DeclaredRule[];

/** The rules of one call of a field: its live rules, its own, and those of the inputs that were sent. */
export function rulesOfCall(
  { field, liveRules }: Guard,
  operation: Operation,
  sent?: SentRules,
): MaybePromise<Rules | DenialReason> {
  const rules = sent === undefined || sent.size === 0 ? field.rules : [...field.rules, ...sent.keys()];
  if (liveRules === undefined) return rules;
  return andThen(operation.liveRules(liveRules), (snapshot) => {
    if (isDenial(snapshot)) return snapshot;
    const live = liveRulesOf(snapshot, field);
    return live.length === 0 ? rules : [...live, ...rules];
  });
}

/** @param trial Reads the caller and asks the policies in place of the operation, whose live rules still hold. */
export function decideField(
  guard: Guard,
  operation: Operation,
  sent?: SentRules,
  trial?: Operation,
): MaybePromise<Decision> {
  return andThen(rulesOfCall(guard, operation, sent), (rules) =>
    isDenial(rules) ? rules : decideRules(guard, trial ?? operation, rules),
  );
}

/** Decides on some of a guard's rules. Without any, the authorities are not read. */
export function decideRules({ policies }: Guard, operation: Operation, rules: Rules): MaybePromise<Decision> {
  if (rules.length === 0) return ALLOWED;
  return andThen(operation.caller(), (caller) => askCallerPolicies(decide(rules, caller, policies), operation.context));
}

/** Asks the pending `caller` policies in turn, and leaves those that need data. */
export function askCallerPolicies(decision: Decision, context: unknown): MaybePromise<Decision> {
  if (decision === ALLOWED || isDenial(decision)) return decision;
  const next = decision.find(({ form }) => form === "caller");
  if (next === undefined) return decision;
  const rest = decision.length === 1 ? ALLOWED : decision.filter((each) => each !== next);
  return andThen(askAboutCaller(next, context), (reason) => reason ?? askCallerPolicies(rest, context));
}
