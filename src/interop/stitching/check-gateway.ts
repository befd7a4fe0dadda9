import { getNamedType, isCompositeType, type GraphQLSchema } from "graphql";
import type { Guard } from "../../enforce/guard.js";
import { guardsOf } from "../../enforce/installed-guards.js";
import { modelOf } from "../../rules/kept-model.js";
import { allRulesOf, rulesReaching, type RuleModel } from "../../rules/model.js";
import { Problems } from "../../rules/problems.js";
import { includesRules, POLICY_KEYS } from "../../rules/rule.js";
import { subschemasOf } from "../../rules/subschemas.js";
import { mutationOnlyTypes } from "../../util/reachable-types.js";
import { checkBatches } from "./check-batches.js";
import { counterpartOf } from "./upstream.js";

/** Reports the rules that a gateway cannot enforce. `delegated` are its new guards of fields that subschemas answer. */
export function checkGateway(
  schema: GraphQLSchema,
  model: RuleModel,
  delegated: readonly Guard[],
  problems: Problems,
): void {
  checkDelegatedPolicies(schema, delegated, problems);
  checkSubschemaRules(schema, model, problems);
  checkBatches(schema, problems);
}

/** Refuses the policies of delegated fields that could only decide on the client's data, or after the write. */
function checkDelegatedPolicies(schema: GraphQLSchema, guards: readonly Guard[], problems: Problems): void {
  const writers = guards.length === 0 ? undefined : mutationOnlyTypes(schema);
  for (const { field, policies, settings } of guards) {
    const returnsObjects = isCompositeType(getNamedType(field.field.type));
    for (const rule of rulesReaching(field).flat()) {
      for (const name of POLICY_KEYS.flatMap((key) => rule[key] ?? [])) {
        const form = policies.get(name)?.form;
        const isAskedUpstream = policies.get(name) !== settings.policies.get(name);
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
function checkSubschemaRules(schema: GraphQLSchema, model: RuleModel, problems: Problems): void {
  const subschemas = subschemasOf(schema).map(({ transformedSchema, executor }) => {
    const { fields } = modelOf(transformedSchema, new Problems());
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
