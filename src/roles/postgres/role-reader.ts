import type { Query, Row } from "../../postgres/driver.js";
import { Hierarchy, type RoleNode } from "../hierarchy.js";
import {
  KINDS,
  rolesStatement,
  subjectStatement,
  type Depth,
  type Kind,
  type OptionalRow,
} from "./look-up-statements.js";
import { dateOf } from "./sql.js";
import type { Tables } from "./tables.js";

/** An assignment that had not ended when it was read. */
export interface Assignment {
  readonly tenant: string;
  readonly role: string;
  readonly until: Date | null;
  /** What the role is made of, if it is the tenant's own. It includes only shared roles. */
  readonly own: RoleNode | undefined;
}

/** What one query found, at one instant. */
export interface Snapshot {
  /** Replaced whenever a store edits a shared role. Plain SQL leaves it alone, so it proves a change but never its absence. */
  readonly revision: string;
  readonly assignments: Assignment[];
  /** How soon the first of them ends, by the database's clock. */
  readonly endsInMs: number;
  /** Whether the optional tables seem to allow more than the reader was made for. */
  readonly gainedAccess: boolean;
  /** The shared roles that the query reached, each as the text that `parseRole` takes. */
  readonly roles: Map<string, string>;
}

/** The text of a role that gives nothing. */
export const EMPTY_ROLE = "[[],[]]";

/** Reading a kind of assignment for everyone costs about as much as a second query for this share of the subjects. */
const WORTH_READING = 0.2;
/** About how many subjects that share is judged by. */
const RECENT = 32;

/** Each read is one query that follows indexes, so it costs what the roles involved cost, whatever else is stored. */
export class RoleReader {
  readonly tables: Tables;
  readonly #roles: string;
  readonly #statements = new Map<string, string>();
  /** The share of recent subjects who had each kind of assignment. It affects only speed. */
  readonly #shares = { timed: 0, own: 0 };

  constructor(tables: Tables) {
    this.tables = tables;
    this.#roles = rolesStatement(tables);
  }

  /** If the subject has a kind of assignment that few do, all is read again with it, so the answer is of one instant. */
  async subject(query: Query, subject: string, depth: Depth = "all"): Promise<Snapshot> {
    let kinds = KINDS.filter((kind) => this.#shares[kind] > WORTH_READING);
    for (;;) {
      const rows = await query(this.#statement(depth, kinds), [subject]);
      const unread = rows.filter(([type]) => type === "unread").map(([, kind]) => kind);
      if (unread.length === 0) return this.#noteKinds(snapshotOf(rows));
      kinds = KINDS.filter((kind) => kinds.includes(kind) || unread.includes(kind));
    }
  }

  /** Those of the named roles that exist, with all that they include. */
  async roles(query: Query, names: readonly string[]): Promise<Snapshot> {
    const storable = names.filter((name) => !/[\0\p{Cs}]/u.test(name));
    return snapshotOf(await query(this.#roles, [JSON.stringify(storable)]));
  }

  #statement(depth: Depth, kinds: readonly Kind[]): string {
    const key = depth + kinds.join();
    if (!this.#statements.has(key)) this.#statements.set(key, subjectStatement(this.tables, depth, kinds));
    return this.#statements.get(key) as string;
  }

  #noteKinds(snapshot: Snapshot): Snapshot {
    const has = { timed: 0, own: 0 };
    for (const { own, until } of snapshot.assignments) if (own ?? until) has[own ? "own" : "timed"] = 1;
    for (const kind of KINDS) this.#shares[kind] += (has[kind] - this.#shares[kind]) / RECENT;
    return snapshot;
  }
}

function snapshotOf(rows: readonly Row[]): Snapshot {
  const assignments: Assignment[] = [];
  const roles = new Map<string, string>();
  const snapshot = { revision: "", assignments, endsInMs: Infinity, gainedAccess: false, roles };
  for (const [type, first, second] of rows as [string, string, string][]) {
    if (type === "role") roles.set(first, second);
    else if (type === "assignment") assignments.push({ tenant: first, role: second, until: null, own: undefined });
    else if (type === "revision") snapshot.revision = first;
    else if (type === "access") snapshot.gainedAccess = true;
    else {
      const [role, end, now, grants, includes] = JSON.parse(second) as OptionalRow;
      const until = dateOf(end);
      assignments.push({ tenant: first, role, until, own: grants ? { grants, includes } : undefined });
      if (until !== null) snapshot.endsInMs = Math.min(snapshot.endsInMs, until.getTime() - now);
    }
  }
  return snapshot;
}

export function parseRole(text: string): RoleNode {
  const [grants, includes] = JSON.parse(text) as [string[], string[]];
  return { grants, includes };
}

export function hierarchyOf({ roles }: Snapshot): Hierarchy {
  return new Hierarchy(new Map(Array.from(roles, ([name, text]) => [name, parseRole(text)])));
}

/** The shared roles that are assigned, or that an assigned role of a tenant includes. */
export function sharedRolesOf(assignments: readonly Assignment[]): string[] {
  const names: string[] = [];
  for (const { role, own } of assignments) {
    if (own === undefined) names.push(role);
    else for (const included of own.includes) names.push(included);
  }
  return names;
}
