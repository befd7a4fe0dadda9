import type { Guard } from "../enforce/guard.js";
import type { FieldPlan } from "../enforce/installed-guards.js";
import type { Settings } from "../enforce/settings.js";
import type { RuleModel } from "../rules/model.js";
import { append } from "../util/append.js";
import type { Plans } from "./plan-guards.js";

/**
 * Tells whether every field that returns a guard's type asks its `object` policies, under that guard's settings. A field
 * that was added between two `protectSchema` calls knows only the later ones, which may allow more.
 */
export function askedOnReturn(model: RuleModel, plans: Plans): (guard: Guard) => boolean {
  const returning = new Map<string, (FieldPlan | undefined)[]>();
  for (const field of model.fields) {
    if (field.objects === undefined) continue;
    for (const typeName of field.objects.keys()) append(returning, typeName, plans.get(field));
  }
  return ({ field, settings }) => (returning.get(field.type.name) ?? []).every((plan) => asks(plan, settings));
}

// What a subschema returns is judged there.
function asks(plan: FieldPlan | undefined, settings: Settings): boolean {
  return plan !== undefined && (plan.upstream !== undefined || plan.guards.some((each) => each.settings === settings));
}
