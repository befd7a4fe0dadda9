import { describeValue } from "../util/describe-value.js";
import { didYouMean } from "../util/near-match.js";
import { nameProblem } from "./permission-name.js";
import { Problems } from "./problems.js";
import type { DeclaredRule, Origin, RuleObject } from "./rule.js";

const KINDS = new Map([
  ["name", "string"],
  ["anyOf", "list"],
  ["authenticated", "boolean"],
  ["policy", "string"],
  ["orPolicy", "string"],
  ["override", "boolean"],
  ["description", "string"],
]);

/** Turns what a user wrote into a rule, or reports everything that is wrong with it. */
export function parseRule(written: unknown, origin: Origin, problems: Problems): DeclaredRule | undefined {
  const rule = typeof written === "string" ? { name: written } : written;
  let messages = shapeProblems(rule);
  if (messages.length === 0) messages = meaningProblems(rule as RuleObject<string>, origin);
  if (messages.length > 0) {
    for (const problem of messages) problems.add(origin.pattern === undefined ? origin : siteOf(origin), problem);
    return undefined;
  }

  const { name, anyOf, authenticated, policy, orPolicy, override, description } = rule as RuleObject<string>;
  return {
    permissions: name === undefined ? [...new Set(anyOf)] : [name],
    authenticated: authenticated === true,
    deny: false,
    policy,
    orPolicy,
    override: override === true,
    description,
    origin,
  };
}

export function denyRule(origin: Origin): DeclaredRule {
  return {
    permissions: [],
    authenticated: false,
    deny: true,
    policy: undefined,
    orPolicy: undefined,
    override: false,
    description: undefined,
    origin,
  };
}

/** A rule for a question that a resolver asks. */
export function ruleInCode(
  coordinate: string,
  demand: Partial<Pick<DeclaredRule, "permissions" | "policy">>,
): DeclaredRule {
  return { ...denyRule({ coordinate, place: "field", source: "code" }), deny: false, ...demand };
}

/** Where in the options a rule with a pattern stands. */
export function siteOf({ source, pattern = "", isShadow }: Pick<Origin, "source" | "pattern" | "isShadow">): {
  coordinate: string;
} {
  return { coordinate: patternSite(isShadow ? `shadow.${source}` : source, pattern) };
}

export function patternSite(option: string, pattern: string): string {
  return `${option}[${JSON.stringify(pattern)}]`;
}

function shapeProblems(rule: unknown): string[] {
  if (typeof rule !== "object" || rule === null || Array.isArray(rule) || rule instanceof Promise) {
    return [`A rule is a permission name or an object such as { name: "post:read" }, but got ${describeValue(rule)}.`];
  }
  const messages = [];
  for (const key in rule) {
    // An undefined value counts as a problem: `name: Names.MISSPELT` must not quietly ask for less.
    const value = (rule as Record<string, unknown>)[key];
    const kind = KINDS.get(key);
    if (kind === undefined) {
      messages.push(`A rule has no ${JSON.stringify(key)}.${didYouMean(key, KINDS.keys())}`);
    } else if (kind === "list") {
      if (!Array.isArray(value) || !Array.from(value).every((name) => typeof name === "string")) {
        messages.push(`"${key}" must be a list of permission names.`);
      }
    } else if (typeof value !== kind && !(key === "description" && value === undefined)) {
      messages.push(`"${key}" must be a ${kind}, but got ${describeValue(value)}.`);
    }
  }
  return messages;
}

function meaningProblems(rule: RuleObject<string>, origin: Origin): string[] {
  const { name, anyOf, authenticated, policy, orPolicy, override, description } = rule;
  const messages = [];
  for (const each of name === undefined ? (anyOf ?? []) : [name, ...(anyOf ?? [])]) {
    const problem = nameProblem(each);
    if (problem !== undefined) {
      messages.push(`The permission name ${JSON.stringify(each)} ${problem}. Use a name such as "post:read".`);
    }
  }
  if (anyOf?.length === 0) messages.push(`"anyOf" is empty. List at least one permission.`);
  if (name !== undefined && anyOf !== undefined) {
    messages.push(`"name" and "anyOf" cannot stand together. To require both, write two rules.`);
  }
  if (name === undefined && anyOf === undefined) {
    if (orPolicy !== undefined) {
      messages.push(`"orPolicy" needs "name" or "anyOf". For a policy alone, use "policy".`);
    } else if (authenticated !== true && policy === undefined) {
      messages.push(`The rule asks for nothing. Give it "name", "anyOf", "authenticated: true" or "policy".`);
    }
  }
  if (override === true && (origin.place !== "field" || origin.source === "fallbackRules")) {
    messages.push(`"override" replaces the rules that a field inherits from its type, so it has no meaning here.`);
  }
  if (description !== undefined && /[\0\p{Cs}]/u.test(description)) {
    messages.push(`"description" holds a NUL or half of a surrogate pair, which the catalog cannot store. Remove it.`);
  }
  return messages;
}
