import type { Query, Row } from "../../postgres/driver.js";
import type { Tenants } from "../administration.js";
import { checkId, checkTime, EVERY_TENANT } from "../ids.js";
import { checkOptions, checkRoleName, checkString, checkStrings, invalid } from "../input.js";
import { PAGE_KEYS, pageOf, pageRequest } from "../pages.js";
import type { PageOptions, RoleAssignment, RoleHistoryEntry, RolePage, StoredRole } from "../store-types.js";
import { assignmentKey, assignmentOf, assignmentsAfter, tenantsParameter } from "./assignment-pages.js";
import { fromEach, sourcesOf } from "./assignment-sources.js";
import { readMarks } from "./history.js";
import { requireReadable } from "./optional-tables.js";
import { ownRoleLists } from "./look-up-statements.js";
import { arrayOf, epochMs } from "./sql.js";
import type { Tables } from "./tables.js";

/** A filter's SQL. `send` makes a parameter of a text, and gives its placeholder. */
type Condition = (value: unknown, send: (text: string) => string) => string;

const TEXT = /^/;
const HISTORY_ID = /^\d{1,18}$/;

const ASSIGNMENT_FILTERS = {
  subject: (value, send) => `subject = ${send(checkId("The subject", value))}`,
  role: (value, send) => `role = ${send(checkRoleName(value))}`,
  tenant: (value, send) => `tenant = ${send(value === null ? EVERY_TENANT : checkId("The tenant", value))}`,
  ownRole: (value) => `own = ${checkOwnRole(value)}`,
} satisfies Record<string, Condition>;

// Under most collations the ids with one start are not a range of the index, so that search reads the index through.
const SEARCH_FILTERS = {
  ...ASSIGNMENT_FILTERS,
  subjectPrefix: (value, send) => `starts_with(subject, ${send(checkId("The start of the subject", value))})`,
  subjects(value, send) {
    const subjects = checkStrings("The subjects", value).map((each) => checkId("A subject", each));
    return `subject = any(${send(arrayOf(subjects))}::text[])`;
  },
} satisfies Record<string, Condition>;

// Edits of roles have no subject. Saying so lets the index of subjects skip the assignments, which are most of the rows.
const HISTORY_FILTERS = {
  subject: ASSIGNMENT_FILTERS.subject,
  role(value, send) {
    const role = send(checkRoleName(value));
    return `(role = ${role} or subject is null and action = 'rename' and details ->> 'previousName' = ${role})`;
  },
  tenant: (value, send) => (value === null ? "tenant is null" : ASSIGNMENT_FILTERS.tenant(value, send)),
  // The planner would take "is null" to be rare, and sort all of a role's rows.
  ownRole: (value) => `details -> 'marks' ->> 'ownRole' ${checkOwnRole(value) ? "=" : "is distinct from"} 'true'`,
  actor: (value, send) => `actor = ${send(checkId("The actor", value))}`,
  permission(value, send) {
    const name = send(checkId("The permission", checkString("The permission", value)));
    return `subject is null and (permission = ${name} or details -> 'grants' ? ${name}
      or action = 'grant' and details ->> 'previousName' = ${name})`;
  },
  since: (value, send) => `at >= ${send(checkTime("since", value).toISOString())}::text::timestamptz`,
  until: (value, send) => `at < ${send(checkTime("until", value).toISOString())}::text::timestamptz`,
} satisfies Record<string, Condition>;

/** The shared roles, or those of an `owner`. */
export async function listRoles(
  query: Query,
  tables: Tables,
  options: unknown,
  owner?: string,
): Promise<RolePage<StoredRole>> {
  const { limit, after = [""] } = pageRequest(checkOptions("listRoles", options, PAGE_KEYS), [TEXT]);
  if (owner !== undefined) requireReadable(tables);
  const { grants, includes, rows } =
    owner === undefined
      ? {
          grants: `array(select permission from ${tables.grants} where role = name order by 1)`,
          includes: `array(select included_role from ${tables.inclusions} where role = name order by 1)`,
          rows: `${tables.roles} where name > $1`,
        }
      : { ...ownRoleLists(tables, "$2", "name"), rows: `${tables.ownRoles} where tenant = $2 and name > $1` };
  const found = await query(
    `select json_build_object(
       'name', name, 'description', description, 'createdAt', created_at, 'grants', ${grants}, 'includes', ${includes})::text
     from ${rows} order by name limit ${limit + 1}`,
    owner === undefined ? after : [...after, owner],
  );
  return pageOf(itemsOf(found, "createdAt") as StoredRole[], limit, ({ name }) => [name]);
}

/** Tenants choose their own roles' names. A caller who takes the names for shared ones must not meet an "admin" of theirs. */
export function listAssignments(query: Query, tables: Tables, options: unknown): Promise<RolePage<RoleAssignment>> {
  const filter = checkOptions("listAssignments", options, [...Object.keys(ASSIGNMENT_FILTERS), ...PAGE_KEYS]);
  return searchAssignments(query, tables, filter.ownRole === undefined ? { ...filter, ownRole: false } : filter);
}

