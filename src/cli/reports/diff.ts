import { compareText } from "../../util/compare-text.js";
import { append } from "../../util/append.js";
import { hasObjectPolicy } from "../../rules/object-rules.js";
import { isOwn } from "../../analysis/point-rules.js";
import type { AccessPoint } from "../../analysis/access-points.js";
import { listed } from "../output/printable.js";
import type { SchemaSummary } from "../schema-summary.js";
import { describeClauses, describeRules, type Clause } from "../../analysis/clauses.js";
import { avoidable, findGain, findLoss, type Difference, type Sides } from "./diff/compare-points.js";
import { NewlyOpen } from "./diff/newly-open.js";
import { withNewNames } from "./diff/renames.js";
import { sideOf, type Point, type Side } from "./diff/side.js";
import { findSwitches, type Switch } from "./diff/switches.js";

export interface Change {
  readonly coordinate: string;
  readonly kind: AccessPoint["kind"];
  /** `wider` if any caller gains access, even where another loses it. `open` is a new way to data with no rule. */
  readonly change: Difference["change"];
  readonly before: string | null;
  readonly after: string | null;
  /** For `wider`: what a caller needed and can now do without. */
  readonly noLongerNeeds: readonly string[];
  /** For an `open` field that is no root field. */
  readonly nested?: true;
  /** For a place that has another type: the members with no rule that this brings. */
  readonly opens?: readonly string[];
}

export interface Diff {
  /** Whether any change is `wider` or `open`. */
  readonly widens: boolean;
  readonly changes: readonly Change[];
}

interface Comparison extends Sides {
  readonly newlyOpen: NewlyOpen;
  readonly switchesAt: ReadonlyMap<string, readonly Switch[]>;
}

const ORDER: readonly Change["change"][] = ["wider", "open", "narrower", "added", "removed"];

/** How effective access differs between two schemas, the changes that need a review first. */
export function diffAccess(earlier: SchemaSummary, declared: SchemaSummary): Diff {
  const lostGuard = earlier.isProtected === true && declared.isProtected === false;
  const newer = sideOf(declared, lostGuard ? withoutRules(declared.points) : declared.points);
  const older = withNewNames(sideOf(earlier, earlier.points), newer);
  const switches = findSwitches(older, newer);
  const switchesAt = new Map<string, Switch[]>();
  for (const each of switches) append(switchesAt, each.place, each);
  const comparison = { older, newer, switchesAt, newlyOpen: new NewlyOpen(older, newer, switches) };

  const changes = changesBelow(switches, comparison);
  for (const [coordinate, point] of new Map([...older.points, ...newer.points])) {
    const [before, after] = [older.points.get(coordinate), newer.points.get(coordinate)];
    const difference = compareAt(coordinate, comparison);
    if (difference === undefined) continue;
    const isUnenforced = lostGuard && (declared.points.get(coordinate)?.rules.length ?? 0) > 0;
    const notes = { ...difference.notes, ...(isUnenforced && { after: ", since protectSchema() is not applied" }) };
    changes.push(describeChange(point, { before, after }, { ...difference, notes }, comparison));
  }
  changes.sort((a, b) => ORDER.indexOf(a.change) - ORDER.indexOf(b.change) || compareText(a.coordinate, b.coordinate));
  return { widens: changes.some(({ change }) => change === "wider" || change === "open"), changes };
}

function withoutRules(points: Side["points"]): Side["points"] {
  return new Map(Array.from(points, ([at, point]) => [at, { ...point, rules: [] }]));
}

function compareAt(coordinate: string, comparison: Comparison): Difference | undefined {
  const { older, newer, newlyOpen } = comparison;
  const [before, after] = [older.points.get(coordinate), newer.points.get(coordinate)];
  const dropped = droppedByObject(before, newer);
  if (dropped.length > 0) return { change: "wider", dropped };
  const gain = after && (findGain(before, after, comparison) ?? compareTypes(after, comparison));
  if (gain) return gain;
  if (after && newlyOpen.has(after)) return { change: "open" };

  const gained = newCarriers(after, before, older);
  const opening = gained.filter((field) => newlyOpen.isReturnedBy(field, coordinate));
  if (opening.length > 0) return { change: "open", notes: { after: through(opening) } };
  if (gained.length > 0) return { change: "added", notes: { after: through(gained) } };
  const loss = before && after && findLoss(before, after, comparison);
  if (loss) return loss;
  if (droppedByObject(after, older).length > 0) return { change: "narrower" };
  const lost = newCarriers(before, after, newer);
  if (lost.length > 0) return { change: "removed", notes: { before: through(lost) } };
  if (before === undefined) return isNotable(after) ? { change: "added" } : undefined;
  return after === undefined && isNotable(before) ? { change: "removed" } : undefined;
}

