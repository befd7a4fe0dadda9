// An `object` policy is asked where an object is returned. A copy of the protected schema may have gained a field that
// does not ask it, or lost a guard to a new resolver. So there, each field of the type makes sure that its parent passed.

import { includesRules, type DeclaredRule } from "../../rules/rule.js";
import { andThen, once } from "../../util/maybe-promise.js";
import { askAboutObject } from "../ask-policy.js";
import { decideRules } from "../decide-in-operation.js";
import type { Call, MaybeDenied } from "../guard.js";
import { isFullyGuarded } from "../installed-guards.js";

type Rules = readonly DeclaredRule[];

/** Makes sure that the parent has passed the `object` policies of the field's own type. */
export function checkParent(call: Call): MaybeDenied {
  call.dependsOnCall = true;
  return hasParentPassed(call) ? undefined : askAboutParent(call);
}

export function askAboutParent({ guard, operation, parent, context, info }: Call): MaybeDenied {
  const site = { typeName: info.parentType.name, dataMemo: operation.dataMemo(info) };
  return andThen(decideRules(guard, operation, guard.field.parentRules), (decision) =>
    askAboutObject(decision, parent, context, site),
  );
}

/** Where to note the objects of a type that pass at this field. Undefined if no field will ask. */
export function passedObjects(call: Call, typeName: string): Set<unknown> | undefined {
  const rules = call.guard.field.objects?.get(typeName);
  if (rules === undefined || isFullyGuarded(call.info.schema)) return undefined;
  return once(passedOfType(call, typeName), rules, () => new Set()) as Set<unknown>;
}

/** Whether this very object has passed these rules. Middleware above may have put another in its place. */
function hasParentPassed(call: Call): boolean {
  const { parentRules, type } = call.guard.field;
  if (call.info.parentType.name !== type.name) return false;
  for (const [rules, passed] of passedOfType(call, type.name)) {
    if (passed.has(call.parent) && (rules === parentRules || includesRules(rules, parentRules))) return true;
  }
  return false;
}

function passedOfType({ operation, info }: Call, typeName: string): Map<Rules, Set<unknown>> {
  const byType = once(operation.dataMemo(info, "result"), passedOfType, () => new Map()) as Map<string, unknown>;
  return once(byType, typeName, () => new Map()) as Map<Rules, Set<unknown>>;
}
