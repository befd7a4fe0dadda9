// These steps try the shadow rules of a field. They never deny, and nothing waits for them.

import { responsePathAsArray } from "graphql";
import { isDenial, type Decision } from "../../decide/decision.js";
import type { DenialReason } from "../../decide/denial.js";
import { hasPolicy } from "../../rules/rule.js";
import { listDepth } from "../../util/list-depth.js";
import { andThen, attempt, ignoreRejection, isThenable, type MaybePromise } from "../../util/maybe-promise.js";
import { auditedDenial, callHook, logError } from "../denial/report-denial.js";
import { callOf, type Call, type Guard, type Shadow, type Step } from "../guard.js";
import { isPresent } from "../lists.js";
import { runSteps } from "../run.js";
import { decisionsByType, typeNameOf } from "./item-types.js";

/** The guard that a field's shadow rules would have alone. */
export function shadowGuardOf({ shadow, settings }: Guard): Guard | undefined {
  return shadow && { field: shadow.field, settings, policies: settings.policies };
}

/** Takes a call through `steps`, which are those of its shadow guard. */
export function shadowStep(guard: Guard, steps: readonly Step[]): Step {
  const mayDependOnCall = guard.field.inputs.length > 0 || guard.field.rules.some(hasPolicy);
  return (call) => {
    if (isReported(call)) return undefined;
    const trial = trialOf(call, guard);
    const outcome = attempt(
      () => runSteps(steps, trial),
      (denied) => report(call, denied as DenialReason | undefined),
      (error) => logError(call, "A shadow rule failed", error),
    );
    call.dependsOnCall ||= isThenable(outcome) ? mayDependOnCall : trial.dependsOnCall || trial.pending.length > 0;
    return undefined;
  };
}

/** Looks for an item of a union or interface that a shadow rule would withhold. */
export function shadowItemsStep(guard: Guard): Step {
  const depth = listDepth(guard.field.field.type);
  return (call) => {
    if (isReported(call)) return undefined;
    call.dependsOnCall = true;
    // A query builder runs its query each time that it is awaited.
    if (isThenable(call.result)) call.result = Promise.resolve(call.result);
    const decisionOf = decisionsByType(trialOf(call, guard), guard.field.items);
    const judge = (typeName: string): MaybePromise<void> =>
      andThen(decisionOf(typeName), (decision: Decision) => report(call, isDenial(decision) ? decision : undefined));

    function visit(value: unknown, level: number): void {
      if (value instanceof Promise) {
        ignoreRejection(value.then((settled) => visit(settled, level)));
      } else if (level > 0 && Array.isArray(value)) {
        for (const item of value) visit(item, level - 1);
      } else if (isPresent(value) && (level > 0 || isThenable(value))) {
        // Reading an iterator would use it up, so it counts as holding every type.
        for (const typeName of guard.field.items?.keys() ?? []) void judge(typeName);
      } else if (isPresent(value) && !isReported(call)) {
        // The executor reports a type that cannot be told.
        const judgeItem = (): unknown =>
          andThen(typeNameOf(value, call), (name) => (isDenial(name) ? undefined : judge(name)));
        void attempt(judgeItem, ignore, ignore);
      }
    }
    visit(call.result, depth);
    return undefined;
  };
}

function trialOf({ parent, args, context, info, operation }: Call, guard: Guard): Call {
  return callOf(
    guard,
    parent,
    args,
    context,
    info,
    operation.remember(() => operation.forTrial(info.operation), trialOf),
  );
}

function report(call: Call, reason: DenialReason | undefined): void {
  if (reason === undefined || isReported(call)) return;
  call.operation.coordinatesHeardBy("shadow").add(call.guard.field.coordinate);
  if (reason.isError) logError(call, "A shadow rule failed", reason.cause);
  const { onDenied } = call.guard.shadow as Shadow;
  callHook(call, "shadow.onDenied", onDenied, auditedDenial(call, reason, responsePathAsArray(call.info.path)));
}

function isReported({ operation, guard }: Call): boolean {
  return operation.coordinatesHeardBy("shadow").has(guard.field.coordinate);
}

function ignore(): undefined {
  return undefined;
}
