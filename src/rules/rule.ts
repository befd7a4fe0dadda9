import type { ASTNode } from "graphql";
import { distinctBy } from "../util/distinct-by.js";
import type { PermissionName } from "./permission-name.js";

/** The arguments of `@permission`, as an object. */
export interface RuleObject<TName extends string = PermissionName> {
  /** The caller holds this permission. */
  readonly name?: TName;
  /** The caller holds at least one of these. Not together with `name`. */
  readonly anyOf?: readonly TName[];
  /** `true`: the caller is not anonymous. */
  readonly authenticated?: boolean;
  /** And this policy agrees. */
  readonly policy?: string;
  /** This policy stands in for a missing permission. Needs `name` or `anyOf`. */
  readonly orPolicy?: string;
  /** On a field: replaces the rules it would inherit from its type. */
  readonly override?: boolean;
  /** For the catalog. */
  readonly description?: string;
}

/** A permission name, or the arguments of `@permission`. */
export type Rule<TName extends string = PermissionName> = TName | RuleObject<TName>;

export type Place = "type" | "field" | "argument" | "inputField" | "enumValue" | "reference";

/** Where and how a rule was declared. */
export interface Origin {
  readonly coordinate: string;
  readonly place: Place;
  /** `"code"` is a question that a resolver asks, which no schema declares. */
  readonly source: "directive" | "extension" | "decorator" | "rules" | "fallbackRules" | "liveRules" | "code";
  /** The key in `rules` or `fallbackRules`. */
  readonly pattern?: string | undefined;
  /** It comes from the `shadow` option, and is not enforced. */
  readonly isShadow?: true | undefined;
  readonly node?: ASTNode | null | undefined;
}

/** When a policy is asked, and about what. A plain function is `"before"`. */
export type PolicyForm = "caller" | "before" | "object" | "filter" | "after";

export const POLICY_KEYS = ["policy", "orPolicy"] as const;
export type PolicyKey = (typeof POLICY_KEYS)[number];

/** A valid rule, in the one form that every later stage reads. */
export interface DeclaredRule {
  /** The caller must hold one of these. Empty when the rule asks for no permission. */
  readonly permissions: readonly string[];
  readonly authenticated: boolean;
  readonly deny: boolean;
  readonly policy: string | undefined;
  readonly orPolicy: string | undefined;
  readonly override: boolean;
  readonly description: string | undefined;
  readonly origin: Origin;
  /** The form of each policy that it names. Only a protected schema tells. */
  readonly forms?: Readonly<Partial<Record<PolicyKey, PolicyForm | undefined>>>;
  /** Kept once it has been split, since the model compares rules by identity. */
  parts?: RuleParts;
}

/** A rule with an `object` policy, as what it asks of each object and what is left for each field. */
export interface RuleParts {
  readonly whole: DeclaredRule;
  readonly ofObject: readonly DeclaredRule[];
  readonly ofFields: readonly DeclaredRule[];
}

/** What is declared at one place in the schema. */
export interface Declarations {
  rules: readonly DeclaredRule[];
  /** Set by `@public` and by `"public"` in `rules`. */
  isPublic: boolean;
  /** Set by `"public"` in `fallbackRules`, which marks a field as open on purpose and drops no rule. */
  isPublicByFallback: boolean;
}

/** Equal for two rules that ask the same of a caller. */
export function requirementKey(rule: DeclaredRule): string {
  return JSON.stringify([rule.permissions.toSorted(), rule.authenticated, rule.deny, rule.policy, rule.orPolicy]);
}

/** The rules without those that repeat an earlier one, so that no policy is asked twice. */
export function distinctRules(rules: readonly DeclaredRule[]): readonly DeclaredRule[] {
  if (rules.length < 2) return rules;
  return distinctBy(rules, requirementKey);
}

export function hasPolicy(rule: DeclaredRule): boolean {
  return rule.policy !== undefined || rule.orPolicy !== undefined;
}

export function namesObjectPolicy({ forms }: DeclaredRule): boolean {
  return forms?.policy === "object" || forms?.orPolicy === "object";
}

/** Whether a rule may need more than the caller to be decided. */
export function dependsOnData(rule: DeclaredRule): boolean {
  return POLICY_KEYS.some((key) => rule[key] !== undefined && rule.forms?.[key] !== "caller");
}

/** Whether `rules` ask all that `wanted` do. */
export function includesRules(rules: readonly DeclaredRule[] | undefined, wanted: readonly DeclaredRule[]): boolean {
  const keys = new Set(rules?.map(requirementKey));
  return wanted.every((rule) => keys.has(requirementKey(rule)));
}
