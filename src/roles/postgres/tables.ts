import { quoteName } from "../../postgres/driver.js";
import type { TableSet } from "../../postgres/locate-tables.js";

/** The tables' names as SQL spells them, and what the store could do with the optional ones when it last asked. */
export interface Tables extends Readonly<Record<keyof typeof NAMES | keyof typeof OPTIONAL_NAMES, string>> {
  readonly schema: string;
  readonly access: Access;
}

/** A user who only looks up may read the optional tables but not the history. */
export type Access = "missing" | "unreadable" | "no history" | "readable";

const NAMES = {
  roles: "graphql_roles",
  grants: "graphql_role_grants",
  inclusions: "graphql_role_inclusions",
  assignments: "graphql_role_assignments",
  history: "graphql_role_history",
  state: "graphql_role_state",
};

/** A later migration adds these. Without them there are no ends, and no roles of tenants. */
export const OPTIONAL_NAMES = {
  timed: "graphql_role_timed_assignments",
  ownRoles: "graphql_tenant_roles",
  ownGrants: "graphql_tenant_role_grants",
  ownInclusions: "graphql_tenant_role_inclusions",
  ownAssignments: "graphql_tenant_role_assignments",
};

export const ROLE_TABLES: TableSet = {
  title: "The role tables",
  entry: "graphql-granular-permissions/tables/roles",
  names: Object.values(NAMES) as [string, ...string[]],
  optional: Object.values(OPTIONAL_NAMES),
};

export function tablesIn(schema: string, access: Access): Tables {
  const names = Object.entries({ ...NAMES, ...OPTIONAL_NAMES });
  const entries = names.map(([key, name]) => [key, `${quoteName(schema)}.${name}`]);
  return { ...Object.fromEntries(entries), schema, access } as Tables;
}

export function readsOptional({ access }: Tables): boolean {
  return access === "readable" || access === "no history";
}
