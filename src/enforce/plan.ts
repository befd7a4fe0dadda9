import { sufficientPermission } from "../decide/decision.js";
import type { DenialReason } from "../decide/denial.js";
import { checksResults } from "../rules/model.js";
import { hasPolicy, POLICY_KEYS, type PolicyForm } from "../rules/rule.js";
import { deny } from "./denial/deny.js";
import { giveStandIn, hasStandIn } from "./denial/stand-in.js";
import type { Call, Guard, Resolver, Step } from "./guard.js";
import type { Plan } from "./run.js";
import { askAfter } from "./steps/after.js";
import { announceStep } from "./steps/announce.js";
import { askBefore } from "./steps/before.js";
import { decideStep } from "./steps/decide.js";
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
  /** Other code stands between the plan and graphql, and would take a value for a permission to go on. */
  readonly mustThrow?: boolean;
  /** Steps for a result that has passed every check. */
  readonly lastSteps?: readonly Step[];
  /** Is told of each denial of the field. */
  readonly onDenied?: (call: Call) => void;
}

const NONE: readonly Step[] = [];
const PLAIN = ["before"] as const;
const OF_RESULTS = ["filter", "after"] as const;

/** Compiles a field's rules into its steps, in the order that docs/ownership/policies.md gives. */
export function planOf(guard: Guard, resolver: Resolver, options: PlanOptions = {}): Plan {
  const { opensStream = false, mustThrow = false, lastSteps = NONE, onDenied } = options;
  const { field, standIn } = guard;
  const shadow = shadowGuardOf(guard);
  const onAllowed = guard.isAnnouncedUpstream ? undefined : guard.settings.options.onAllowed;

  const before = stepsBeforeResolver(guard, shadow && shadowStep(shadow, stepsBeforeResolver(shadow)));
  if (onAllowed) before.push(announceStep(onAllowed, opensStream ? "always" : "unless its result is checked"));

  const checksResult = !opensStream && (checksResults(field) || mayAsk(guard, OF_RESULTS));
  const resultSteps = checksResult
    ? [resultStep(field, [objectsStep(field), filterResult, askAfter], withholdItems, lastSteps)]
    : NONE;
  let after = resultSteps;
  if (shadow?.field.items && !opensStream) after = [...after, shadowItemsStep(shadow)];
  if (onAllowed && checksResult) after = [...after, announceStep(onAllowed, "always")];

  const takesInputs = standIn !== undefined && field.inputs.length > 0;
  const inputSteps = takesInputs
    ? stepsBeforeResolver({ ...guard, field: { ...field, rules: [] }, liveRules: undefined })
    : NONE;
  function denyField(call: Call, reason: DenialReason): unknown {
    onDenied?.(call);
    return hasStandIn(guard, reason)
      ? giveStandIn(call, reason, inputSteps, resultSteps)
      : deny(call, reason, mustThrow);
  }

  const isPlain = before.length === 1 && after.length === 0 && guard.liveRules === undefined;
  return {
    guard,
    before,
    resolver,
    after,
    deny: denyField,
    openedBy: isPlain ? sufficientPermission(field.rules) : undefined,
  };
}

/** For a field of a type with an `object` policy, where its parent may not have been asked about. */
export function parentPlanOf(guard: Guard, resolver: Resolver): Plan {
  return { guard, before: [checkParent], resolver, after: NONE, deny };
}

/** The steps that decide whether the resolver may run. `trial` stands where the plain policies of further rules would. */
export function stepsBeforeResolver(guard: Guard, trial?: Step): Step[] {
  const hasInputs = guard.field.inputs.length > 0;
  const steps = hasInputs ? [readInputs, decideStep(guard)] : [decideStep(guard)];
  if (mayAsk(guard, PLAIN)) steps.push(askBefore);
  if (trial) steps.push(trial);
  if (hasInputs) steps.push(filterArguments);
  return steps;
}

/** Whether a call of the field can meet a policy of one of these forms. */
function mayAsk({ field, policies }: Guard, forms: readonly (PolicyForm | undefined)[]): boolean {
  if (field.inputs.length > 0) return true;
  for (const rule of field.rules) {
    if (hasPolicy(rule) && POLICY_KEYS.some((key) => forms.includes(policies.get(rule[key] ?? "")?.form))) return true;
  }
  return false;
}
