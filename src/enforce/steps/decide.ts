import { ALLOWED, isDenial, type Decision } from "../../decide/decision.js";
import type { DenialReason } from "../../decide/denial.js";
import { isThenable } from "../../util/maybe-promise.js";
import { decideField } from "../decide-in-operation.js";
import type { Call, Guard, MaybeDenied, Step } from "../guard.js";

/** Decides all that needs no data: authorities, live rules and `caller` policies. It leaves the other policies pending. */
export function decideStep(guard: Guard): Step {
  // The same rules meet the same caller in every row, so one decision serves a whole operation.
  let decidedIn = 0;
  let latest: Decision = ALLOWED;

  return (call) => {
    const { operation, sent } = call;
    if (operation.id === decidedIn) return apply(call, latest);
    const decision = decideField(guard, operation, sent);
    if (decision !== ALLOWED && isThenable(decision)) return applyLater(call, decision);
    if (sent === undefined) {
      decidedIn = operation.id;
      latest = decision;
    }
    return apply(call, decision);
  };
}

function apply(call: Call, decision: Decision): DenialReason | undefined {
  if (decision === ALLOWED) return undefined;
  if (isDenial(decision)) return decision;
  call.pending = decision;
  call.dependsOnCall = true;
  return undefined;
}

function applyLater(call: Call, decision: PromiseLike<Decision>): MaybeDenied {
  return decision.then((settled) => apply(call, settled));
}
