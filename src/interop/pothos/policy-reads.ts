import { getNamedType, isAbstractType, isObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import type { NamedPolicy } from "../../decide/policy.js";
import { guardsOf } from "../../enforce/installed-guards.js";
import { objectFieldsOf } from "../../rules/declarations.js";
import { rulesReaching, type FieldRules } from "../../rules/model.js";
import { POLICY_KEYS, type DeclaredRule } from "../../rules/rule.js";
import { isRootType } from "../../util/reachable-types.js";

/** A policy reads objects of a type. */
export interface Read {
  readonly type: GraphQLObjectType;
  readonly policyName: string;
  /** Undefined if it may read any. */
  readonly properties: readonly string[] | undefined;
  /** Whether the policy fails by itself when it lacks what it reads. */
  readonly isChecked: boolean;
}

/** What the policies of a protected schema read. */
export function policyReads(schema: GraphQLSchema): Read[] {
  const reads: Read[] = [];
  for (const { field, policies, standIn, shadow } of objectFieldsOf(schema).flatMap(guardsOf)) {
    // A mask reads the parent too. It decides nothing, so it need not stop the start.
    if (standIn) reads.push({ type: field.type, policyName: "whenDenied", properties: undefined, isChecked: true });
    const rules = new Set([
      ...rulesReaching({ ...field, objects: undefined, references: [] }).flat(),
      ...field.parentRules,
      ...(shadow === undefined ? [] : rulesReaching(shadow.field).flat()),
    ]);
    for (const rule of rules) {
      for (const name of POLICY_KEYS.flatMap((key) => rule[key] ?? [])) {
        const policy = policies.get(name);
        if (policy !== undefined) reads.push(...readsOf(schema, field, rule, name, policy));
      }
    }
  }
  return reads.filter(({ type }) => !isRootType(schema, type));
}

function readsOf(
  schema: GraphQLSchema,
  field: FieldRules,
  rule: DeclaredRule,
  policyName: string,
  { form, needs, condition }: NamedPolicy,
): Read[] {
  const declared = { policyName, properties: needs, isChecked: needs !== undefined || condition !== undefined };
  if (form === "caller") return [];
  if (form === "before" || form === "object") return [{ ...declared, type: field.type }];
  // These get the parent too, of which `needs` does not speak.
  const ofParent = { ...declared, type: field.type, properties: undefined };
  if (form === "filter" && rule.origin.place === "argument") return [ofParent];
  return [ofParent, ...objectTypesOf(schema, getNamedType(field.field.type)).map((type) => ({ ...declared, type }))];
}

export function objectTypesOf(schema: GraphQLSchema, type: GraphQLNamedType): readonly GraphQLObjectType[] {
  return isAbstractType(type) ? schema.getPossibleTypes(type) : [type].filter(isObjectType);
}
