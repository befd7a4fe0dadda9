import type { DeclaredRule } from "../rules/rule.js";
import type { Caller } from "./caller.js";
import type { NamedPolicy } from "./policies.js";
import { Refusal } from "./refusal.js";

/** A policy whose answer matters for this caller. */
export interface PolicyCheck extends NamedPolicy {
  readonly rule: DeclaredRule;
  readonly caller: Caller;
}

export type Checks = readonly PolicyCheck[];

/** What authorities alone say of some rules: a refusal, or the policies that remain to be asked. */
export type Verdict = Refusal | Checks;

export const ALLOWED: Checks = [];

/** The refusal of the first rule that no policy could save, if there is one. */
export function findRefusal(rules: readonly DeclaredRule[], caller: Caller | Refusal): Refusal | undefined {
  if (caller instanceof Refusal) return caller;
  try {
    for (const rule of rules) {
      const lacksSignIn = rule.authenticated && caller.isAnonymous;
      if (rule.deny || lacksSignIn || (rule.orPolicy === undefined && !holdsPermission(rule, caller))) {
        return Refusal.byRule(rule, caller.isAnonymous);
      }
    }
    return undefined;
  } catch (cause) {
    return Refusal.byFault(cause);
  }
}

export function judge(
  rules: readonly DeclaredRule[],
  caller: Caller | Refusal,
  policies: ReadonlyMap<string, NamedPolicy>,
): Verdict {
  if (caller instanceof Refusal) return caller;
  const refusal = findRefusal(rules, caller);
  if (refusal !== undefined) return refusal;
  try {
    let checks = ALLOWED;
    for (const rule of rules) {
      if (rule.orPolicy !== undefined && !holdsPermission(rule, caller)) {
        checks = [...checks, checkOf(rule, caller, rule.orPolicy, policies)];
      }
      if (rule.policy !== undefined) checks = [...checks, checkOf(rule, caller, rule.policy, policies)];
    }
    return checks;
  } catch (cause) {
    return Refusal.byFault(cause);
  }
}

function holdsPermission({ permissions }: DeclaredRule, caller: Caller): boolean {
  for (const name of permissions) if (caller.can(name)) return true;
  return permissions.length === 0;
}

function checkOf(
  rule: DeclaredRule,
  caller: Caller,
  name: string,
  policies: ReadonlyMap<string, NamedPolicy>,
): PolicyCheck {
  const policy = policies.get(name);
  if (policy === undefined) throw new Error(`There is no policy ${JSON.stringify(name)}.`);
  return { form: policy.form, ask: policy.ask, rule, caller };
}
