import { checksResults } from "../rules/model.js";
import { hasPolicy } from "../rules/rule.js";
import { deny } from "./denial/deny.js";
import { giveStandIn, hasStandIn } from "./denial/stand-in.js";
import type { Call, Guard, Resolver, Step } from "./guard.js";
import type { Plan } from "./run.js";
import { askAfter } from "./steps/after.js";
import { announceStep, isWrite } from "./steps/announce.js";
import { askBefore } from "./steps/before.js";
import { decideStep } from "./steps/decide.js";
import { filterArguments, filterResult } from "./steps/filter.js";
import { readInputs } from "./steps/inputs.js";
import { objectsStep } from "./steps/objects.js";
import { checkParent } from "./steps/parent.js";
import { resolveStep } from "./steps/resolve.js";
import { hasResultChecks, resultStep } from "./steps/result.js";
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

/** Compiles a field's rules into its steps, in the order that docs/ownership/policies.md gives. */
export function planOf(guard: Guard, resolver: Resolver, options: PlanOptions = {}): Plan {
  const { opensStream = false, mustThrow = false, lastSteps = [], onDenied } = options;
  const { field } = guard;
  const shadowGuard = shadowGuardOf(guard);
  const onAllowed = guard.isAnnouncedUpstream ? undefined : guard.settings.options.onAllowed;
  const checksResult = !opensStream && (checksResults(field) || mayAskPolicies(guard));
  const resultSteps = checksResult
    ? [resultStep(field, [objectsStep(field), filterResult, askAfter], withholdItems, lastSteps)]
    : [];

  const ofInputsAlone = guard.standIn !== undefined &&
    field.inputs.length > 0 && { ...guard, field: { ...field, rules: [] }, liveRules: undefined };
  const inputSteps = ofInputsAlone ? stepsBeforeResolver(ofInputsAlone) : [];

  const steps = stepsBeforeResolver(guard, shadowGuard && shadowStep(shadowGuard, stepsBeforeResolver(shadowGuard)));
  if (onAllowed)
    steps.push(announceStep(onAllowed, (call) => !checksResult || !hasResultChecks(call) || isWrite(call)));
  steps.push(resolveStep(resolver), ...resultSteps);
  if (shadowGuard?.field.items && !opensStream) steps.push(shadowItemsStep(shadowGuard));
  if (onAllowed && checksResult) steps.push(announceStep(onAllowed));

  return {
    guard,
    resolver,
    steps,
    deny(call, reason) {
      onDenied?.(call);
      return hasStandIn(guard, reason)
        ? giveStandIn(call, reason, inputSteps, resultSteps)
        : deny(call, reason, mustThrow);
    },
  };
}

/** For a field of a type with an `object` policy, where its parent may not have been asked about. */
export function parentPlanOf(guard: Guard, resolver: Resolver): Plan {
  return { guard, resolver, steps: [checkParent, resolveStep(resolver)], deny };
}

/** The steps that decide whether the resolver may run. `trial` stands where the plain policies of further rules would. */
export function stepsBeforeResolver(guard: Guard, trial?: Step): Step[] {
  const hasInputs = guard.field.inputs.length > 0;
  const steps = hasInputs ? [readInputs, decideStep(guard)] : [decideStep(guard)];
  if (mayAskPolicies(guard)) steps.push(askBefore);
  if (trial) steps.push(trial);
  if (hasInputs) steps.push(filterArguments);
  return steps;
}

function mayAskPolicies({ field }: Guard): boolean {
  return field.inputs.length > 0 || field.rules.some(hasPolicy);
}
