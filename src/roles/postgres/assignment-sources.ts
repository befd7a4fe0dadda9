// The one definition of which assignments count. Every read goes through it, so none can miss an end.
import { readsOptional, type Tables } from "./tables.js";

/** Subqueries with the columns subject, tenant, role, until, created_at and own. */
export interface Sources {
  readonly shared: string[];
  readonly own: string[];
}

/** The condition for a row of the tenants' assignments. */
export const OWN_COUNTS = "(until is null or until > clock_timestamp())";

/**
 * The condition for a row, named `timed`, of the assignments that end. A release that knows no ends can assign the same
 * role for good and then unassign it, leaving this row behind. Only the history shows that the role was taken away,
 * and under its former name if that release has renamed it since.
 */
export function timedCounts({ history, access }: Tables): string {
  if (access !== "readable") return "timed.until > clock_timestamp()";
  // Written so that the index of subjects is the only one that fits.
  return `timed.until > clock_timestamp() and (
    select count(*) = 0 from ${history} later
    where later.subject = timed.subject and later.id > timed.history_id and later.action = 'unassign'
      and (later.role in (timed.role, timed.history_role)) is true
      and coalesce(later.tenant, '') = timed.tenant and later.details -> 'marks' -> 'ownRole' is null)`;
}

/** The assignments that count now, each once. */
export function sourcesOf(tables: Tables): Sources {
  const source = (until: string, own: boolean, from: string): string =>
    `(select subject, tenant, role, ${until} as until, created_at, ${own} as own from ${from}) assignment`;
  const permanent = source("null::timestamptz", false, tables.assignments);
  if (!readsOptional(tables)) return { shared: [permanent], own: [] };
  const timed = `${tables.timed} timed where ${timedCounts(tables)} and (
    select count(*) = 0 from ${tables.assignments}
    where subject = timed.subject and tenant = timed.tenant and role = timed.role)`;
  return {
    shared: [permanent, source("until", false, timed)],
    own: [source("until", true, `${tables.ownAssignments} where ${OWN_COUNTS}`)],
  };
}

/** The planner does not carry an order or a limit into a union, so each source gets the whole query. */
export function fromEach(sources: readonly string[], select: (source: string) => string): string {
  return sources.map((source) => `(${select(source)})`).join(" union all ");
}
