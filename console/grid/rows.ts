import type { Permission, Role } from "../data.js";
import { isWildcard, type Holdings } from "./holdings.js";

/** A permission, a wildcard, or the head of a group. */
export interface Row {
  /** What its boxes grant. The head of the names that have no prefix grants nothing. */
  readonly grant: string | undefined;
  readonly title: string;
  readonly note: string;
  readonly isHead: boolean;
  readonly permission?: Permission;
  readonly isNew?: boolean;
}

export interface Group {
  readonly head: Row;
  readonly rows: Row[];
}

export type Mark = "new" | "retired" | "unheld" | "star" | "unknown";

const NEW_FOR_MS = 7 * 24 * 3_600_000;

export const EVERYTHING: Row = { grant: "*", title: "*", note: "Everything, now and later", isHead: true };

/** Groups the catalog by prefix. Grants that it lacks get rows too, or they could be neither seen nor revoked. */
export function groupsOf(permissions: readonly Permission[], roles: readonly Role[]): Group[] {
  const isNew = noveltyTest(permissions);
  const rows = new Map<string, Row>();
  for (const grant of roles.flatMap(({ grants }) => grants)) {
    if (grant === "*") continue;
    const note = isWildcard(grant) ? "Wildcard" : "";
    rows.set(grant, { grant, title: grant, note, isHead: false });
  }
  for (const permission of permissions) {
    const { name, description } = permission;
    const note = description ?? "";
    rows.set(name, { grant: name, title: name, note, isHead: false, permission, isNew: isNew(permission) });
  }

  const groups = new Map<string, Group>();
  for (const row of [...rows.values()].sort((left, right) => (left.title < right.title ? -1 : 1))) {
    const prefix = /^[^:./]+[:./]/.exec(row.title)?.[0] ?? "";
    const group = groups.get(prefix) ?? { head: headOf(prefix), rows: [] };
    groups.set(prefix, group);
    if (row.grant !== group.head.grant) group.rows.push(row);
  }
  return [...groups.values()].sort((left, right) => Number(!left.head.grant) - Number(!right.head.grant));
}

function headOf(prefix: string): Row {
  if (prefix === "") return { grant: undefined, title: "No prefix", note: "", isHead: true };
  return { grant: `${prefix}*`, title: `${prefix}*`, note: "Whole group, now and later", isHead: true };
}

/** What came with the first deploy is not news. */
function noveltyTest(permissions: readonly Permission[]): (permission: Permission) => boolean {
  const timeOf = ({ createdAt }: Permission): number => (createdAt === null ? -Infinity : Date.parse(createdAt));
  const first = permissions.reduce((least, each) => Math.min(least, timeOf(each)), Infinity);
  const since = Math.max(first, Date.now() - NEW_FOR_MS);
  return (permission) => permission.retiredAt === null && timeOf(permission) > since;
}

export function marksOf({ grant, permission, isNew }: Row, holdings: Holdings): Mark[] {
  if (grant === undefined || isWildcard(grant)) return [];
  if (permission === undefined) return ["unknown"];
  const marks: Mark[] = isNew ? ["new"] : [];
  if (permission.retiredAt !== null) marks.push("retired");
  const narrowest = holdings.narrowest(grant);
  if (narrowest === undefined) marks.push("unheld");
  // One role with "*" would otherwise hide every permission that nobody has thought about.
  else if (narrowest === "*") marks.push("star");
  return marks;
}

/** Whether the row has every word of the search in its name, its description or a coordinate. */
export function matches({ title, note, permission }: Row, words: readonly string[]): boolean {
  if (words.length === 0) return true;
  const coordinates = permission?.usages.flatMap((usage) => usage.coordinates) ?? [];
  const text = [title, note, ...coordinates].join(" ").toLowerCase();
  return words.every((word) => text.includes(word));
}
