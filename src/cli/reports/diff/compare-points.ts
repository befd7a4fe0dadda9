import { canReach } from "../../../analysis/access-points.js";
import { clausesOf, guarantees, type Clause } from "../../../analysis/clauses.js";
import { isOwn } from "../../../analysis/point-rules.js";
import type { Point, Points, Side } from "./side.js";

export interface Sides {
  readonly older: Side;
  readonly newer: Side;
}

/** A change, and what to say of each side besides its rule. */
export interface Difference {
  readonly change: "wider" | "open" | "narrower" | "added" | "removed";
  readonly dropped?: readonly Clause[];
  readonly opens?: readonly string[];
  readonly notes?: { readonly before?: string; readonly after?: string };
}

const LIVE = ", takes live rules";

/** What some caller gains at `after`, which stands where `before` did. `points` are those on the way to it. */
export function findGain(
  before: Point | undefined,
  after: Point,
  sides: Sides,
  points: Points = sides.newer.points,
): Difference | undefined {
  const dropped = avoidable(before?.rules ?? [], after, points);
  if (dropped.length > 0) return { change: "wider", dropped };
  // A rule that an operator has stored would stop applying, also because its pattern has the old name.
  if (knowsOptions(sides) && before?.takesLiveRules && (!after.takesLiveRules || before.formerly !== undefined)) {
    return { change: "wider", notes: { before: LIVE } };
  }
  // It sees the parent, and answers the callers whom the rules deny.
  if (after.standIn === "function" && before?.standIn !== "function") return { change: "wider" };
  return compareDefault(before, after, sides, points);
}

/** What some caller loses at `after`. `points` are those on the way to `before`. */
export function findLoss(
  before: Point,
  after: Point,
  sides: Sides,
  points: Points = sides.older.points,
): Difference | undefined {
  if (knowsOptions(sides) && after.takesLiveRules && !before.takesLiveRules) {
    return { change: "narrower", notes: { after: LIVE } };
  }
  const losesStandIn = knowsOptions(sides) && before.standIn === "function" && after.standIn !== "function";
  return losesStandIn || avoidable(after.rules, before, points).length > 0 ? { change: "narrower" } : undefined;
}

/** What `rules` ask that a caller can avoid, by some way through `points` to `lax`. */
export function avoidable(rules: Point["rules"], lax: Point, points: Points): Clause[] {
  if (rules.length === 0) return [];
  const own = clausesOf(lax.rules);
  return clausesOf(rules).filter(
    (clause) =>
      !guarantees(own, clause) && canReach(points, lax, (point) => !guarantees(clausesOf(point.rules), clause)),
  );
}

// SDL does not show the options of `protectSchema`.
function knowsOptions({ older, newer }: Sides): boolean {
  return older.isProtected !== undefined && newer.isProtected !== undefined;
}

/** No rule is asked of a default, so another one gives the resolver what only some callers could send. */
function compareDefault(
  before: Point | undefined,
  after: Point,
  { older, newer }: Sides,
  points: Points,
): Difference | undefined {
  const now = newer.defaults.get(after.coordinate);
  const earlier = before && older.defaults.get(before.coordinate);
  const was = earlier === "required" ? undefined : earlier;
  if (now === "required" || now?.text === was?.text) return undefined;
  if (before === undefined && !after.via?.some((each) => older.points.has(each))) return undefined;
  // What the older schema lacks may be a member of the type that this place has switched to.
  const set = (now?.sets ?? []).map((each) => older.points.get(each) ?? (before && newer.points.get(each)));
  const needed = [before, ...set].flatMap((point) => point?.rules ?? []);
  const dropped = avoidable(needed.filter(isOwn), { ...after, rules: [] }, points);
  const note = (text?: string): string => (text === undefined ? ", no default" : `, default ${text}`);
  if (dropped.length === 0) return undefined;
  return { change: "wider", dropped, notes: { before: note(was?.text), after: note(now?.text) } };
}
