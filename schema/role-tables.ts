import { sql } from "drizzle-orm";
import {
  bigint,
  check,
  foreignKey,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  timestamp,
  type AnyPgColumn,
  type ForeignKeyBuilder,
  type PgSchema,
  type PgTableFn,
} from "drizzle-orm/pg-core";
import { tableMakerOf } from "./table-maker.js";

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Drizzle infers it from the columns
function define<Schema extends string | undefined>(table: PgTableFn<Schema>) {
  const graphqlRoles = table("graphql_roles", {
    name: text("name").primaryKey(),
    description: text("description"),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
  });

  function roleKey(name: string, column: AnyPgColumn): ForeignKeyBuilder {
    return foreignKey({ name, columns: [column], foreignColumns: [graphqlRoles.name] }).onDelete("cascade");
  }

  const graphqlRoleGrants = table(
    "graphql_role_grants",
    { role: text("role").notNull(), permission: text("permission").notNull() },
    (grants) => [
      primaryKey({ name: "graphql_role_grants_pk", columns: [grants.role, grants.permission] }),
      roleKey("graphql_role_grants_role_fk", grants.role),
    ],
  );

  const graphqlRoleInclusions = table(
    "graphql_role_inclusions",
    { role: text("role").notNull(), includedRole: text("included_role").notNull() },
    (inclusions) => [
      primaryKey({ name: "graphql_role_inclusions_pk", columns: [inclusions.role, inclusions.includedRole] }),
      roleKey("graphql_role_inclusions_role_fk", inclusions.role),
      roleKey("graphql_role_inclusions_included_role_fk", inclusions.includedRole),
    ],
  );

  const graphqlRoleAssignments = table(
    "graphql_role_assignments",
    {
      subject: text("subject").notNull(),
      /** The empty string, which is no tenant's id, stands for every tenant: a primary key cannot hold null. */
      tenant: text("tenant").notNull(),
      role: text("role").notNull(),
      createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
    },
    ({ subject, tenant, role }) => [
      primaryKey({ name: "graphql_role_assignments_pk", columns: [subject, tenant, role] }),
      roleKey("graphql_role_assignments_role_fk", role),
      index("graphql_role_assignments_role_idx").on(role, subject, tenant),
      index("graphql_role_assignments_tenant_idx").on(tenant, subject, role),
      check("graphql_role_assignments_subject_check", sql`"subject" <> ''`),
    ],
  );

  const graphqlRoleHistory = table(
    "graphql_role_history",
    {
      id: bigint("id", { mode: "bigint" }).primaryKey().generatedAlwaysAsIdentity(),
      at: timestamp("at", { withTimezone: true }).notNull().defaultNow(),
      actor: text("actor"),
      action: text("action").notNull(),
      role: text("role").notNull(),
      permission: text("permission"),
      includedRole: text("included_role"),
      subject: text("subject"),
      /** Null unless the change concerns one tenant. */
      tenant: text("tenant"),
      /** The role's definition, when it was created or removed. */
      details: jsonb("details"),
    },
    ({ id, role, subject, tenant }) => [
      index("graphql_role_history_role_idx").on(role, id),
      index("graphql_role_history_subject_idx").on(subject, id),
      index("graphql_role_history_tenant_idx").on(tenant, id),
    ],
  );

  const graphqlRoleState = table(
    "graphql_role_state",
    {
      id: integer("id").primaryKey(),
      /** Replaced by every edit of a shared role. */
      rolesRevision: text("roles_revision").notNull(),
    },
    () => [check("graphql_role_state_id_check", sql`"id" = 1`)],
  );

  // Earlier releases rename and remove roles without knowing the tables below, so these keys follow by themselves.
  const graphqlRoleTimedAssignments = table(
    "graphql_role_timed_assignments",
    {
      subject: text("subject").notNull(),
      /** The empty string stands for every tenant. */
      tenant: text("tenant").notNull(),
      role: text("role").notNull(),
      until: timestamp("until", { withTimezone: true }).notNull(),
      createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
      /** The newest history row when this was written. A later `unassign` there ends it. Null if none can. */
      historyId: bigint("history_id", { mode: "bigint" }),
      /** The role's name at that time. It has no foreign key, so an earlier release's rename leaves it alone. */
      historyRole: text("history_role"),
    },
    ({ subject, tenant, role }) => [
      primaryKey({ name: "graphql_role_timed_assignments_pk", columns: [subject, tenant, role] }),
      roleKey("graphql_role_timed_assignments_role_fk", role).onUpdate("cascade"),
      index("graphql_role_timed_assignments_role_idx").on(role, subject, tenant),
      index("graphql_role_timed_assignments_tenant_idx").on(tenant, subject, role),
      check("graphql_role_timed_assignments_subject_check", sql`"subject" <> ''`),
    ],
  );

  const graphqlTenantRoles = table(
    "graphql_tenant_roles",
    {
      tenant: text("tenant").notNull(),
      name: text("name").notNull(),
      description: text("description"),
      createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
    },
    ({ tenant, name }) => [
      primaryKey({ name: "graphql_tenant_roles_pk", columns: [tenant, name] }),
      check("graphql_tenant_roles_tenant_check", sql`"tenant" <> ''`),
    ],
  );

  function tenantRoleKey(name: string, tenant: AnyPgColumn, role: AnyPgColumn): ForeignKeyBuilder {
    const foreignColumns: [AnyPgColumn, AnyPgColumn] = [graphqlTenantRoles.tenant, graphqlTenantRoles.name];
    return foreignKey({ name, columns: [tenant, role], foreignColumns })
      .onDelete("cascade")
      .onUpdate("cascade");
  }

  const graphqlTenantRoleGrants = table(
    "graphql_tenant_role_grants",
    { tenant: text("tenant").notNull(), role: text("role").notNull(), permission: text("permission").notNull() },
    ({ tenant, role, permission }) => [
      primaryKey({ name: "graphql_tenant_role_grants_pk", columns: [tenant, role, permission] }),
      tenantRoleKey("graphql_tenant_role_grants_role_fk", tenant, role),
    ],
  );

  const graphqlTenantRoleInclusions = table(
    "graphql_tenant_role_inclusions",
    { tenant: text("tenant").notNull(), role: text("role").notNull(), includedRole: text("included_role").notNull() },
    ({ tenant, role, includedRole }) => [
      primaryKey({ name: "graphql_tenant_role_inclusions_pk", columns: [tenant, role, includedRole] }),
      tenantRoleKey("graphql_tenant_role_inclusions_role_fk", tenant, role),
      roleKey("graphql_tenant_role_inclusions_included_role_fk", includedRole).onUpdate("cascade"),
      index("graphql_tenant_role_inclusions_included_role_idx").on(includedRole),
    ],
  );

  const graphqlTenantRoleAssignments = table(
    "graphql_tenant_role_assignments",
    {
      subject: text("subject").notNull(),
      tenant: text("tenant").notNull(),
      role: text("role").notNull(),
      /** Null if it does not end. */
      until: timestamp("until", { withTimezone: true }),
      createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
    },
    ({ subject, tenant, role }) => [
      primaryKey({ name: "graphql_tenant_role_assignments_pk", columns: [subject, tenant, role] }),
      tenantRoleKey("graphql_tenant_role_assignments_role_fk", tenant, role),
      index("graphql_tenant_role_assignments_role_idx").on(role, subject, tenant),
      index("graphql_tenant_role_assignments_tenant_idx").on(tenant, subject, role),
      check("graphql_tenant_role_assignments_subject_check", sql`"subject" <> ''`),
    ],
  );

  return {
    graphqlRoles,
    graphqlRoleGrants,
    graphqlRoleInclusions,
    graphqlRoleAssignments,
    graphqlRoleHistory,
    graphqlRoleState,
    graphqlRoleTimedAssignments,
    graphqlTenantRoles,
    graphqlTenantRoleGrants,
    graphqlTenantRoleInclusions,
    graphqlTenantRoleAssignments,
  };
}

