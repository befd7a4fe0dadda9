import type { AccessPoint } from "../../../analysis/access-points.js";
import { clausesOf, guarantees, type Clause } from "../../../analysis/clauses.js";
import { barringRules } from "../../../analysis/point-rules.js";
import { fieldsBelow, typeNameIn, type TypeGraph } from "../../../analysis/reachable.js";
import { dependsOnData } from "../../../rules/rule.js";
import { append } from "../../../util/append.js";

/** Whether every caller who is given an object of this type has passed the clause on the way to it. */
export type IsPassedBefore = (type: string, clause: Clause) => boolean;

export function waysTo(types: TypeGraph, points: ReadonlyMap<string, AccessPoint>): IsPassedBefore {
  const roots = [...types.roots.values()];
  const served = fieldsBelow(types, [...roots.flatMap((root) => types.fieldsOf.get(root) ?? []), ...types.entities]);
  const entrances = new Map<string, { readonly from: string | undefined; readonly asks: readonly Clause[] }[]>();
  for (const [coordinate, returned] of types.returnedBy) {
    const point = points.get(coordinate);
    if (point === undefined || returned.size === 0) continue;
    // What a policy said of one object, it need not say of the next.
    const asks = clausesOf(barringRules(point).filter((rule) => !dependsOnData(rule)));
    const from = point.kind === "field" ? typeNameIn(coordinate) : undefined;
    for (const type of returned) append(entrances, type, { from, asks });
  }
  // SDL may be a part of a schema, so a type that no root leads to may be served in any way.
  const isEntry = (type: string): boolean => roots.includes(type) || !served.has(types.fieldsOf.get(type)?.[0] ?? "");

  return (type, clause) => {
    const pending = new Set<string | undefined>([type]);
    for (const each of pending) {
      if (each === undefined || isEntry(each)) return false;
      for (const { from, asks } of entrances.get(each) ?? []) if (!guarantees(asks, clause)) pending.add(from);
    }
    return true;
  };
}
