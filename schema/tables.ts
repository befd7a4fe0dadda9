import { foreignKey, pgTable, primaryKey, text, timestamp } from "drizzle-orm/pg-core";

/**
 * The catalog: a row for each permission that a schema declares, or once declared.
 *
 * @example
 * // In the schema file that drizzle-kit reads:
 * export * from "graphql-granular-permissions/tables";
 */
export const graphqlPermissions = pgTable("graphql_permissions", {
  name: text("name").primaryKey(),
  description: text("description"),
  createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
  /** Null while the permission is live. */
  retiredAt: timestamp("retired_at", { withTimezone: true }),
});

/** What each service declares now: a row for each of its permissions, with the coordinates that require it. */
export const graphqlPermissionUsages = pgTable(
  "graphql_permission_usages",
  {
    permission: text("permission").notNull(),
    service: text("service").notNull(),
    /** This service's wording, kept so that services which disagree can settle on one. */
    description: text("description"),
    coordinates: text("coordinates").array().notNull(),
  },
  (usages) => [
    primaryKey({ name: "graphql_permission_usages_pk", columns: [usages.permission, usages.service] }),
    foreignKey({
      name: "graphql_permission_usages_permission_fk",
      columns: [usages.permission],
      foreignColumns: [graphqlPermissions.name],
    }).onDelete("cascade"),
  ],
);