const tables = define(pgTable);

/**
 * The roles of `openRoles`, which all tenants share.
 *
 * @example
 * // In the schema file that drizzle-kit reads:
 * export * from "graphql-granular-permissions/tables/roles";
 */
export const graphqlRoles = tables.graphqlRoles;

/** Each role's permissions and wildcards. There is no key to the catalog, so that no deploy can remove a grant. */
export const graphqlRoleGrants = tables.graphqlRoleGrants;

/** `role` holds whatever `includedRole` holds. */
export const graphqlRoleInclusions = tables.graphqlRoleInclusions;

/** Who has which shared role with no end, and where. */
export const graphqlRoleAssignments = tables.graphqlRoleAssignments;

/** A row for each change, in the order of their commits. Old rows may be deleted. */
export const graphqlRoleHistory = tables.graphqlRoleHistory;

/**
 * One row, written by the first change. Changes queue on its lock, and caches compare its revision with their own.
 * Revisions are random, since a counter would repeat its values after a backup is restored.
 */
export const graphqlRoleState = tables.graphqlRoleState;

/** Assignments of shared roles that end. They are kept apart, so that a release which knows no ends never sees one. */
export const graphqlRoleTimedAssignments = tables.graphqlRoleTimedAssignments;

/** Each tenant's own roles. */
export const graphqlTenantRoles = tables.graphqlTenantRoles;

/** The permissions and wildcards of tenants' own roles. */
export const graphqlTenantRoleGrants = tables.graphqlTenantRoleGrants;

/** A tenant's own `role` holds whatever the shared `includedRole` holds. */
export const graphqlTenantRoleInclusions = tables.graphqlTenantRoleInclusions;

/** Who has which of a tenant's own roles, and until when. */
export const graphqlTenantRoleAssignments = tables.graphqlTenantRoleAssignments;

/**
 * The role tables in another PostgreSQL schema. Throws a `TypeError` unless it is given what `pgSchema` returns.
 *
 * @example
 * export const auth = pgSchema("auth");
 * export const {
 *   graphqlRoles, graphqlRoleGrants, graphqlRoleInclusions, graphqlRoleAssignments, graphqlRoleHistory, graphqlRoleState,
 *   graphqlRoleTimedAssignments, graphqlTenantRoles, graphqlTenantRoleGrants, graphqlTenantRoleInclusions,
 *   graphqlTenantRoleAssignments,
 * } = roleTables(auth);
 */
export function roleTables<Name extends string>(schema: PgSchema<Name>): ReturnType<typeof define<Name>> {
  return define(tableMakerOf("roleTables", schema));
}
