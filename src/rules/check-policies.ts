import type { GraphQLSchema } from "graphql";
import { allRulesOf, type FieldRules } from "./model.js";
import { Problems } from "./problems.js";
import { hasPolicy, POLICY_KEYS, type DeclaredRule, type PolicyForm } from "./rule.js";
import { listDepth } from "../util/list-depth.js";
import { didYouMean } from "../util/near-match.js";

type Policies = ReadonlyMap<string, { readonly form: PolicyForm }>;

export function checkPolicyNames(rule: DeclaredRule, policies: Policies, problems: Problems): void {
  for (const name of [rule.policy, rule.orPolicy]) {
    if (name === undefined || policies.has(name)) continue;
    const cure = didYouMean(name, policies.keys()) || ` Add it to the "policies" option of protectSchema().`;
    problems.add(rule.origin, `There is no policy ${JSON.stringify(name)}.${cure}`);
  }
}

/** Every policy that a field can meet must exist, and have a form that can be enforced where its rule stands. */
export function checkPolicies(schema: GraphQLSchema, field: FieldRules, policies: Policies, problems: Problems): void {
  const isMutation = field.type === schema.getMutationType();
  const ownReferenceRules = field.references.flatMap(({ own }) => own);
  const ofObjects = [...(field.objects?.values() ?? []), field.parentRules].flat();
  for (const rule of [...allRulesOf({ ...field, references: [] }), ...ownReferenceRules].filter(hasPolicy)) {
    checkPolicyNames(rule, policies, problems);
    for (const key of POLICY_KEYS) {
      const name = rule[key];
      const form = name === undefined ? undefined : policies.get(name)?.form;
      if (form === undefined) continue;
      let problem;
      // The model has placed the rule by the form that it knew.
      if ((rule.forms?.[key] ?? form) !== form) problem = "has two forms in schemas that were merged. Rename one.";
      else if (form !== "object") problem = formProblem(form, rule, field, isMutation);
      else if (!ofObjects.includes(rule))
        problem = `is an object policy, which works on a type only. Move the rule to one.`;
      if (problem !== undefined) problems.add(rule.origin, `The policy ${JSON.stringify(name)} ${problem}`);
    }
  }
}

function formProblem(
  form: PolicyForm,
  rule: DeclaredRule,
  { coordinate, field, inputs }: FieldRules,
  isMutation: boolean,
): string | undefined {
  const { place } = rule.origin;
  if (form === "before" || form === "caller") return undefined;
  if (place === "reference") return "must be a plain function to guard __resolveReference.";
  if (form === "after") {
    return isMutation
      ? `would run after ${coordinate} has done its write. Use a policy that runs before the resolver.`
      : undefined;
  }
  if (place === "inputField" || place === "enumValue") {
    return "is a filter, which works on a list field or a list argument only. Move the rule to one.";
  }
  const argument = inputs.find(({ rules }) => rules.includes(rule))?.definition;
  if (listDepth((argument ?? field).type) > 0) return undefined;
  const filtered = argument ? `${coordinate}(${argument.name}:)` : coordinate;
  return `is a filter, but ${filtered} is not a list. Use a plain or an "after" policy for it.`;
}
