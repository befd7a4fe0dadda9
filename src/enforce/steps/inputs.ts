import type { Call } from "../guard.js";
import { sentRules } from "../inputs/sent-rules.js";

/** Finds the rules of the arguments, input fields and enum values that the caller sent. */
export function readInputs(call: Call): undefined {
  const { guard, operation, args, info } = call;
  call.dependsOnCall = true;
  call.sent ??= sentRules(guard.field.inputs, args, info.fieldNodes[0], operation.sentVariables(info));
}
