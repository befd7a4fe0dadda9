import { compareText } from "../../rules/compare-text.js";
import { isOwn } from "../../testing/gate-rules.js";
import { canReach, type Gate } from "../../testing/gates.js";
import type { Gates, Survey } from "../survey.js";
import { clausesOf, describeClauses, describeRules, guarantees, type Clause } from "./clauses.js";

export interface Change {
  readonly coordinate: string;
  readonly kind: Gate["kind"];
  /** `wider` if any caller gains access, even where another loses it. `open` is a new root field or entity with no rule. */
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

/** A change, and what to say of each side besides its rule. */
interface Verdict {
  readonly change: Change["change"];
  readonly dropped?: readonly Clause[];
  readonly notes?: readonly [before: string, after: string] | undefined;
}

const ORDER: readonly Change["change"][] = ["wider", "open", "narrower", "added", "removed"];

/** How effective access differs between two schemas, the changes that need a review first. */
export function diffAccess(older: Survey, declared: Survey): Diff {
  const lostGuard = older.isProtected === true && declared.isProtected === false;
  const newer = lostGuard ? withoutRules(declared) : declared;
  const changes: Change[] = [];
  for (const [coordinate, { kind }] of new Map([...older.gates, ...newer.gates])) {
    const verdict = judge(coordinate, older, newer);
    if (verdict === undefined) continue;
    const { change, dropped = [], notes = ["", ""] } = verdict;
    const isUnenforced = lostGuard && (declared.gates.get(coordinate)?.rules.length ?? 0) > 0;
    changes.push({
      coordinate,
      kind,
      change,
      before: describeGate(coordinate, older, notes[0]),
      after: describeGate(coordinate, newer, isUnenforced ? ", since protectSchema() is not applied" : notes[1]),
      noLongerNeeds: dropped.map((clause) => describeClauses([clause])),
    });
  }
  changes.sort((a, b) => ORDER.indexOf(a.change) - ORDER.indexOf(b.change) || compareText(a.coordinate, b.coordinate));
  return { widens: changes.some(({ change }) => change === "wider" || change === "open"), changes };
}

function withoutRules(survey: Survey): Survey {
  return { ...survey, gates: new Map(Array.from(survey.gates, ([at, gate]) => [at, { ...gate, rules: [] }])) };
}

function judge(coordinate: string, older: Survey, newer: Survey): Verdict | undefined {
  const [before, after] = [older.gates.get(coordinate), newer.gates.get(coordinate)];
  const dropped = before && after ? avoidable(before.rules, after, newer.gates) : [];
  if (dropped.length > 0) return { change: "wider", dropped };
  const byDefault = after && judgeDefault(after, older, newer);
  if (byDefault) return byDefault;
  if (after && isNewlyOpen(after, older, newer)) return { change: "open" };

  const gained = newCarriers(after, before, older);
  if (gained !== undefined) return { change: "added", notes: ["", gained] };
  if (before && after && avoidable(after.rules, before, older.gates).length > 0) return { change: "narrower" };
  const lost = newCarriers(before, after, newer);
  if (lost !== undefined) return { change: "removed", notes: [lost, ""] };
  if (before === undefined) return isNotable(after) ? { change: "added" } : undefined;
  return after === undefined && isNotable(before) ? { change: "removed" } : undefined;
}

/** What `rules` ask that a caller can avoid, by some way through `gates` to `lax`. */
function avoidable(rules: Gate["rules"], lax: Gate, gates: Gates): Clause[] {
  if (rules.length === 0) return [];
  const own = clausesOf(lax.rules);
  return clausesOf(rules).filter(
    (clause) => !guarantees(own, clause) && canReach(gates, lax, (gate) => !guarantees(clausesOf(gate.rules), clause)),
  );
}

/** No rule is asked of a default, so another one gives the resolver what only some callers could send. */
function judgeDefault(gate: Gate, older: Survey, newer: Survey): Verdict | undefined {
  const now = newer.defaults.get(gate.coordinate);
  const earlier = older.defaults.get(gate.coordinate);
  const was = earlier === "required" ? undefined : earlier;
  if (now === "required" || now?.text === was?.text || !gate.via?.some((each) => older.gates.has(each)))
    return undefined;
  const needed = [gate.coordinate, ...(now?.sets ?? [])].flatMap((each) => older.gates.get(each)?.rules ?? []);
  const dropped = avoidable(needed.filter(isOwn), { ...gate, rules: [] }, newer.gates);
  const note = (text?: string): string => (text === undefined ? ", no default" : `, default ${text}`);
  return dropped.length > 0 ? { change: "wider", dropped, notes: [note(was?.text), note(now?.text)] } : undefined;
}

function isNewlyOpen(gate: Gate, older: Survey, newer: Survey): boolean {
  const { coordinate, kind, rules } = gate;
  if (rules.length > 0) return false;
  if (kind !== "entity") return newer.rootFields.has(coordinate) && !older.rootFields.has(coordinate);
  if (older.gates.has(coordinate)) return false;
  const prefix = coordinate.slice(0, coordinate.indexOf(".") + 1);
  const fields = [...newer.gates.values()].filter(
    (each) => each.kind === "field" && each.coordinate.startsWith(prefix),
  );
  const isOpen = (each: Gate): boolean => each.rules.length === 0;
  // An entity interface has no fields of its own to be judged by.
  return (fields.length === 0 || fields.some(isOpen)) && canReach(newer.gates, gate, isOpen);
}

/** Names the fields that both schemas have, and that return an object through a union or interface in only one. */
function newCarriers(gate: Gate | undefined, counterpart: Gate | undefined, other: Survey): string | undefined {
  if (gate?.kind !== "object") return undefined;
  const known = new Set(counterpart?.via);
  const fresh = gate.via?.filter((at) => !known.has(at) && other.gates.has(at) && !at.endsWith("._entities")) ?? [];
  if (fresh.length === 0) return undefined;
  return `, through ${fresh.slice(0, 3).join(", ")}${fresh.length > 3 ? ` and ${fresh.length - 3} more` : ""}`;
}

// An argument, an input or an object with no rule of its own comes and goes with its field.
function isNotable(gate: Gate | undefined): boolean {
  return gate !== undefined && (gate.kind === "field" || gate.kind === "entity" || gate.rules.some(isOwn));
}

function describeGate(coordinate: string, { gates, publicFields }: Survey, note: string): string | null {
  const rules = gates.get(coordinate)?.rules;
  if (rules === undefined) return null;
  return (rules.length === 0 && publicFields.has(coordinate) ? "public" : describeRules(rules)) + note;
}
