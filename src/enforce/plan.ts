import { testOfListed, type Caller } from "../decide/caller.js";
import { sufficientPermission } from "../decide/decision.js";
import { liveRulesOf } from "../rules/live-rules.js";
import { checksResults } from "../rules/model.js";
import { hasPolicy, POLICY_KEYS, type PolicyForm } from "../rules/rule.js";
import { deny } from "./denial/deny.js";
import { giveStandIn, hasStandIn } from "./denial/stand-in.js";
import type { Guard, Resolver, Step } from "./guard.js";
import type { Plan } from "./run.js";
import { askAfter } from "./steps/after.js";
import { announceStep } from "./steps/announce.js";
import { askBefore } from "./steps/before.js";
import { decideCall } from "./steps/decide.js";
import { filterArguments, filterResult } from "./steps/filter.js";
import { readInputs } from "./steps/inputs.js";
import { objectsStep } from "./steps/objects.js";
import { checkParent } from "./steps/parent.js";
import { resultStep } from "./steps/result.js";
import { shadowGuardOf, shadowItemsStep, shadowStep } from "./steps/shadow.js";
import { withholdItems } from "./steps/withhold.js";

export interface PlanOptions {
  /** The resolver gives a subscription's stream. The result of each event has a plan of its own. */
  readonly opensStream?: boolean;
  /** Steps for a result that has passed every check. */
  readonly lastSteps?: readonly Step[];
  /** Gives the error of a denial that no stand-in answers. */
  readonly deny?: Plan["deny"];
}

const NONE: readonly Step[] = [];
const DECIDE_ONLY: readonly Step[] = [decideCall];
const PLAIN = ["before"] as const;
const OF_RESULTS = ["filter", "after"] as const;

/** Compiles a field's rules into its steps, in the order that docs/ownership/policies.md gives. */
export function planOf(guard: Guard, resolver: Resolver, options: PlanOptions): Plan {
  const { opensStream = false, lastSteps = NONE, deny: denyWithError = deny } = options;
  const { field } = guard;
  const shadow = shadowGuardOf(guard);
  const onAllowed = guard.isAnnouncedUpstream ? undefined : guard.settings.options.onAllowed;

  let before = stepsBeforeResolver(guard, shadow && shadowStep(shadow, stepsBeforeResolver(shadow)));
  if (onAllowed) before = [...before, announceStep(onAllowed, opensStream ? "always" : "unless its result is checked")];

  const checksResult = !opensStream && (checksResults(field) || mayAsk(guard, OF_RESULTS));
  const resultSteps = checksResult
    ? [resultStep(field, [objectsStep(field), filterResult, askAfter], withholdItems, lastSteps)]
    : NONE;
  let after = resultSteps;
  // First, since an item that is withheld gives its error even if an `object` policy would have dropped it.
  if (shadow?.field.items && !opensStream) after = [shadowItemsStep(shadow), ...after];
  if (onAllowed && checksResult) after = [...after, announceStep(onAllowed, "always")];

  return {
    guard,
    before,
    resolver,
    after,
    deny: guard.standIn === undefined ? denyWithError : denyWithStandIn(guard, resultSteps, denyWithError),
    isOpenIn: before === DECIDE_ONLY && after === NONE ? quickTestOf(guard) : undefined,
  };
}

function quickTestOf({ field, liveRules }: Guard): Plan["isOpenIn"] {
  const permission = sufficientPermission(field.rules);
  if (permission === undefined && field.rules.length > 0) return undefined;
  const holds = permission === undefined ? undefined : testOfListed(permission);
  return (operation) => {
    if (liveRules !== undefined) {
      const snapshot = operation.liveRules(liveRules);
      if (!Array.isArray(snapshot) || liveRulesOf(snapshot, field).length > 0) return false;
    }
    return holds === undefined || holds(operation.caller() as Partial<Caller>);
  };
}

function denyWithStandIn(guard: Guard, resultSteps: readonly Step[], otherwise: Plan["deny"]): Plan["deny"] {
  const ofInputsAlone = { ...guard, field: { ...guard.field, rules: [] }, liveRules: undefined };
  const inputSteps = guard.field.inputs.length > 0 ? stepsBeforeResolver(ofInputsAlone) : NONE;
  return (call, reason) =>
    hasStandIn(guard, reason)
      ? giveStandIn(call, reason, { guard: ofInputsAlone, steps: inputSteps }, resultSteps)
      : otherwise(call, reason);
}

/** For a field of a type with an `object` policy, where its parent may not have been asked about. */
export function parentPlanOf(guard: Guard, resolver: Resolver): Plan {
  return { guard, before: [checkParent], resolver, after: NONE, deny };
}

/** The steps that decide whether the resolver may run. `trial` stands where the plain policies of further rules would. */
export function stepsBeforeResolver(guard: Guard, trial?: Step): readonly Step[] {
  const trials = trial ? [trial] : NONE;
  if (guard.field.inputs.length > 0) return [readInputs, decideCall, askBefore, ...trials, filterArguments];
  if (mayAsk(guard, PLAIN)) return [decideCall, askBefore, ...trials];
  return trial ? [decideCall, trial] : DECIDE_ONLY;
}

/** Whether a call of the field can meet a policy of one of these forms. */
function mayAsk({ field, policies }: Guard, forms: readonly (PolicyForm | undefined)[]): boolean {
  if (field.inputs.length > 0) return true;
  for (const rule of field.rules) {
    if (hasPolicy(rule) && POLICY_KEYS.some((key) => forms.includes(policies.get(rule[key] ?? "")?.form))) return true;
  }
  return false;
}
