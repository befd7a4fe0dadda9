import type { Query, Row } from "../../postgres/driver.js";
import { Hierarchy, type RoleNode } from "../hierarchy.js";
import { OWN_COUNTS, timedCounts } from "./assignment-sources.js";
import { accessSql } from "./optional-tables.js";
import { dateOf, epochMs } from "./sql.js";
import { readsOptional, type Access, type Tables } from "./tables.js";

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
  readonly access: Access;
  /** The shared roles that the query reached, each as the text that `parseRole` takes. */
  readonly roles: Map<string, string>;
}

/** Which shared roles are read along with a subject's assignments: none, the assigned ones, or also all that they include. */
export type Depth = "none" | "assigned" | "all";

/** The text of a role that gives nothing. */
export const EMPTY_ROLE = "[[],[]]";

/** Each read is one query that follows indexes, so it costs what the roles involved cost, whatever else is stored. */
export class RoleReader {
  readonly tables: Tables;
  #statements: Statements;
  /** Look-ups leave the history alone until one meets an assignment that ends, which is all that needs it. */
  #skipsHistory: boolean;

  constructor(tables: Tables) {
    this.tables = tables;
    this.#statements = statementsOf(tables, false);
    this.#skipsHistory = tables.access === "readable";
  }

  async subject(query: Query, subject: string, depth: Depth = "all"): Promise<Snapshot> {
    const skipped = this.#skipsHistory;
    const snapshot = snapshotOf(await query(this.#statements[depth], [subject]), this.tables.access);
    if (!skipped || !snapshot.assignments.some(({ until, own }) => until !== null && !own)) return snapshot;
    [this.#statements, this.#skipsHistory] = [statementsOf(this.tables, true), false];
    return this.subject(query, subject, depth);
  }

  /** Those of the named roles that exist, with all that they include. */
  async roles(query: Query, names: readonly string[]): Promise<Snapshot> {
    const storable = names.filter((name) => !/[\0\p{Cs}]/u.test(name));
    return snapshotOf(await query(this.#statements.roles, [JSON.stringify(storable)]), this.tables.access);
  }
}

type Statements = Readonly<Record<Depth | "roles", string>>;

function statementsOf(tables: Tables, withHistory: boolean): Statements {
  const { roles, grants, inclusions, assignments, state } = tables;
  // Subqueries in arrays leave the planner no join that could scan a table, and keep its estimates too low for JIT.
  const read = (names: string): string => `
    select 'role', name,
      '[' || to_json(array(select permission from ${grants} where role = name order by 1)) ||
      ',' || to_json(array(select included_role from ${inclusions} where role = name order by 1)) || ']'
    from unnest(array(${names})) name`;
  const reachedFrom = (names: string): string => `
    with recursive reached(name) as (
      select unnest(array(${names}))
      union
      select unnest(array(select included_role from ${inclusions} where role = name)) from reached)
    select name from reached`;
  const revision = `select 'revision', roles_revision, null from ${state}`;
  let always = `select 'assignment', tenant, role from ${assignments} where subject = $1 union all ${revision}`;
  if (tables.access !== "readable") always += ` union all select 'access', ${accessSql(tables)}, null`;
  let [none, beforeRoles, assigned] = [always, always, `select distinct role from ${assignments} where subject = $1`];
  if (readsOptional(tables)) {
    const optional = optionalAssignments(tables, withHistory);
    // A WITH query is stored before it is read, which only pays where it is read twice.
    none = `${always} union all ${OPTIONAL_ROWS} from (${optional}) optional`;
    beforeRoles = `with optional as (${optional}) ${always} union all ${OPTIONAL_ROWS} from optional`;
    assigned = `select role from ${assignments} where subject = $1 union select unnest(shared) from optional`;
  }
  const named = `select name from ${roles} where name = any(array(select json_array_elements_text($1::text::json)))`;
  return {
    none,
    assigned: `${beforeRoles} union all ${read(assigned)}`,
    all: `${beforeRoles} union all ${read(reachedFrom(assigned))}`,
    roles: `${revision} union all ${read(reachedFrom(named))}`,
  };
}

/** The grants and the inclusions of a tenant's role, as SQL arrays. */
export function ownRoleLists(tables: Tables, tenant: string, role: string): { grants: string; includes: string } {
  const list = (column: string, table: string): string =>
    `array(select ${column} from ${table} part where part.tenant = ${tenant} and part.role = ${role} order by 1)`;
  return { grants: list("permission", tables.ownGrants), includes: list("included_role", tables.ownInclusions) };
}

/** A tenant's role is read with each assignment of it, so no cache of roles has to follow its edits. */
function optionalAssignments(tables: Tables, withHistory: boolean): string {
  const { grants, includes } = ownRoleLists(tables, "own.tenant", "own.role");
  return `
    select tenant, role, until, null::text[] as grants, array[role] as shared
    from ${tables.timed} timed where subject = $1 and ${timedCounts(tables, withHistory)}
    union all
    select tenant, role, until, ${grants}, ${includes}
    from ${tables.ownAssignments} own where subject = $1 and ${OWN_COUNTS}`;
}

const OPTIONAL_ROWS = `
  select 'optional', tenant,
    json_build_array(role, ${epochMs("until")}, date_part('epoch', clock_timestamp()) * 1000, grants, shared)::text`;

type OptionalRow = [role: string, until: number | null, now: number, grants: string[] | null, includes: string[]];

function snapshotOf(rows: readonly Row[], access: Access): Snapshot {
  const assignments: Assignment[] = [];
  const snapshot = { revision: "", assignments, endsInMs: Infinity, access, roles: new Map<string, string>() };
  for (const [kind, first, second] of rows as [string, string, string][]) {
    if (kind === "role") snapshot.roles.set(first, second);
    else if (kind === "assignment") assignments.push({ tenant: first, role: second, until: null, own: undefined });
    else if (kind === "revision") snapshot.revision = first;
    else if (kind === "access") snapshot.access = first as Access;
    else {
      const [role, until, now, grants, includes] = JSON.parse(second) as OptionalRow;
      // An earlier release may have assigned the same role for good.
      if (grants === null && rows.some((row) => row[0] === "assignment" && row[1] === first && row[2] === role))
        continue;
      assignments.push({ tenant: first, role, until: dateOf(until), own: grants ? { grants, includes } : undefined });
      if (until !== null) snapshot.endsInMs = Math.min(snapshot.endsInMs, until - now);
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
