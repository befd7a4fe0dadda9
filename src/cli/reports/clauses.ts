import type { DeclaredRule } from "../../rules/rule.js";

/**
 * One thing that rules ask: any of its parts will do, and nobody passes one without parts. Rules never negate, so a
 * list of clauses guarantees another clause exactly when one of them does so alone.
 */
export interface Clause {
  readonly permissions: readonly string[];
  readonly policy?: string | undefined;
  /** Only ever stands alone. */
  readonly signedIn?: true;
}

/** What the rules ask, without anything that the rest of it guarantees. */
export function clausesOf(rules: readonly DeclaredRule[]): Clause[] {
  let kept: Clause[] = [];
  for (const clause of rules.flatMap(split)) {
    if (!guarantees(kept, clause)) kept = [...kept.filter((other) => !implies(clause, other)), clause];
  }
  return kept;
}

function split({ deny, authenticated, permissions, orPolicy, policy }: DeclaredRule): Clause[] {
  if (deny) return [{ permissions: [] }];
  const clauses: Clause[] = [];
  if (authenticated) clauses.push({ permissions: [], signedIn: true });
  if (permissions.length > 0) clauses.push({ permissions, policy: orPolicy });
  if (policy !== undefined) clauses.push({ permissions: [], policy });
  return clauses;
}

/** Whether every caller who passes `clauses` passes `wanted`, whatever the policies answer. */
export function guarantees(clauses: readonly Clause[], wanted: Clause): boolean {
  return clauses.some((clause) => implies(clause, wanted));
}

function implies(given: Clause, wanted: Clause): boolean {
  // Whoever holds a permission is signed in, while a policy may agree to an anonymous caller.
  if (wanted.signedIn) return given.policy === undefined;
  if (given.signedIn || (given.policy !== undefined && given.policy !== wanted.policy)) return false;
  const accepted = new Set(wanted.permissions);
  return given.permissions.every((name) => accepted.has(name));
}

/** Such as `signed in and ("salary:read" or policy isSelf)`. Permissions are quoted, since any word can be one. */
export function describeClauses(clauses: readonly Clause[]): string {
  if (clauses.length === 0) return "no rule";
  return clauses
    .map(alternativesOf)
    .map((parts) => (parts.length > 1 && clauses.length > 1 ? `(${parts.join(" or ")})` : parts.join(" or ")))
    .join(" and ");
}

export function describeRules(rules: readonly DeclaredRule[]): string {
  return describeClauses(clausesOf(rules));
}

function alternativesOf({ permissions, policy, signedIn }: Clause): string[] {
  if (signedIn) return ["signed in"];
  const parts = permissions.map((name) => JSON.stringify(name));
  if (policy !== undefined) parts.push(`policy ${/^\w+$/.test(policy) ? policy : JSON.stringify(policy)}`);
  return parts.length === 0 ? ["nobody"] : parts;
}
