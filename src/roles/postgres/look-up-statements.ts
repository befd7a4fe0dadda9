// The SQL of look-ups. Each row has three columns, of which the first says what kind of row it is.
import { OWN_COUNTS, timedCounts } from "./assignment-sources.js";
import { gainedAccessSql } from "./optional-tables.js";
import { epochMs } from "./sql.js";
import { readsOptional, type Tables } from "./tables.js";

/** Which shared roles are read along with a subject's assignments: none, the assigned ones, or also all that they include. */
export type Depth = "none" | "assigned" | "all";

/** The kinds of assignment in the optional tables: a shared role's that ends, and one of a tenant's own role. */
export const KINDS = ["timed", "own"] as const;
export type Kind = (typeof KINDS)[number];

/** The third column of an "optional" row. `grants` is null unless the role is the tenant's own. */
export type OptionalRow = [role: string, until: number | null, now: number, grants: string[] | null, shared: string[]];

const OPTIONAL_ROWS = `select 'optional', tenant,
  json_build_array(role, ${epochMs("until")}, date_part('epoch', clock_timestamp()) * 1000, grants, shared)::text`;

/** Reads the subject $1. For a kind that is not among `kinds`, an "unread" row only says that the subject has some. */
export function subjectStatement(tables: Tables, depth: Depth, kinds: readonly Kind[]): string {
  const permanent = `from ${tables.assignments} where subject = $1`;
  const parts = [`select 'assignment', tenant, role ${permanent}`, revision(tables)];
  if (tables.access !== "readable") parts.push(`select 'access', null, null where ${gainedAccessSql(tables)}`);
  const { grants, includes } = ownRoleLists(tables, "own.tenant", "own.role");
  const [timed, own] = [
    `from ${tables.timed} timed where subject = $1`,
    `from ${tables.ownAssignments} own where subject = $1`,
  ];
  const reads = {
    timed: `select tenant, role, until, null::text[] as grants, array[role] as shared ${timed} and ${timedCounts(tables)}`,
    // The role is read with each assignment of it, so no cache of roles has to follow a tenant's edits.
    own: `select tenant, role, until, ${grants} as grants, ${includes} as shared ${own} and ${OWN_COUNTS}`,
  };
  const probes = { timed: `${timed} and until > clock_timestamp()`, own };
  for (const kind of readsOptional(tables) ? KINDS : []) {
    if (!kinds.includes(kind)) parts.push(`select 'unread', '${kind}', null ${probes[kind]}`);
  }

  const optional = kinds.map((kind) => reads[kind]).join(" union all ");
  if (depth === "none")
    return [...parts, ...(optional ? [`${OPTIONAL_ROWS} from (${optional}) optional`] : [])].join(" union all ");
  const assigned = optional
    ? `select role ${permanent} union select unnest(shared) from optional`
    : `select distinct role ${permanent}`;
  parts.push(readRoles(tables, depth === "all" ? reachedFrom(tables, assigned) : assigned));
  const rest = parts.join(" union all ");
  return optional ? `with optional as (${optional}) ${rest} union all ${OPTIONAL_ROWS} from optional` : rest;
}

/** Reads the shared roles that the JSON list $1 names, and all that they include. */
export function rolesStatement(tables: Tables): string {
  const named = `select name from ${tables.roles} where name = any(array(select json_array_elements_text($1::text::json)))`;
  return `${revision(tables)} union all ${readRoles(tables, reachedFrom(tables, named))}`;
}

/** The grants and the inclusions of a tenant's role, as SQL arrays. */
export function ownRoleLists(tables: Tables, tenant: string, role: string): { grants: string; includes: string } {
  const list = (column: string, table: string): string =>
    `array(select ${column} from ${table} part where part.tenant = ${tenant} and part.role = ${role} order by 1)`;
  return { grants: list("permission", tables.ownGrants), includes: list("included_role", tables.ownInclusions) };
}

function revision({ state }: Tables): string {
  return `select 'revision', roles_revision, null from ${state}`;
}

// Subqueries in arrays leave the planner no join that could scan a table, and keep its estimates too low for JIT.
function readRoles({ grants, inclusions }: Tables, names: string): string {
  return `select 'role', name,
      '[' || to_json(array(select permission from ${grants} where role = name order by 1)) ||
      ',' || to_json(array(select included_role from ${inclusions} where role = name order by 1)) || ']'
    from unnest(array(${names})) name`;
}

function reachedFrom({ inclusions }: Tables, names: string): string {
  return `with recursive reached(name) as (
      select unnest(array(${names}))
      union
      select unnest(array(select included_role from ${inclusions} where role = name)) from reached)
    select name from reached`;
}
