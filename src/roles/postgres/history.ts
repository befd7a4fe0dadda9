// How changes are written to the history, and read back. What its columns have no place for goes in `details.marks`.
import { randomUUID } from "node:crypto";
import type { Row } from "../../postgres/driver.js";
import type { Change, Effect, RoleChange } from "../change.js";
import type { RoleHistoryEntry } from "../store-types.js";
import type { Locked } from "./locked.js";

type Details = NonNullable<RoleHistoryEntry["details"]>;

interface Marks {
  readonly ownRole?: true | undefined;
  readonly until?: string | undefined;
  /** On the last row of a change to many subjects, how many rows it has. On the others, 0. */
  readonly bulk?: number | undefined;
}

const DETAILED_ACTIONS = ["create", "remove", "rename", "describe"];

/** An earlier release, which may be reading the same history, expects the lists in all details. */
export function editDetails(details: { description?: string | null; previousName?: string }): Details {
  return { description: null, grants: [], includes: [], ...details };
}

/** Writes the history. An edit of a shared role also replaces the revision, which caches rely on. */
export async function record({ query, tables }: Locked, change: Change, effects: readonly Effect[]): Promise<void> {
  const revision = effects.every(({ subject, ownRole }) => subject !== undefined || ownRole) ? null : randomUUID();
  const isBulk = "subjects" in change && effects.length > 1;
  const rows = effects.map(({ ownRole, until, ...effect }, index) => {
    const bulk = index === effects.length - 1 ? effects.length : 0;
    const marks: Marks = { ownRole, until: until?.toISOString(), bulk: isBulk ? bulk : undefined };
    return ownRole || until || isBulk
      ? { ...effect, details: { ...(effect.details ?? editDetails({})), marks } }
      : effect;
  });
  await query(
    `with history as (
       insert into ${tables.history} (at, actor, action, role, permission, included_role, subject, tenant, details)
       select statement_timestamp(), $1, * from json_to_recordset($2::text::json) as effect(
         action text, role text, permission text, "includedRole" text, subject text, tenant text, details jsonb))
     update ${tables.state} set roles_revision = $3 where $3::text is not null`,
    [change.actor, JSON.stringify(rows), revision],
  );
}

/**
 * Records that a role's holders lose it, as one bulk change for each tenant, and counts them. `holders` selects subject
 * and tenant, with the role as $1. They may be millions, so they stay in the database.
 */
export async function recordUnassigned(
  { query, tables }: Locked,
  { actor, owner }: Change & RoleChange,
  holders: string,
  parameters: Row,
): Promise<number> {
  const marks = `jsonb_strip_nulls(jsonb_build_object(
    'ownRole', ${owner === undefined ? "null" : "true"},
    'bulk', case when size = 1 then null when place = size then size else 0 end))`;
  const [row] = await query(
    `with written as (
       insert into ${tables.history} (at, actor, action, role, subject, tenant, details)
       select statement_timestamp(), $${parameters.length + 1}::text, 'unassign', $1::text, subject, nullif(tenant, ''),
         case when ${marks} <> '{}' then ${markedSql(marks)} end
       from (
         select *, count(*) over places as size, row_number() over places as place from (${holders}) holders
         window places as (partition by tenant)) numbered
       order by tenant, place returning 1)
     select count(*)::text from written`,
    [...parameters, actor],
  );
  return Number(row?.[0]);
}

/** The details of a row that has nothing but marks. */
export function markedSql(marks: string): string {
  return `'${JSON.stringify(editDetails({}))}'::jsonb || jsonb_build_object('marks', ${marks})`;
}

/** A stored row as the listing gives it, and how many subjects it stands for when bulk changes are one entry. */
export function readMarks(stored: RoleHistoryEntry): { entry: RoleHistoryEntry; count: number } {
  const { marks, ...details } = (stored.details ?? {}) as Details & { marks?: Marks };
  if (marks === undefined) return { entry: stored, count: 1 };
  const { ownRole, until, bulk = 1 } = marks;
  const hasDetails = DETAILED_ACTIONS.includes(stored.action) || details.previousName !== undefined;
  const entry = {
    ...stored,
    details: hasDetails ? details : null,
    ...(ownRole && { ownRole }),
    ...(until !== undefined && { until: new Date(until) }),
  };
  return { entry, count: bulk };
}
