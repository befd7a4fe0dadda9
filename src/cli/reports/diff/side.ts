import type { AccessPoint } from "../../../analysis/access-points.js";
import { typeNameIn } from "../../../analysis/reachable.js";
import type { SchemaSummary } from "../../schema-summary.js";

export interface Point extends AccessPoint {
  /** Its coordinate in the older schema, if it is compared with one that has another. */
  readonly formerly?: string;
}

export type Points = Pick<ReadonlyMap<string, Point>, "get">;

type Compared = Pick<SchemaSummary, "isProtected" | "types" | "defaults" | "rootFields" | "publicFields">;

/** One of the two schemas that `diff` compares. */
export interface Side extends Compared {
  readonly points: ReadonlyMap<string, Point>;
  /** A type's fields or values, or a field's arguments, by what their coordinates add to its own. */
  membersOf(owner: string): ReadonlyMap<string, Point>;
  /** The object types that a field can return, or the input type or enum that an argument or input field takes. */
  typesAt(coordinate: string): readonly string[];
}

export function sideOf(schema: Compared, points: Side["points"]): Side {
  const { isProtected, types, defaults, rootFields, publicFields } = schema;
  const members = new Map<string, Map<string, Point>>();
  for (const [coordinate, point] of points) {
    if (point.kind === "object" || point.kind === "entity") continue;
    const owner = point.kind === "argument" ? coordinate.slice(0, coordinate.indexOf("(")) : typeNameIn(coordinate);
    members.set(owner, (members.get(owner) ?? new Map<string, Point>()).set(coordinate.slice(owner.length), point));
  }
  return {
    isProtected,
    types,
    defaults,
    rootFields,
    publicFields,
    points,
    membersOf: (owner) => members.get(owner) ?? new Map(),
    typesAt(coordinate) {
      const taken = types.namedTypeAt.get(coordinate) ?? "";
      return [...(types.returnedBy.get(coordinate) ?? (members.has(taken) ? [taken] : []))];
    },
  };
}

/** The members that two owners both have, the older first. */
export function sharedMembers(older: ReadonlyMap<string, Point>, newer: ReadonlyMap<string, Point>): [Point, Point][] {
  return [...older].flatMap(([name, before]): [Point, Point][] => {
    const after = newer.get(name);
    return after === undefined ? [] : [[before, after]];
  });
}

/** The point's rules, with each policy that is asked about a type or its member asked about the renamed one. */
export function withSubjects({ rules }: Point, rename: (coordinate: string) => string): Point["rules"] {
  return rules.map((rule) =>
    rule.subject === undefined || rule.origin.place === "argument" ? rule : { ...rule, subject: rename(rule.subject) },
  );
}

export function renameType(coordinate: string, names: ReadonlyMap<string, string>): string {
  return coordinate.replace(/^\w+/, (type) => names.get(type) ?? type);
}
