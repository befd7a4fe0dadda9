// An `object` policy is asked once about each object, where the object is returned. The rest of its rule is checked at
// each field like any other. So the model splits such a rule into parts, which together ask what the whole does.

import { getNullableType, isListType, isNonNullType } from "graphql";
import type { GraphQLObjectType, GraphQLSchema } from "graphql";
import { isRootType } from "../util/reachable-types.js";
import type { Field } from "./declarations.js";
import { TypeRules } from "./inheritance.js";
import { Problems } from "./problems.js";
import { distinctRules, namesObjectPolicy, type DeclaredRule, type RuleParts } from "./rule.js";

export function hasObjectPolicy(rule: DeclaredRule): boolean {
  // Anywhere else it is a mistake, and stays whole to be reported.
  return rule.origin.place === "type" && namesObjectPolicy(rule);
}

/** What `rules` ask of each object. */
export function objectParts(rules: readonly DeclaredRule[]): readonly DeclaredRule[] {
  return distinctRules(rules.filter(hasObjectPolicy).flatMap((rule) => partsOf(rule).ofObject));
}

/** `rules` without what they ask of each object. */
export function fieldParts(rules: readonly DeclaredRule[]): readonly DeclaredRule[] {
  if (!rules.some(hasObjectPolicy)) return rules;
  return distinctRules(rules.flatMap((rule) => (hasObjectPolicy(rule) ? partsOf(rule).ofFields : rule)));
}

function partsOf(rule: DeclaredRule): RuleParts {
  // A copy of a rule may differ from it, and so does not take over its parts.
  if (rule.parts?.whole !== rule) rule.parts = split(rule);
  return rule.parts;
}

function split(rule: DeclaredRule): RuleParts {
  const part = (hasPermissions: boolean, hasPolicy: boolean, authenticated: boolean): DeclaredRule => ({
    ...rule,
    authenticated,
    permissions: hasPermissions ? rule.permissions : [],
    orPolicy: hasPermissions ? rule.orPolicy : undefined,
    policy: hasPolicy ? rule.policy : undefined,
    forms: {
      orPolicy: hasPermissions ? rule.forms?.orPolicy : undefined,
      policy: hasPolicy ? rule.forms?.policy : undefined,
    },
  });
  const [byOrPolicy, byPolicy] = [rule.forms?.orPolicy === "object", rule.forms?.policy === "object"];
  const rest = part(!byOrPolicy, !byPolicy, rule.authenticated);
  const asksAnything = rest.permissions.length > 0 || rest.authenticated || rest.policy !== undefined;
  return { whole: rule, ofObject: [part(byOrPolicy, byPolicy, false)], ofFields: asksAnything ? [rest] : [] };
}

/** What becomes of a list's item that an `object` policy refuses. A denial is of the whole list. */
export function refusedItemOf({ name, args, type }: Field): "dropped" | "null" | "denial" {
  // These answer a list of keys, and their clients match the two by position.
  const keepsPositions = name === "_entities" || (name === "nodes" && args.some((each) => each.name === "ids"));
  if (!keepsPositions) return "dropped";
  const list = getNullableType(type);
  return isListType(list) && isNonNullType(list.ofType) ? "denial" : "null";
}

/** An `object` policy must stand on a type that fields return, and hold for all of it. */
export function checkObjectPolicies(
  schema: GraphQLSchema,
  types: ReadonlyMap<GraphQLObjectType, TypeRules>,
  problems: Problems,
): void {
  const describe = (rule: DeclaredRule): string =>
    `policy ${JSON.stringify(rule.forms?.policy === "object" ? rule.policy : rule.orPolicy)}`;
  for (const [type, typeRules] of types) {
    const rule = typeRules.ofType.find(hasObjectPolicy);
    if (rule === undefined) continue;
    if (isRootType(schema, type)) {
      const cure = `Use a plain or a "caller" policy.`;
      problems.add(rule.origin, `The ${describe(rule)} is an object policy, but ${type.name} is a root type. ${cure}`);
    }
    for (const field of Object.values(type.getFields()).filter((each) => typeRules.isDroppedBy(each))) {
      problems.add(
        { coordinate: `${type.name}.${field.name}`, node: field.astNode },
        `The object ${describe(rule)} decides on all of a ${type.name}, so no field can be public or override it. ` +
          `Remove that, or move the field to another type.`,
      );
    }
  }
}