export async function searchAssignments(
  query: Query,
  tables: Tables,
  options: unknown,
): Promise<RolePage<RoleAssignment>> {
  const filter = checkOptions("listAssignments", options, [...Object.keys(SEARCH_FILTERS), ...PAGE_KEYS]);
  const { limit, after } = assignmentsAfter(filter);
  const { conditions, parameters } = conditionsOf(SEARCH_FILTERS, filter, after);
  const { shared, own } = sourcesOf(tables);
  const order = `order by subject, tenant, role, own limit ${limit + 1}`;
  const next = (source: string): string =>
    `select * from ${source} where (subject, tenant, role) >= ($1, $2, $3)
       and (subject, tenant, role, own) > ($1, $2, $3, $4::text::boolean) ${conditions} ${order}`;
  const rows = await query(
    `select subject, tenant, role, own::text, ${epochMs("until")}::numeric::text, to_json(created_at) #>> '{}'
     from (${fromEach([...shared, ...own], next)}) found order by subject, tenant, role, found.own limit ${limit + 1}`,
    parameters,
  );
  const items = rows.map((row) => ({ ...assignmentOf(row), createdAt: new Date(row[5] as string) }));
  return pageOf(items, limit, (item) => assignmentKey(item, [item.subject, item.tenant ?? EVERY_TENANT, item.role]));
}

export async function listHistory(query: Query, tables: Tables, options: unknown): Promise<RolePage<RoleHistoryEntry>> {
  const { items, next } = await historyPage(query, tables, options, "");
  return { items: items.map(({ entry }) => entry), next };
}

/** A filter by subject would miss the row that stands for a bulk change, so it gives that subject's own rows. */
export async function listChanges(
  query: Query,
  tables: Tables,
  filter: { readonly subject?: unknown },
): Promise<RolePage<RoleHistoryEntry & { count: number }>> {
  const joined = filter.subject === undefined;
  const lastRows = " and details -> 'marks' ->> 'bulk' is distinct from '0'";
  const { items, next } = await historyPage(query, tables, filter, joined ? lastRows : "");
  return {
    items: items.map(({ entry, count }) =>
      joined && count > 1 ? { ...entry, subject: null, count } : { ...entry, count: 1 },
    ),
    next,
  };
}

/** Changes hold the lock while they write, so the rows of one have consecutive ids. */
export async function listBulkSubjects(
  query: Query,
  { history }: Tables,
  { entryId, tenants, page }: { entryId: string; tenants: Tenants; page: PageOptions },
): Promise<RolePage<string>> {
  if (!HISTORY_ID.test(entryId)) throw invalid("The id of a change", "one that the history gave", entryId);
  const { limit, after = ["0"] } = pageRequest({ ...page }, [HISTORY_ID]);
  const rows = await query(
    `select part.id::text, part.subject from ${history} head, lateral (
       select id, subject from ${history}
       where id > greatest($2::text::bigint, head.id - coalesce((head.details -> 'marks' ->> 'bulk')::bigint, 1))
         and id <= head.id and at = head.at and tenant is not distinct from head.tenant and subject is not null
       order by id limit ${limit + 1}) part
     where head.id = $1::text::bigint and ($3::text[] is null or coalesce(head.tenant, '') = any($3::text[]))
     order by part.id`,
    [entryId, ...after, tenantsParameter(tenants)],
  );
  const { items, next } = pageOf(rows as [string, string][], limit, ([id]) => [id]);
  return { items: items.map(([, subject]) => subject), next };
}

async function historyPage(
  query: Query,
  tables: Tables,
  options: unknown,
  more: string,
): Promise<RolePage<ReturnType<typeof readMarks>>> {
  const filter = checkOptions("listHistory", options, [...Object.keys(HISTORY_FILTERS), ...PAGE_KEYS]);
  const { limit, after = [String(2n ** 63n - 1n)] } = pageRequest(filter, [HISTORY_ID]);
  const { conditions, parameters } = conditionsOf(HISTORY_FILTERS, filter, after);
  const rows = await query(
    `select json_build_object(
       'id', id::text, 'at', at, 'actor', actor, 'action', action, 'role', role, 'permission', permission,
       'includedRole', included_role, 'subject', subject, 'tenant', tenant, 'details', details)::text
     from ${tables.history} where id < $1::text::bigint ${conditions}${more} order by id desc limit ${limit + 1}`,
    parameters,
  );
  return pageOf((itemsOf(rows, "at") as RoleHistoryEntry[]).map(readMarks), limit, ({ entry }) => [entry.id]);
}

function conditionsOf(
  known: Record<string, Condition>,
  given: Record<string, unknown>,
  key: string[],
): { conditions: string; parameters: Row } {
  // A name alone means the shared role, so that a tenant's role of that name is never taken for it.
  const filter = given.role !== undefined && given.ownRole === undefined ? { ...given, ownRole: false } : given;
  const parameters = [...key];
  const conditions = Object.entries(known)
    .filter(([name]) => filter[name] !== undefined)
    .map(([name, condition]) => ` and ${condition(filter[name], (text) => `$${parameters.push(text)}`)}`);
  return { conditions: conditions.join(""), parameters };
}

function checkOwnRole(value: unknown): boolean {
  if (typeof value !== "boolean") throw invalid('The option "ownRole"', "a boolean", value);
  return value;
}

function itemsOf(rows: Row[], dateKey: string): unknown[] {
  return rows.map(([json]) => {
    const item = JSON.parse(json as string) as Record<string, string>;
    return { ...item, [dateKey]: new Date(item[dateKey] as string) };
  });
}
