// At a gateway that stitches or wraps subschemas, a resolver sees only what the client selected. So the gateway checks
// all that needs no data, and leaves each policy to the subschemas if every one that can answer the field asks it.

import { getNamedType, isCompositeType, isObjectType, OperationTypeNode } from "graphql";
import type { GraphQLObjectType, GraphQLSchema } from "graphql";
import type { Guard } from "../enforce/guard.js";
import { guardsOf, intactGuardsOf, type FieldPlan } from "../enforce/installed-guards.js";
import type { Policies } from "../decide/policy.js";
import type { Settings } from "../enforce/settings.js";
import { allRulesOf, readModel, rulesReaching, type FieldRules, type RuleModel } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import { includesRules, POLICY_KEYS } from "../rules/rule.js";
import { delegates, expectDelegatedData, subschemasOf } from "../util/delegation.js";
import { mutationOnlyTypes } from "../util/reachable-types.js";

/** Returns a function that finds the guards which a delegated field has in its subschemas. */
export function upstreamReader(schema: GraphQLSchema): (rules: FieldRules) => FieldPlan["upstream"] {
  const subschemas = subschemasOf(schema);
  return ({ type, field }) => {
    if (!delegates(field)) return intactGuardsOf(field)?.upstream;
    expectDelegatedData();
    if (subschemas.length === 0) return [guardsOf(field)];
    const upstream = subschemas.flatMap(({ transformedSchema, executor }) => {
      const original = counterpartOf(type, schema, transformedSchema)?.getFields()[field.name];
      // An executor may run anything in place of the protected schema.
      return original === undefined ? [] : [executor === undefined ? guardsOf(original) : []];
    });
    return upstream.length > 0 ? upstream : [[]];
  };
}

/** The policies for a field's guard, with those marked that its subschemas ask. */
export function policiesAt(field: FieldRules, { policies }: Settings, upstream: FieldPlan["upstream"]): Policies {
  if (upstream === undefined) return policies;
  const marked = [...policies].flatMap(([name, policy]) => {
    const naming = allRulesOf(field).filter((rule) => rule.policy === name || rule.orPolicy === name);
    const asks = (guard: Guard): boolean => includesRules(allRulesOf(guard.field), naming);
    // A function that the gateway gives this name is one more to ask.
    const isOfSubschema = upstream.flat().some((guard) => guard.settings.policies.get(name)?.ask === policy.ask);
    const isAsked =
      naming.length > 0 && policy.form !== "caller" && isOfSubschema && upstream.every((guards) => guards.some(asks));
    return isAsked ? [[name, { ...policy, isAskedUpstream: true }] as const] : [];
  });
  return marked.length === 0 ? policies : new Map([...policies, ...marked]);
}

/** Returns a test for the fields that may send their selection to a subschema. */
export function selectionForwarders(schema: GraphQLSchema): (rules: FieldRules, plan: FieldPlan) => boolean {
  const isStitched = subschemasOf(schema).length > 0;
  const mutation = schema.getMutationType();
  return ({ type, field }, { upstream }) => {
    const mayForward =
      isStitched ||
      upstream !== undefined ||
      (type === mutation && String((intactGuardsOf(field)?.before ?? field).resolve).includes("delegateToSchema"));
    return mayForward && isCompositeType(getNamedType(field.type));
  };
}

/** Refuses the policies of delegated fields that could only decide on the client's data, or after the write. */
export function checkDelegatedPolicies(schema: GraphQLSchema, guards: readonly Guard[], problems: Problems): void {
  const writers = guards.length === 0 ? undefined : mutationOnlyTypes(schema);
  for (const { field, policies } of guards) {
    const returnsObjects = isCompositeType(getNamedType(field.field.type));
    for (const rule of rulesReaching(field).flat()) {
      for (const name of POLICY_KEYS.flatMap((key) => rule[key] ?? [])) {
        const { form, isAskedUpstream } = policies.get(name) ?? {};
        if (form === undefined || form === "caller" || isAskedUpstream) continue;
        let why;
        if (writers?.has(field.type)) why = "has done its write before a policy can be asked here";
        else if (form === "filter" && rule.origin.place === "argument") why = "gets the list as the client sent it";
        else if (form !== "before" && returnsObjects) why = "returns only what the client selected, under its aliases";
        else continue;
        problems.add(
          rule.origin,
          `The policy ${JSON.stringify(name)} cannot be enforced at a gateway: the subschema of ${field.coordinate} ` +
            `${why}. Declare the rule in each subschema, and call protectSchema() on those.`,
        );
      }
    }
  }
}

/** Stitching keeps one definition of a field and may ask any subschema that has one, so a rule can go missing. */
export function checkSubschemaRules(schema: GraphQLSchema, model: RuleModel, problems: Problems): void {
  const subschemas = subschemasOf(schema).map(({ transformedSchema, executor }) => {
    const { fields } = readModel(transformedSchema, {}, new Problems());
    return { transformedSchema, executor, fields: new Map(fields.map((each) => [each.field, each])) };
  });
  for (const here of subschemas.length === 0 ? [] : model.fields) {
    const definitions = subschemas.flatMap(({ transformedSchema, executor, fields }) => {
      const original = counterpartOf(here.type, schema, transformedSchema)?.getFields()[here.field.name];
      const declared = original && fields.get(original);
      if (declared === undefined) return [];
      // A remote service enforces its own rules.
      const enforced = executor === undefined ? guardsOf(declared.field).map(({ field }) => field) : [declared];
      return { declared: allRulesOf(declared), enforced: enforced.flatMap(allRulesOf) };
    });
    for (const rule of definitions.flatMap(({ declared }) => declared)) {
      if (definitions.every(({ enforced }) => includesRules(enforced, [rule]))) continue;
      if (includesRules(allRulesOf(here), [rule])) continue;
      problems.add(
        { coordinate: here.coordinate, node: rule.origin.node },
        `Stitching has dropped the rule of ${rule.origin.coordinate}, and a subschema that can answer the field does ` +
          `not enforce it. Declare it in every subschema that has the field, and call protectSchema() on each.`,
      );
    }
  }
}

/** The same type in another schema, where a root type may have another name. */
function counterpartOf(type: GraphQLObjectType, from: GraphQLSchema, to: GraphQLSchema): GraphQLObjectType | undefined {
  const operation = Object.values(OperationTypeNode).find((each) => from.getRootType(each) === type);
  const found = operation === undefined ? to.getType(type.name) : to.getRootType(operation);
  return isObjectType(found) ? found : undefined;
}
