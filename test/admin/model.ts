// A plain model of the role tables: who holds what, where and when.
import { LIVE_RULES, READ, WRITE } from "./support.js";

export const PERMISSIONS = ["post:read", "post:write", "salary:read", READ, WRITE, LIVE_RULES];
/** With names that no release has yet, which only a wildcard gives. */
export const PROBES = [...PERMISSIONS, "post:later", "salary:later", "later"];

export const [SOON, LATE] = ["2100-01-01T00:00:00.000Z", "2200-01-01T00:00:00.000Z"];
export const NOW = "2050-01-01";
/** One instant on each side of each end. */
export const INSTANTS = [NOW, "2150-01-01", "2250-01-01"];

export const TABLES = {
  roles: "graphql_roles",
  grants: "graphql_role_grants",
  inclusions: "graphql_role_inclusions",
  assignments: "graphql_role_assignments",
  timedAssignments: "graphql_role_timed_assignments",
  ownRoles: "graphql_tenant_roles",
  ownGrants: "graphql_tenant_role_grants",
  ownInclusions: "graphql_tenant_role_inclusions",
  ownAssignments: "graphql_tenant_role_assignments",
  liveRules: "graphql_live_rules",
};

export async function readState(sql) {
  const lists = Object.entries(TABLES).map(
    ([key, table]) => `array(select to_jsonb(t) from ${table} t order by 1) as "${key}"`,
  );
  const history = `array(select to_jsonb(t) from graphql_role_history t order by id) as history,
    array(select to_jsonb(t) from graphql_live_rule_history t order by id) as "ruleHistory"`;
  return (await sql.unsafe(`select to_jsonb(state) as state from (select ${[...lists, history].join()}) state`))[0]
    .state;
}

export const mapTables = (state, keep) =>
  Object.fromEntries(Object.entries<any[]>(state).map(([key, rows]) => [key, rows.filter(keep)]));

export const isInForce = (row, at = NOW) => !row.until || Date.parse(row.until) > Date.parse(at);

/** What shared roles give, and the roles in `ownNames` that belong to `tenant`. */
export function heldByRoles(state, names, tenant?, ownNames: string[] = []) {
  const isOwn = (row) => row.tenant === tenant && ownNames.includes(row.role);
  const reached = new Set([...names, ...state.ownInclusions.filter(isOwn).map((row) => row.included_role)]);
  for (const name of reached) for (const row of state.inclusions) if (row.role === name) reached.add(row.included_role);
  const grants = [...state.grants.filter((row) => reached.has(row.role)), ...state.ownGrants.filter(isOwn)];
  return PROBES.filter((name) =>
    grants.some(({ permission }) =>
      permission.endsWith("*") ? name.startsWith(permission.slice(0, -1)) : permission === name,
    ),
  );
}

export function heldBy(state, subject, tenant = "", at = NOW) {
  const namesIn = (rows) =>
    rows
      .filter((row) => row.subject === subject && ["", tenant].includes(row.tenant) && isInForce(row, at))
      .map((row) => row.role);
  return heldByRoles(
    state,
    namesIn([...state.assignments, ...state.timedAssignments]),
    tenant,
    namesIn(state.ownAssignments),
  );
}
