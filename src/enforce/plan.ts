import { checksResults } from "../rules/model.js";
import { hasPolicy } from "../rules/rule.js";
import { deny } from "./denial/deny.js";
import type { Call, Guard, Resolver, Step } from "./guard.js";
import type { Plan } from "./run.js";
import { askAfter } from "./steps/after.js";
import { askBefore } from "./steps/before.js";
import { decideStep } from "./steps/decide.js";
import { filterArguments, filterResult } from "./steps/filter.js";
import { readInputs } from "./steps/inputs.js";
import { objectsStep } from "./steps/objects.js";
import { checkParent } from "./steps/parent.js";
import { resolveStep } from "./steps/resolve.js";
import { resultStep } from "./steps/result.js";
import { withholdItems } from "./steps/withhold.js";

export interface PlanOptions {
  /** The resolver gives a subscription's stream. The result of each event has a plan of its own. */
  readonly opensStream?: boolean;
  /** Other code stands between the plan and graphql, and would take a value for a permission to go on. */
  readonly mustThrow?: boolean;
  /** Steps for a result that has passed every check. */
  readonly lastSteps?: readonly Step[];
  /** Is told of each denial of the field. */
  readonly onDenied?: (call: Call) => undefined;
}

/** Compiles a field's rules into its steps, in the order that docs/policies.md gives. */
export function planOf(guard: Guard, resolver: Resolver, options: PlanOptions = {}): Plan {
  const { opensStream = false, mustThrow = false, lastSteps = [], onDenied } = options;
  const steps = stepsBeforeResolver(guard);
  steps.push(resolveStep(resolver));
  if (!opensStream && (checksResults(guard.field) || mayAskPolicies(guard))) {
    const policySteps = [objectsStep(guard.field), filterResult, askAfter];
    steps.push(resultStep(guard.field, policySteps, withholdItems, lastSteps));
  }
  return { guard, resolver, steps, deny: (call, reason) => onDenied?.(call) ?? deny(call, reason, mustThrow) };
}

/** For a field of a type with an `object` policy, where its parent may not have been asked about. */
export function parentPlanOf(guard: Guard, resolver: Resolver): Plan {
  return { guard, resolver, steps: [checkParent, resolveStep(resolver)], deny };
}

/** The steps that decide whether the resolver may run. */
export function stepsBeforeResolver(guard: Guard): Step[] {
  if (guard.field.inputs.length > 0) return [readInputs, decideStep(guard), askBefore, filterArguments];
  return mayAskPolicies(guard) ? [decideStep(guard), askBefore] : [decideStep(guard)];
}

function mayAskPolicies({ field }: Guard): boolean {
  return field.inputs.length > 0 || field.rules.some(hasPolicy);
}
