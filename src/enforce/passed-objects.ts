// An `object` policy is asked where an object is returned. These tell who else may rely on that having been done.

import { isObjectType, type GraphQLResolveInfo, type GraphQLSchema } from "graphql";
import type { FieldRules } from "../rules/model.js";
import { includesRules } from "../rules/rule.js";
import { sourceOf } from "../util/delegation.js";
import { privateField } from "../util/private-field.js";
import type { PendingPolicy } from "../decide/decision.js";
import { guardsOf } from "./installed-guards.js";

const fullyGuarded = new WeakSet<GraphQLSchema>();

/** Says that every field of the schema which returns a type with an `object` policy asks it. */
export function markFullyGuarded(schema: GraphQLSchema): void {
  fullyGuarded.add(schema);
}

// By the path of a field, then by the rules that were asked there.
const passedAt = privateField<Map<FieldRules["objects"], Set<unknown>>>();

/** Where to note the objects that pass at a field. Only a copy of the protected schema needs them. */
export function passedObjects({ objects }: FieldRules, { schema, path }: GraphQLResolveInfo): Set<unknown> | undefined {
  if (fullyGuarded.has(schema)) return undefined;
  const byRules = passedAt.get(path) ?? new Map<FieldRules["objects"], Set<unknown>>();
  const passed = byRules.get(objects) ?? new Set();
  passedAt.set(path, byRules.set(objects, passed));
  return passed;
}

/** Whether this very object passed at the field above. Middleware outside that guard may have put another in its place. */
export function hasParentPassed(field: FieldRules, parent: unknown, { path, parentType }: GraphQLResolveInfo): boolean {
  if (parentType.name !== field.type.name) return false;
  let above = path.prev;
  while (typeof above?.key === "number") above = above.prev;
  for (const [objects, passed] of (above && passedAt.get(above)) ?? []) {
    const rules = objects?.get(field.type.name);
    if (passed.has(parent) && (rules === field.parentRules || includesRules(rules, field.parentRules))) return true;
  }
  return false;
}

/** Whether an object comes from a subschema that has asked this policy about it, where its data is whole. */
export function hasPassedUpstream(object: unknown, typeName: string, { rule, key, ask }: PendingPolicy): boolean {
  const source = sourceOf(object);
  if (source === undefined || source.executor !== undefined || !fullyGuarded.has(source.schema)) return false;
  const type = source.transformedSchema.getType(typeName);
  return (isObjectType(type) ? Object.values(type.getFields()) : [])
    .flatMap(guardsOf)
    .some(
      ({ field, settings }) =>
        settings.policies.get(rule[key] ?? "")?.ask === ask && includesRules(field.parentRules, [rule]),
    );
}
