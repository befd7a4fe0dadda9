// Changes to who has a role. A shared role's assignment is in one of two tables, depending on whether it ends.
import type { Row } from "../../postgres/driver.js";
import type { ChangeOf, Effect } from "../change.js";
import { EVERY_TENANT } from "../ids.js";
import { RoleError } from "../role-error.js";
import { OWN_COUNTS, timedCounts } from "./assignment-sources.js";
import type { Locked } from "./locked.js";
import { requireReadable, requireWritable } from "./optional-tables.js";
import { arrayOf } from "./sql.js";
import { readsOptional, type Tables } from "./tables.js";

type AssignmentChange = ChangeOf<"assign" | "unassign">;

/** The rows that an `AssignmentChange` names, given its `keyOf`. */
const NAMED = "role = $1 and tenant = $2 and subject = any($3::text[])";

export async function setAssignments(locked: Locked, change: AssignmentChange): Promise<Effect[]> {
  if (change.until !== null) return assignUntil(locked, change, change.until);
  const { query, tables } = locked;
  const statement =
    change.action === "assign"
      ? `insert into ${tables.assignments} (role, tenant, subject) select $1, $2, unnest($3::text[]) on conflict do nothing`
      : `delete from ${tables.assignments} where ${NAMED}`;
  const permanent = await query(`${statement} returning subject`, keyOf(change));
  const timed = await takeOptional(locked, "timed", NAMED, keyOf(change));
  return effectsOf(change, change.action === "assign" ? permanent : [...permanent, ...timed]);
}

async function assignUntil(locked: Locked, change: AssignmentChange, until: Date): Promise<Effect[]> {
  const { query, tables } = locked;
  requireWritable(locked);
  await checkFuture(locked, until);
  const permanent = await query(`delete from ${tables.assignments} where ${NAMED} returning subject`, keyOf(change));
  const timed = await query(
    `insert into ${tables.timed} as timed (role, tenant, subject, until, history_id, history_role)
     select $1, $2, unnest($3::text[]), $4::text::timestamptz, ${newestHistoryId(tables)}, $1
     on conflict (subject, tenant, role) do update
       set until = excluded.until, history_id = excluded.history_id, history_role = excluded.history_role,
         created_at = excluded.created_at
       where timed.until <> excluded.until or not (${timedCounts(tables)})
     returning subject`,
    [...keyOf(change), until.toISOString()],
  );
  return effectsOf(change, [...permanent, ...timed]);
}

export async function setOwnAssignments(locked: Locked, change: AssignmentChange): Promise<Effect[]> {
  const { action, until } = change;
  if (action === "unassign")
    return effectsOf(change, await takeOptional(locked, "ownAssignments", NAMED, keyOf(change)));
  if (until !== null) await checkFuture(locked, until);
  const rows = await locked.query(
    `insert into ${locked.tables.ownAssignments} as stored (role, tenant, subject, until)
     select $1, $2, unnest($3::text[]), $4::text::timestamptz
     on conflict (subject, tenant, role) do update set until = excluded.until, created_at = excluded.created_at
       where stored.until is distinct from excluded.until
     returning subject`,
    [...keyOf(change), until?.toISOString() ?? null],
  );
  return effectsOf(change, rows);
}

export async function unassignAll(locked: Locked, { subject, tenant }: ChangeOf<"unassignAll">): Promise<Effect[]> {
  const { query, tables } = locked;
  // Tables that do not exist hold nothing. Ones that cannot be read may, and "all" would then be untrue.
  if (tables.access !== "missing") requireReadable(tables);
  const [where, parameters] = ["subject = $1 and tenant = coalesce($2, tenant)", [subject, tenant ?? null]];
  const permanent = await query(
    `delete from ${tables.assignments} where ${where} returning subject, tenant, role`,
    parameters,
  );
  const timed = await takeOptional(locked, "timed", where, parameters);
  const own = await takeOptional(locked, "ownAssignments", where, parameters);
  const effectOf = ([, place, role]: Row): Effect => {
    return {
      action: "unassign",
      subject,
      role: role as string,
      tenant: place === EVERY_TENANT ? null : place,
    };
  };
  const shared = new Map([...permanent, ...timed].map((row) => [JSON.stringify(row), effectOf(row)]));
  return [...shared.values(), ...own.map((row): Effect => ({ ...effectOf(row), ownRole: true }))];
}

/** The history names a role as it was called then. So before a role is renamed, what the history says is settled. */
export async function settleTimed({ query, tables, isWritable }: Locked, role: string, name: string): Promise<void> {
  if (!isWritable) return;
  await query(`delete from ${tables.timed} timed where role = $1 and not (${timedCounts(tables)})`, [role]);
  await query(`update ${tables.timed} set history_id = ${newestHistoryId(tables)}, history_role = $2 where role = $1`, [
    role,
    name,
  ]);
}

/** Deletes rows of an optional table, and gives the subject, tenant and role of those that still counted. */
async function takeOptional(
  locked: Locked,
  table: "timed" | "ownAssignments",
  where: string,
  parameters: Row,
): Promise<Row[]> {
  const { query, tables, isWritable } = locked;
  if (!readsOptional(tables)) return [];
  const counts = table === "timed" ? timedCounts(tables) : OWN_COUNTS;
  const rows = `from ${tables[table]} timed where ${where}`;
  const columns = `subject, tenant, role, (${counts})::text`;
  // A database user who may only read these tables can make every change that finds nothing in them.
  const found = await query(
    isWritable ? `delete ${rows} returning ${columns}` : `select ${columns} ${rows}`,
    parameters,
  );
  const counting = found.filter((row) => row[3] === "true").map((row) => row.slice(0, 3));
  if (counting.length > 0) requireWritable(locked);
  return counting;
}

async function checkFuture({ query }: Locked, until: Date): Promise<void> {
  const past = await query("select 'past' where $1::text::timestamptz <= clock_timestamp()", [until.toISOString()]);
  if (past.length === 0) return;
  throw new RoleError(
    "INVALID_INPUT",
    `The end ${until.toISOString()} has passed, by the database's clock. To end an assignment now, unassign the role.`,
  );
}

function newestHistoryId({ history }: Tables): string {
  return `(select coalesce(max(id), 0) from ${history})`;
}

function keyOf({ role, tenant, subjects }: AssignmentChange): string[] {
  return [role, tenant ?? EVERY_TENANT, arrayOf(subjects)];
}

function effectsOf({ action, role, tenant, until }: AssignmentChange, rows: Row[]): Effect[] {
  const subjects = new Set(rows.map(([subject]) => subject as string));
  return Array.from(subjects, (subject) => ({ action, role, subject, tenant, ...(until && { until }) }));
}
