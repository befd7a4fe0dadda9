import type { PendingPolicy } from "../../decide/decision.js";
import { askAboutCall, inTurn } from "../ask-policy.js";
import type { Call, MaybeDenied } from "../guard.js";
import { isPresent } from "../lists.js";

/** Shows what is left of the result to the `after` policies, one after another. */
export function askAfter(call: Call): MaybeDenied {
  return isPresent(call.result) ? inTurn(call.pending, askIfAfter, call) : undefined;
}

function askIfAfter(policy: PendingPolicy, call: Call): MaybeDenied {
  return policy.form === "after" ? askAboutCall(policy, call, { result: call.result }) : undefined;
}
