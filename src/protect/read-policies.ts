import { askByCondition } from "../decide/condition.js";
import { requireNeeds } from "../decide/needs.js";
import { CONDITION, type NamedPolicy, type Policies } from "../decide/policy.js";
import { refuseDelegatedData } from "../interop/stitching/delegated-data.js";
import { patternSite } from "../rules/parse-rule.js";
import type { Problems } from "../rules/problems.js";
import type { PolicyForm } from "../rules/rule.js";
import { describeValue } from "../util/describe-value.js";

const FORMS: readonly PolicyForm[] = ["caller", "before", "object", "filter", "after"];

/** Checks the `policies` option. */
export function readPolicies(given: unknown, problems: Problems): Policies {
  const policies = new Map<string, NamedPolicy>();
  if (given === undefined) return policies;
  if (typeof given !== "object" || given === null || Symbol.iterator in given) {
    problems.add({ coordinate: "policies" }, `Expected a plain object of policies, but got ${describeValue(given)}.`);
    return policies;
  }
  for (const [name, value] of Object.entries(given as Record<string, unknown>)) {
    const policy = readPolicy(typeof value === "function" ? { before: value } : (Object(value) as object));
    if (typeof policy === "string") problems.add({ coordinate: patternSite("policies", name) }, policy);
    // A faulty one is known by name all the same, so that its uses are not reported as well.
    policies.set(name, typeof policy === "string" ? { form: "before", ask: () => false } : policy);
  }
  return policies;
}

/** The policy, or what is wrong with it. */
function readPolicy(value: { needs?: unknown; [CONDITION]?: NamedPolicy["condition"] }): NamedPolicy | string {
  const [[key, given] = [], ...others] = Object.entries(value).filter(([each]) => each !== "needs");
  const form = FORMS.find((each) => each === key);
  if (form === undefined || typeof given !== "function" || others.length > 0) {
    return `A policy is a function, or one in { caller }, { before }, { object }, { after } or { filter }. Only "needs" may stand beside it.`;
  }
  const { needs, [CONDITION]: condition } = value;
  if ("needs" in value && !isListOfNames(needs))
    return `"needs" must be a list of property names, such as ["ownerId"].`;
  if ("needs" in value && form === "caller") return `A caller policy reads no data, so it has no "needs". Remove it.`;

  const ask: NamedPolicy["ask"] = condition
    ? askByCondition(condition)
    : (input) => (given as (input: object) => unknown)(input);
  return refuseDelegatedData(
    requireNeeds({ form, ask, given, condition, needs: (needs as string[] | undefined)?.slice() }),
  );
}

function isListOfNames(value: unknown): boolean {
  return Array.isArray(value) && Array.from(value).every((name) => typeof name === "string" && name !== "");
}
