import { describeRules } from "../../../analysis/clauses.js";
import { renameType, sharedMembers, sideOf, withSubjects, type Point, type Side } from "./side.js";

/**
 * The older schema, with each type that is gone named like the new type that took its place. Names decide no access, so a
 * wrong match hides no dropped rule: every place is still compared with what stands there now.
 */
export function withNewNames(older: Side, newer: Side): Side {
  const names = findRenames(older, newer);
  if (names.size === 0) return older;
  const rename = (coordinate: string): string => renameType(coordinate, names);
  const renameAll = (coordinates: Iterable<string>): string[] => Array.from(coordinates, rename);
  const renameIn = <T>(map: ReadonlyMap<string, T>, inValue: (value: T) => T): Map<string, T> =>
    new Map(Array.from(map, ([key, value]) => [rename(key), inValue(value)]));

  const { types } = older;
  const schema = {
    isProtected: older.isProtected,
    types: {
      roots: new Map(Array.from(types.roots, ([operation, type]) => [operation, rename(type)])),
      fieldsOf: renameIn(types.fieldsOf, renameAll),
      entities: renameAll(types.entities),
      returnedBy: renameIn(types.returnedBy, (returned) => new Set(renameAll(returned))),
      namedTypeAt: renameIn(types.namedTypeAt, rename),
    },
    defaults: renameIn(older.defaults, (each) =>
      each === "required" ? each : { ...each, sets: renameAll(each.sets) },
    ),
    rootFields: new Set(renameAll(older.rootFields)),
    publicFields: new Set(renameAll(older.publicFields)),
  };
  const points = renameIn(older.points, (point) => ({
    ...point,
    coordinate: rename(point.coordinate),
    rules: withSubjects(point, rename),
    via: point.via && renameAll(point.via),
    ...(rename(point.coordinate) !== point.coordinate && { formerly: point.coordinate }),
  }));
  return sideOf(schema, points);
}

/** The new name of each renamed type, by its old one. */
function findRenames(older: Side, newer: Side): Map<string, string> {
  const names = new Map<string, string>();
  const taken = new Set<string>();
  const isGone = (type: string): boolean => newer.membersOf(type).size === 0 && !names.has(type);
  const isNew = (type: string): boolean => older.membersOf(type).size === 0 && !taken.has(type);
  const unions: [lost: readonly string[], gained: readonly string[]][] = [];

  // It grows while it is read: the members of a renamed type are places too.
  const places = sharedMembers(older.points, newer.points);
  function match(before: string | undefined, after: string | undefined): void {
    if (before === undefined || after === undefined || !isGone(before) || !isNew(after)) return;
    if (kindOf(older, before) !== kindOf(newer, after)) return;
    names.set(before, after);
    taken.add(after);
    for (const [one, other] of sharedMembers(older.membersOf(before), newer.membersOf(after))) {
      places.push([one, other], ...sharedMembers(older.membersOf(one.coordinate), newer.membersOf(other.coordinate)));
    }
  }
  for (const [operation, type] of older.types.roots) match(type, newer.types.roots.get(operation));

  do {
    for (const [one, other] of places) {
      const [before, after] = [older.typesAt(one.coordinate), newer.typesAt(other.coordinate)];
      if (before.length === 1 && after.length === 1) match(before[0], after[0]);
      else if (before.some(isGone)) unions.push([before, after]);
    }
    places.length = 0;
    // Among the members of a union or interface, only its fields tell which type is which.
    for (const [lost, gained] of unions.splice(0)) {
      for (const describe of [nameAndRules, nameOnly]) {
        const candidates = new Map(gained.filter(isNew).map((type) => [type, fieldsIn(newer, type, describe)]));
        for (const type of lost.filter(isGone)) {
          const fields = fieldsIn(older, type, describe);
          match(type, [...candidates].find(([name, its]) => its === fields && isNew(name))?.[0]);
        }
      }
    }
  } while (places.length > 0);
  return names;
}

function kindOf(side: Side, type: string): Point["kind"] | undefined {
  const [first] = side.membersOf(type).values();
  return first?.kind;
}

const nameOnly = ([name]: [string, Point]): string => name;
const nameAndRules = ([name, { rules }]: [string, Point]): string => `${name} ${describeRules(rules)}`;

function fieldsIn(side: Side, type: string, describe: (field: [string, Point]) => string): string {
  return Array.from(side.membersOf(type), describe).sort().join();
}
