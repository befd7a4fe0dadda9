import type { Guard } from "../enforce/guard.js";
import type { FieldGuards } from "../enforce/installed-guards.js";
import type { Settings } from "../enforce/settings.js";
import type { RuleModel } from "../rules/model.js";
import { append } from "../util/append.js";
import type { GuardsByField } from "./choose-guards.js";

/**
 * Tells whether every field that returns a guard's type asks its `object` policies, under that guard's settings. A field
 * that was added between two `protectSchema` calls knows only the later ones, which may allow more.
 */
export function askedOnReturn(model: RuleModel, chosen: GuardsByField): (guard: Guard) => boolean {
  const returning = new Map<string, (FieldGuards | undefined)[]>();
  for (const field of model.fields) {
    if (field.objects === undefined) continue;
    for (const typeName of field.objects.keys()) append(returning, typeName, chosen.get(field));
  }
  return ({ field, settings }) => (returning.get(field.type.name) ?? []).every((each) => asks(each, settings));
}

// What a subschema returns is judged there.
function asks(field: FieldGuards | undefined, settings: Settings): boolean {
  return field?.upstream?.isCertain === true || field?.guards.some((guard) => guard.settings === settings) === true;
}