/** What differs between the members of two types, once for all the places that switch from one to the other. */
function changesBelow(switches: readonly Switch[], sides: Sides): Change[] {
  const placesOf = new Map<string, { change: Change; places: string[] }>();
  for (const { place, pairs, points } of switches) {
    for (const { before, after } of pairs) {
      const difference = findGain(before, after, sides, points.after) ?? findLoss(before, after, sides, points.before);
      if (difference === undefined) continue;
      const change = describeChange(after, { before, after }, difference, sides);
      const key = JSON.stringify(change);
      const places = placesOf.get(key)?.places ?? [];
      placesOf.set(key, { change, places });
      if (place !== after.coordinate) places.push(place);
    }
  }
  return Array.from(placesOf.values(), ({ change, places }) =>
    places.length === 0 ? change : { ...change, after: `${change.after ?? ""}${through(places)}` },
  );
}

/** Another type hands its members that have no rule to whoever may use the place. */
function compareTypes({ coordinate, kind }: Point, comparison: Comparison): Difference | undefined {
  const { older, newer, newlyOpen, switchesAt } = comparison;
  const opens = [...new Set(switchesAt.get(coordinate)?.flatMap((each) => each.opens))];
  if (opens.length === 0 || (kind === "field" && !newlyOpen.isExposed(coordinate))) return undefined;
  const note = (side: Side): string =>
    `, ${kind === "field" ? "returns" : "takes"} ${side.types.namedTypeAt.get(coordinate) ?? ""}`;
  return { change: "wider", opens, notes: { before: note(older), after: note(newer) } };
}

/** What a type's object policy asks that a caller can avoid in the other schema, where it may have no point at all. */
function droppedByObject(point: Point | undefined, other: Side): Clause[] {
  if (point?.kind !== "object" || !point.rules.some(hasObjectPolicy)) return [];
  const rules = other.points.get(point.coordinate)?.rules ?? [];
  return avoidable(point.rules, { ...point, rules, via: fieldsReturning(point, other) }, other.points);
}

/** The fields that both schemas have, and that lead to an object's point in only one. */
function newCarriers(point: Point | undefined, counterpart: Point | undefined, other: Side): string[] {
  if (point?.kind !== "object") return [];
  const known = new Set(point.rules.some(hasObjectPolicy) ? fieldsReturning(point, other) : counterpart?.via);
  return point.via?.filter((at) => !known.has(at) && other.points.has(at) && !at.endsWith("._entities")) ?? [];
}

/** More than the point's `via` where the type has no object policy, since that leaves out those that return it directly. */
function fieldsReturning({ coordinate }: Point, { types }: Side): string[] {
  return [...types.returnedBy].flatMap(([at, returned]) => (returned.has(coordinate) ? at : []));
}

function through(places: readonly string[]): string {
  return `, through ${listed(places)}`;
}

// An argument, an input or an object with no rule of its own comes and goes with its field.
function isNotable(point: Point | undefined): boolean {
  return point !== undefined && (point.kind === "field" || point.kind === "entity" || point.rules.some(isOwn));
}

function describeChange(
  { coordinate, kind }: Point,
  { before, after }: Record<"before" | "after", Point | undefined>,
  { change, dropped = [], notes = {}, opens }: Difference,
  { older, newer }: Sides,
): Change {
  return {
    coordinate,
    kind,
    change,
    before: before === undefined ? null : describePoint(before, older, notes.before),
    after: after === undefined ? null : describePoint(after, newer, notes.after),
    noLongerNeeds: dropped.map((clause) => describeClauses([clause])),
    ...(change === "open" && kind === "field" && !newer.rootFields.has(coordinate) && { nested: true }),
    ...(opens && { opens }),
  };
}

function describePoint(point: Point, { publicFields }: Side, note = ""): string {
  const { coordinate, rules, standIn, shadowRules, formerly } = point;
  const rule = rules.length === 0 && publicFields.has(coordinate) ? "public" : describeRules(rules);
  const remarks = [
    standIn && `whenDenied ${standIn}`,
    shadowRules && `shadow rule ${describeRules(shadowRules)}`,
    formerly && `as ${formerly}`,
  ];
  return [rule + note, ...remarks.filter(Boolean)].join(", ");
}
