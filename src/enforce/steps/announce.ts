import { isDenial } from "../../decide/decision.js";
import { andThen, isThenable } from "../../util/maybe-promise.js";
import { mutationOnlyTypes } from "../../util/reachable-types.js";
import { rulesOfCall } from "../decide-in-operation.js";
import { callHook } from "../denial/report-denial.js";
import type { Call, Step } from "../guard.js";
import type { RunTimeOptions } from "../settings.js";
import { hasResultChecks } from "./result.js";

type OnAllowed = NonNullable<RunTimeOptions["onAllowed"]>;

/** Tells `onAllowed` that a field's rules were passed, once for each operation. */
export function announceStep(onAllowed: OnAllowed, when: "always" | "unless its result is checked"): Step {
  const isDue = (call: Call): boolean => when === "always" || !hasResultChecks(call) || isWrite(call);
  return (call) => {
    const announced = call.operation.coordinatesHeardBy("onAllowed");
    if (!announced.has(call.guard.field.coordinate) && isDue(call)) announce(onAllowed, call, announced);
    return undefined;
  };
}

/** An audit must hear of a write even if its result is then denied. */
function isWrite({ info: { schema, parentType } }: Call): boolean {
  return parentType === schema.getMutationType() || mutationOnlyTypes(schema).has(parentType);
}

function announce(onAllowed: OnAllowed, call: Call, announced: Set<string>): void {
  const { guard, operation, context, sent } = call;
  const { coordinate, objects, items } = guard.field;
  void andThen(rulesOfCall(guard, operation, sent), (own) => {
    const rules = [isDenial(own) ? [] : own, ...(objects?.values() ?? []), ...(items?.values() ?? [])].flat();
    if (rules.length === 0) return;
    announced.add(coordinate);
    // Where no object was returned, nothing has read the authorities.
    const caller = operation.hasReadCaller ? operation.caller() : undefined;
    const isHeld = (name: string): boolean =>
      caller !== undefined && !isThenable(caller) && !isDenial(caller) && caller.can(name);
    const asked = [...new Set(rules.flatMap(({ permissions }) => permissions))];
    // Inside the hook's call, since `has` may throw.
    callHook(
      call,
      "onAllowed",
      (names) => onAllowed({ coordinate, permissions: names.filter(isHeld), context }),
      asked,
    );
  });
}
