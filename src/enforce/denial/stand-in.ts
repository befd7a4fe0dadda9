import { responsePathAsArray } from "graphql";
import { ALLOWED } from "../../decide/decision.js";
import type { DenialReason } from "../../decide/denial.js";
import { andThen, attempt } from "../../util/maybe-promise.js";
import type { Call, Guard, StandIn, Step } from "../guard.js";
import { toError } from "../lists.js";
import { runSteps } from "../run.js";
import { deny, nullAt } from "./deny.js";
import { denialOf, logError } from "./report-denial.js";

/** Whether `whenDenied` answers in place of this denial: never for a failure, nor for a refused input. */
export function hasStandIn({ standIn }: Guard, reason: DenialReason): boolean {
  return standIn !== undefined && !reason.isError && !reason.isOfInput;
}

/**
 * Answers for a denied field with its stand-in. What the caller sent must pass the steps of `inputs`, and the stand-in must pass
 * `resultSteps`, as they would around the resolver.
 */
export function giveStandIn(
  call: Call,
  reason: DenialReason,
  inputs: { readonly guard: Guard; readonly steps: readonly Step[] },
  resultSteps: readonly Step[],
): unknown {
  const { standIn } = call.guard;
  if (standIn === null && inputs.steps.length === 0) return nullAt(call, reason, call.info.path);
  const checked = { ...call, guard: inputs.guard, pending: ALLOWED };
  return andThen(runSteps(inputs.steps, checked), (refused) => {
    if (refused !== undefined) return deny(call, refused);
    return standIn
      ? compute(standIn, { ...call, args: checked.args }, reason, resultSteps)
      : nullAt(call, reason, call.info.path);
  });
}

function compute(
  standIn: NonNullable<StandIn>,
  call: Call,
  reason: DenialReason,
  resultSteps: readonly Step[],
): unknown {
  const { parent, args, context, info } = call;
  const computed = attempt(
    () => standIn({ parent, args, context, info, denial: denialOf(call, reason, responsePathAsArray(info.path)) }),
    (result): Call | undefined => ({ ...call, pending: ALLOWED, result }),
    (error) => {
      logError(call, "whenDenied failed", error);
      return undefined;
    },
  );
  return andThen(computed, (replaced) => {
    if (replaced === undefined) return deny(call, reason);
    const checked = attempt(
      () => runSteps(resultSteps, replaced),
      (refused) => refused as DenialReason | undefined,
      // An item that fails its whole list is the stand-in's error, and the field's denial is still audited.
      (error) => void (replaced.result = toError(error)),
    );
    return andThen(checked, (refused) => {
      if (refused !== undefined) return deny(call, refused.isError ? refused : reason);
      nullAt(call, reason, info.path);
      return replaced.result;
    });
  });
}
