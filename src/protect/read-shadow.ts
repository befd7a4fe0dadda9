import type { GraphQLSchema } from "graphql";
import type { Policies } from "../decide/policy.js";
import type { Shadow } from "../enforce/guard.js";
import { checkPolicyNames } from "../rules/check-policies.js";
import type { Field } from "../rules/declarations.js";
import { ruleMetadata } from "../rules/metadata.js";
import { allRulesOf, readModel, type ModelOptions } from "../rules/model.js";
import { siteOf } from "../rules/parse-rule.js";
import type { Problems } from "../rules/problems.js";
import { readOption } from "../rules/read-option.js";
import { POLICY_KEYS, type DeclaredRule } from "../rules/rule.js";
import { isShadowRule, shadowPartOf } from "../rules/shadow-rules.js";
import { describeValue } from "../util/describe-value.js";

const KEYS = ["rules", "fallbackRules", "onDenied"];
const SHAPE = { name: "shadow", expected: `{ ${KEYS.join(", ")} }`, keys: KEYS };

/** Checks the `shadow` option. Gives what it adds to each field that it reaches. */
export function readShadow(
  schema: GraphQLSchema,
  given: unknown,
  inForce: ModelOptions,
  policies: Policies,
  problems: Problems,
): Map<Field, Shadow> {
  const shadows = new Map<Field, Shadow>();
  const option = readOption(SHAPE, given, problems);
  if (option === undefined) return shadows;
  const { rules, fallbackRules, onDenied } = option;
  if (typeof onDenied !== "function") {
    const message = `Expected a function that hears what would be denied, but got ${describeValue(onDenied)}.`;
    problems.add({ coordinate: "shadow.onDenied" }, message);
  }

  const model = readModel(schema, { ...inForce, shadow: { rules, fallbackRules } }, problems);
  for (const rule of model.withPolicies.filter(isShadowRule)) checkForms(rule, policies, problems);
  for (const field of model.fields.flatMap((each) => shadowPartOf(each) ?? [])) {
    shadows.set(field.field, { field, onDenied: onDenied as Shadow["onDenied"] });
    ruleMetadata.set(field.field, { shadowRules: allRulesOf(field) });
  }
  return shadows;
}

function checkForms(rule: DeclaredRule, policies: Policies, problems: Problems): void {
  checkPolicyNames({ ...rule, origin: { ...rule.origin, ...siteOf(rule.origin) } }, policies, problems);
  for (const name of POLICY_KEYS.flatMap((key) => rule[key] ?? [])) {
    const form = policies.get(name)?.form;
    if (form === undefined || form === "caller" || form === "before") continue;
    const why = `The policy ${JSON.stringify(name)} has the form { ${form} }, which cannot be tried without changing the result.`;
    problems.add(siteOf(rule.origin), `${why} Use a plain or a "caller" policy, or move the rule out of "shadow".`);
  }
}
