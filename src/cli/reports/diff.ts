import { canReach, type Gate } from "../../testing/gates.js";
import type { Gates, Survey } from "../survey.js";
import { clausesOf, describeClauses, describeRules, guarantees, type Clause } from "./clauses.js";

export interface Change {
  readonly coordinate: string;
  readonly kind: Gate["kind"];
  /** `wider` if any caller gains access, even where another loses it. `open` is a new root field with no rule. */
  readonly change: "wider" | "open" | "narrower" | "added" | "removed";
  readonly before: string | null;
  readonly after: string | null;
  /** For `wider`: what a caller needed and can now do without. */
  readonly noLongerNeeds: readonly string[];
}

export interface Diff {
  /** Whether any change is `wider` or `open`. */
  readonly widens: boolean;
  readonly changes: readonly Change[];
}

const ORDER: readonly Change["change"][] = ["wider", "open", "narrower", "added", "removed"];

/** How effective access differs between two schemas, the changes that need a review first. */
export function diffAccess(older: Survey, newer: Survey): Diff {
  const changes: Change[] = [];
  for (const [coordinate, { kind }] of new Map([...older.gates, ...newer.gates])) {
    const [before, after] = [older, newer].map(({ gates }) => gates.get(coordinate));
    const dropped = before && after ? avoidable(before, after, newer.gates) : [];
    const isNewRoot = newer.rootFields.has(coordinate) && !older.rootFields.has(coordinate);

    let change: Change["change"] | undefined;
    if (dropped.length > 0) change = "wider";
    else if (isNewRoot && after?.rules.length === 0) change = "open";
    else if (before === undefined) change = isNotable(after) ? "added" : undefined;
    else if (after === undefined) change = isNotable(before) ? "removed" : undefined;
    else if (avoidable(after, before, older.gates).length > 0) change = "narrower";
    if (change === undefined) continue;

    changes.push({
      coordinate,
      kind,
      change,
      before: describeGate(before, older),
      after: describeGate(after, newer),
      noLongerNeeds: dropped.map((clause) => describeClauses([clause])),
    });
  }
  changes.sort((a, b) => ORDER.indexOf(a.change) - ORDER.indexOf(b.change) || (a.coordinate < b.coordinate ? -1 : 1));
  return { widens: changes.some(({ change }) => change === "wider" || change === "open"), changes };
}

/** What `strict` asks that a caller can avoid, by some way through `gates` to its counterpart `lax`. */
function avoidable(strict: Gate, lax: Gate, gates: Gates): Clause[] {
  if (strict.rules.length === 0) return [];
  return clausesOf(strict.rules).filter((clause) =>
    canReach(gates, lax, ({ rules }) => !guarantees(clausesOf(rules), clause)),
  );
}

// An argument, an input or an object with no rule of its own comes and goes with its field.
function isNotable(gate: Gate | undefined): boolean {
  return gate !== undefined && (gate.kind === "field" || gate.kind === "entity" || gate.rules.length > 0);
}

function describeGate(gate: Gate | undefined, { publicFields }: Survey): string | null {
  if (gate === undefined) return null;
  return gate.rules.length === 0 && publicFields.has(gate.coordinate) ? "public" : describeRules(gate.rules);
}
