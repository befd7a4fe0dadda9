import { specifiedScalarTypes } from "graphql";
import { canReach } from "../../../analysis/access-points.js";
import { isClosed, isOwn } from "../../../analysis/point-rules.js";
import { renameType, sharedMembers, withSubjects, type Point, type Points, type Side } from "./side.js";

/** What stood somewhere below a place, and what a caller finds by the same names now. */
export interface Pair {
  readonly before: Point;
  readonly after: Point;
}

/** A field, argument or input field that has another type than before, or a field of another root type. */
export interface Switch {
  readonly place: string;
  readonly isOfRoot: boolean;
  readonly pairs: readonly Pair[];
  /** Where to look up the `via` of the pairs' points, which leads through this place alone. */
  readonly points: { readonly before: Points; readonly after: Points };
  /** The members with no rule that a caller can now send or receive there, and that the old type lacked. */
  readonly opens: readonly string[];
}

export function findSwitches(older: Side, newer: Side): Switch[] {
  const ofRoots = [...older.types.roots].flatMap(([operation, before]) => {
    const after = newer.types.roots.get(operation) ?? before;
    return after === before ? [] : sharedMembers(older.membersOf(before), newer.membersOf(after));
  });
  const switched = sharedMembers(older.points, newer.points).filter(
    ([{ coordinate }]) => older.typesAt(coordinate).join() !== newer.typesAt(coordinate).join(),
  );
  return [...ofRoots, ...switched].map(([before, after]) => followSwitch({ before, after }, older, newer));
}

/** Follows both types side by side, down to where they are the same again. From there on, coordinates are compared. */
function followSwitch(start: Pair, older: Side, newer: Side): Switch {
  const place = start.after.coordinate;
  const isOfRoot = start.before.coordinate !== place;
  const pairs = new Map<string, Pair & { readonly via: string[] }>();
  const points = {
    before: { get: (key: string) => pairs.get(key)?.before ?? older.points.get(key) },
    after: { get: (key: string) => pairs.get(key)?.after ?? newer.points.get(key) },
  };
  const brought: { readonly member: Point; readonly through: Point }[] = [];

  function add(before: Point, after: Point, from: string): void {
    const key = `${before.coordinate} ${after.coordinate}`;
    if (pairs.get(key)?.via.push(from) !== undefined) return;
    const via = [from];
    // As everywhere, a field answers for itself, whatever leads to it.
    const way = { via: after.kind === "field" ? undefined : via };
    const [oldType = "", newType = ""] = [before, after].map(({ coordinate }) => coordinate.split(".")[0]);
    const rules = withSubjects(before, (subject) => renameType(subject, new Map([[oldType, newType]])));
    const formerly = before.formerly ?? before.coordinate;
    pairs.set(key, { before: { ...before, ...way, rules, formerly }, after: { ...after, ...way }, via });
  }

  function follow(key: string, { before, after }: Pair): void {
    const [was, now] = [older.typesAt(before.coordinate), newer.typesAt(after.coordinate)];
    const lost = was.filter((type) => !now.includes(type));
    if (now.length === 0 && canHoldAnything(after, newer)) {
      for (const type of lost) for (const member of older.membersOf(type).values()) add(member, after, key);
    }
    for (const type of now.filter((each) => !was.includes(each))) {
      const object = newer.points.get(type);
      for (const withheld of lost.flatMap((each) => older.points.get(each) ?? [])) {
        add(withheld, object ?? { coordinate: type, kind: "object", rules: [], via: [] }, key);
      }
      // What a union or interface brings to a field of both schemas is reported at its members.
      const isReported = key === place && object?.via?.includes(place) === true;
      for (const [name, member] of newer.membersOf(type)) {
        const earlier = lost.flatMap((each) => older.membersOf(each).get(name) ?? []);
        for (const each of earlier) add(each, member, key);
        if (earlier.length === 0 && !isReported) brought.push({ member, through: after });
      }
    }
  }

  if (isOfRoot) add(start.before, start.after, place);
  else follow(place, start);
  for (const [key, pair] of pairs) {
    if (pair.after.kind === "object") continue;
    const [before, after] = [older.membersOf(pair.before.coordinate), newer.membersOf(pair.after.coordinate)];
    for (const [one, other] of sharedMembers(before, after)) add(one, other, key);
    follow(key, pair);
  }

  const opens = brought
    .filter(({ member }) => (member.kind === "field" ? member.rules.length === 0 : !member.rules.some(isOwn)))
    .filter(({ through }) => canReach(points.after, through, (point) => !isClosed(point)))
    .map(({ member }) => member.coordinate);
  return { place, isOfRoot, pairs: [...pairs.values()], points, opens };
}

/** A scalar such as `JSON` can carry all that an object did, and even a `String` can carry an enum value. */
function canHoldAnything({ coordinate, kind }: Point, side: Side): boolean {
  const type = side.types.namedTypeAt.get(coordinate);
  if (type === undefined || side.membersOf(type).size > 0) return false;
  return kind !== "field" || !specifiedScalarTypes.some(({ name }) => name === type);
}
