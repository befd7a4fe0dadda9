import { ALLOWED, isDenial, type Decision } from "../../decide/decision.js";
import type { DenialReason } from "../../decide/denial.js";
import { isThenable } from "../../util/maybe-promise.js";
import { decideField } from "../decide-in-operation.js";
import type { Call, MaybeDenied } from "../guard.js";

/** Decides all that needs no data: authorities, live rules and `caller` policies. It leaves the other policies pending. */
export function decideCall(call: Call): MaybeDenied {
  const { guard, operation, sent } = call;
  // Without inputs, the same rules meet the same caller in every row.
  const known = operation.decisions?.get(guard);
  const decision = known ?? decideField(guard, operation, sent);
  if (decision === ALLOWED) return undefined;
  if (isThenable(decision)) return applyLater(call, decision);
  if (known === undefined && sent === undefined) (operation.decisions ??= new Map()).set(guard, decision);
  return apply(call, decision);
}

function apply(call: Call, decision: Decision): DenialReason | undefined {
  if (isDenial(decision)) return decision;
  call.pending = decision;
  return undefined;
}

function applyLater(call: Call, decision: PromiseLike<Decision>): MaybeDenied {
  return decision.then((settled) => apply(call, settled));
}
