import type { DeclaredRule, PolicyKey } from "../rules/rule.js";
import type { Caller } from "./caller.js";
import { DenialReason, IS_DENIAL, type PolicyUse } from "./denial.js";
import type { NamedPolicy, Policies } from "./policy.js";

/** A policy whose answer matters for this caller. */
export interface PendingPolicy extends NamedPolicy, PolicyUse {
  readonly caller: Caller;
}

export type PendingPolicies = readonly PendingPolicy[];

/** What authorities alone say of some rules: a denial, or the policies that remain to be asked. */
export type Decision = DenialReason | PendingPolicies;

export const ALLOWED: PendingPolicies = [];

/** The denial of the first rule that no policy could save, if there is one. */
export function findDenial(rules: readonly DeclaredRule[], caller: Caller | DenialReason): DenialReason | undefined {
  if (isDenial(caller)) return caller;
  try {
    for (const rule of rules) {
      const lacksSignIn = rule.authenticated && caller.isAnonymous;
      if (rule.deny || lacksSignIn || (rule.orPolicy === undefined && !holdsPermission(rule, caller))) {
        return DenialReason.byRule(rule, caller.isAnonymous);
      }
    }
    return undefined;
  } catch (cause) {
    return DenialReason.byError(cause);
  }
}

/** Decides by authorities alone, and so leaves `caller` policies pending like any other. */
export function decide(rules: readonly DeclaredRule[], caller: Caller | DenialReason, policies: Policies): Decision {
  if (isDenial(caller)) return caller;
  const reason = findDenial(rules, caller);
  if (reason !== undefined) return reason;
  try {
    let pending = ALLOWED;
    for (const rule of rules) {
      if (rule.orPolicy !== undefined && !holdsPermission(rule, caller)) {
        pending = withPolicy(pending, rule, "orPolicy", caller, policies);
      }
      if (rule.policy !== undefined) pending = withPolicy(pending, rule, "policy", caller, policies);
    }
    return pending;
  } catch (cause) {
    return DenialReason.byError(cause);
  }
}

/** A permission whose holders `decide` always allows, with no policy to ask. */
export function sufficientPermission(rules: readonly DeclaredRule[]): string | undefined {
  const [rule] = rules;
  return rules.length === 1 && rule?.deny === false && rule.policy === undefined ? rule.permissions[0] : undefined;
}

export function isDenial(decision: unknown): decision is DenialReason {
  return (decision as Partial<DenialReason> | null | undefined)?.[IS_DENIAL] === true;
}

function holdsPermission({ permissions }: DeclaredRule, caller: Caller): boolean {
  for (const name of permissions) if (caller.can(name)) return true;
  return permissions.length === 0;
}

function withPolicy(
  pending: PendingPolicies,
  rule: DeclaredRule,
  key: PolicyKey,
  caller: Caller,
  policies: Policies,
): PendingPolicies {
  const policy = policies.get(rule[key] as string);
  if (policy === undefined) throw new Error(`There is no policy ${JSON.stringify(rule[key])}.`);
  const { form, ask, given, condition } = policy;
  return [...pending, { form, ask, given, condition, rule, key, caller }];
}
