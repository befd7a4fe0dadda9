import type { Resolver, Step } from "../guard.js";
import { callResolver } from "../run.js";

/** Calls the field's own resolver, and does not wait for its result. */
export function resolveStep(resolver: Resolver): Step {
  return (call) => {
    call.result = callResolver(resolver, call.parent, call.args, call.context, call.info);
    return undefined;
  };
}
