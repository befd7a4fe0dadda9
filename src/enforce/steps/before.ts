import type { PendingPolicy } from "../../decide/decision.js";
import { askAboutCall, inTurn } from "../ask-policy.js";
import type { Call, MaybeDenied } from "../guard.js";

/** Asks the plain policies, one after another. */
export function askBefore(call: Call): MaybeDenied {
  return inTurn(call.pending, askIfPlain, call);
}

function askIfPlain(policy: PendingPolicy, call: Call): MaybeDenied {
  return policy.form === "before" ? askAboutCall(policy, call) : undefined;
}
