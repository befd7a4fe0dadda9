import { Hierarchy, type RoleNode } from "../hierarchy.js";
import { jsonOf, type Database, type Query } from "./database.js";
import { EVERY_TENANT } from "./ids.js";

export type Assignment = readonly [tenant: string, role: string];

/** A subject's assignments and all roles, as they stood at one instant. Two instants mixed could give what neither did. */
export interface Snapshot {
  readonly assignments: readonly Assignment[];
  readonly hierarchy: Hierarchy;
  readonly revision: string;
  /** When the read began: the database may have answered at any moment since. */
  readonly readAt: number;
}

/** The subject to read when only the roles matter. It can have no assignments. */
export const NOBODY = "";

/** Roles are read again this often even if their revision stands, which catches SQL that did not replace it. */
export const REREAD_MS = 60_000;

const READ_SUBJECT = `
  select tenant, role, null from graphql_role_assignments where subject = $1
  union all
  select null, revision, roles_revision from graphql_role_state`;

const READ_ALL = `
  select json_build_object(
    'revision', coalesce((select revision from graphql_role_state), ''),
    'rolesRevision', coalesce((select roles_revision from graphql_role_state), ''),
    'roles', array(
      select json_build_array(name, coalesce(grants, '{}'), coalesce(includes, '{}'))
      from graphql_roles
      left join (select role as name, array_agg(permission) as grants from graphql_role_grants group by 1) g using (name)
      left join (
        select role as name, array_agg(included_role order by included_role) as includes
        from graphql_role_inclusions group by 1) i using (name)),
    'assignments', array(
      select json_build_array(subject, tenant, role) from graphql_role_assignments
      where subject = any(array(select json_array_elements_text($1::text::json))))
  )::text`;

interface Everything {
  readonly revision: string;
  readonly rolesRevision: string;
  readonly roles: [name: string, grants: string[], includes: string[]][];
  readonly assignments: [subject: string, tenant: string, role: string][];
}

type SnapshotOf = (subject: string) => Snapshot;

/** Reads snapshots, and keeps the roles from one read to the next for as long as their revision stands. */
export class SnapshotReader {
  readonly #database: Database;
  readonly #now: () => number;
  #roles: { hierarchy: Hierarchy; revision: string; readAt: number } | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #waiting: { subjects: Set<string>; result: Promise<SnapshotOf> } | undefined;

  constructor(database: Database, now: () => number) {
    this.#database = database;
    this.#now = now;
  }

  async read(subject: string, timeoutMs: number): Promise<Snapshot> {
    const readAt = this.#now();
    if (this.#roles !== undefined && readAt - this.#roles.readAt < REREAD_MS) {
      const assignments: Assignment[] = [];
      let [revision, rolesRevision] = ["", ""];
      for (const row of await this.#database.read(READ_SUBJECT, [subject], timeoutMs)) {
        if (row[0] === null) [, revision, rolesRevision] = row as [null, string, string];
        else assignments.push(row as unknown as Assignment);
      }
      const roles = this.#roles as { hierarchy: Hierarchy; revision: string } | undefined;
      if (roles?.revision === rolesRevision) return { assignments, hierarchy: roles.hierarchy, revision, readAt };
    }
    return (await this.#readWithRoles(subject, timeoutMs))(subject);
  }

  /** Saves the next read from finding out by itself that the roles have changed. */
  forgetRoles(): void {
    this.#roles = undefined;
  }

  /** One such read runs at a time and serves everyone who waited for it, however fast the roles keep changing. */
  #readWithRoles(subject: string, timeoutMs: number): Promise<SnapshotOf> {
    if (this.#waiting === undefined) {
      const subjects = new Set<string>();
      const result = this.#running.then(() => {
        this.#waiting = undefined;
        return this.#readAll([...subjects], timeoutMs);
      });
      this.#running = result.then(ignore, ignore);
      this.#waiting = { subjects, result };
    }
    this.#waiting.subjects.add(subject);
    return this.#waiting.result;
  }

  async #readAll(subjects: string[], timeoutMs: number): Promise<SnapshotOf> {
    const readAt = this.#now();
    const all = jsonOf(await this.#database.read(READ_ALL, [JSON.stringify(subjects)], timeoutMs)) as Everything;
    if (this.#roles?.revision !== all.rolesRevision || readAt - this.#roles.readAt >= REREAD_MS) {
      this.#roles = { hierarchy: hierarchyOf(all), revision: all.rolesRevision, readAt };
    }
    const { hierarchy } = this.#roles;
    const { revision } = all;
    const bySubject = new Map<string, Assignment[]>(subjects.map((subject) => [subject, []]));
    for (const [subject, tenant, role] of all.assignments) bySubject.get(subject)?.push([tenant, role]);
    return (subject) => ({ assignments: bySubject.get(subject) ?? [], hierarchy, revision, readAt });
  }
}

/** The roles as a transaction sees them. */
export async function readHierarchy(query: Query): Promise<Hierarchy> {
  return hierarchyOf(jsonOf(await query(READ_ALL, ["[]"])) as Everything);
}

/** The roles that count in a tenant: its own, and those assigned in every tenant. */
export function rolesIn(assignments: readonly Assignment[], wanted: string): string[] {
  return assignments.filter(([tenant]) => tenant === EVERY_TENANT || tenant === wanted).map(([, role]) => role);
}

function hierarchyOf({ roles }: Everything): Hierarchy {
  return new Hierarchy(
    new Map<string, RoleNode>(roles.map(([name, grants, includes]) => [name, { grants, includes }])),
  );
}

function ignore(): void {
  // The read's own callers get its result.
}
