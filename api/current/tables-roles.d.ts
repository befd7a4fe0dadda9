import * as drizzle_orm_pg_core from "drizzle-orm/pg-core";
import { PgSchema, PgTableFn } from "drizzle-orm/pg-core";
declare function define<Schema extends string | undefined>(table: PgTableFn<Schema>): {
    graphqlRoles: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_roles";
        schema: Schema;
        columns: {
            name: drizzle_orm_pg_core.PgColumn<{ name: "name"; tableName: "graphql_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            description: drizzle_orm_pg_core.PgColumn<{ name: "description"; tableName: "graphql_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_roles"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlRoleGrants: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_role_grants";
        schema: Schema;
        columns: {
            role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            permission: drizzle_orm_pg_core.PgColumn<{ name: "permission"; tableName: "graphql_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlRoleInclusions: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_role_inclusions";
        schema: Schema;
        columns: {
            role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            includedRole: drizzle_orm_pg_core.PgColumn<{ name: "included_role"; tableName: "graphql_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlRoleAssignments: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_role_assignments";
        schema: Schema;
        columns: {
            subject: drizzle_orm_pg_core.PgColumn<{ name: "subject"; tableName: "graphql_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_role_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlRoleHistory: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_role_history";
        schema: Schema;
        columns: {
            id: drizzle_orm_pg_core.PgColumn<{ name: "id"; tableName: "graphql_role_history"; dataType: "bigint"; columnType: "PgBigInt64"; data: bigint; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: "always"; generated: undefined; }, {}, {}>;
            at: drizzle_orm_pg_core.PgColumn<{ name: "at"; tableName: "graphql_role_history"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            actor: drizzle_orm_pg_core.PgColumn<{ name: "actor"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            action: drizzle_orm_pg_core.PgColumn<{ name: "action"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            permission: drizzle_orm_pg_core.PgColumn<{ name: "permission"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            includedRole: drizzle_orm_pg_core.PgColumn<{ name: "included_role"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            subject: drizzle_orm_pg_core.PgColumn<{ name: "subject"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            details: drizzle_orm_pg_core.PgColumn<{ name: "details"; tableName: "graphql_role_history"; dataType: "json"; columnType: "PgJsonb"; data: unknown; driverParam: unknown; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlRoleState: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_role_state";
        schema: Schema;
        columns: {
            id: drizzle_orm_pg_core.PgColumn<{ name: "id"; tableName: "graphql_role_state"; dataType: "number"; columnType: "PgInteger"; data: number; driverParam: string | number; notNull: true; hasDefault: false; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            rolesRevision: drizzle_orm_pg_core.PgColumn<{ name: "roles_revision"; tableName: "graphql_role_state"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlRoleTimedAssignments: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_role_timed_assignments";
        schema: Schema;
        columns: {
            subject: drizzle_orm_pg_core.PgColumn<{ name: "subject"; tableName: "graphql_role_timed_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_role_timed_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_timed_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            until: drizzle_orm_pg_core.PgColumn<{ name: "until"; tableName: "graphql_role_timed_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_role_timed_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            historyId: drizzle_orm_pg_core.PgColumn<{ name: "history_id"; tableName: "graphql_role_timed_assignments"; dataType: "bigint"; columnType: "PgBigInt64"; data: bigint; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            historyRole: drizzle_orm_pg_core.PgColumn<{ name: "history_role"; tableName: "graphql_role_timed_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlTenantRoles: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_tenant_roles";
        schema: Schema;
        columns: {
            tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_tenant_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            name: drizzle_orm_pg_core.PgColumn<{ name: "name"; tableName: "graphql_tenant_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            description: drizzle_orm_pg_core.PgColumn<{ name: "description"; tableName: "graphql_tenant_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_tenant_roles"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlTenantRoleGrants: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_tenant_role_grants";
        schema: Schema;
        columns: {
            tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_tenant_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_tenant_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            permission: drizzle_orm_pg_core.PgColumn<{ name: "permission"; tableName: "graphql_tenant_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlTenantRoleInclusions: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_tenant_role_inclusions";
        schema: Schema;
        columns: {
            tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_tenant_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_tenant_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            includedRole: drizzle_orm_pg_core.PgColumn<{ name: "included_role"; tableName: "graphql_tenant_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlTenantRoleAssignments: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_tenant_role_assignments";
        schema: Schema;
        columns: {
            subject: drizzle_orm_pg_core.PgColumn<{ name: "subject"; tableName: "graphql_tenant_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_tenant_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_tenant_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            until: drizzle_orm_pg_core.PgColumn<{ name: "until"; tableName: "graphql_tenant_role_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_tenant_role_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
};
declare const graphqlRoles: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_roles";
    schema: undefined;
    columns: {
        name: drizzle_orm_pg_core.PgColumn<{ name: "name"; tableName: "graphql_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        description: drizzle_orm_pg_core.PgColumn<{ name: "description"; tableName: "graphql_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_roles"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlRoleGrants: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_role_grants";
    schema: undefined;
    columns: {
        role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        permission: drizzle_orm_pg_core.PgColumn<{ name: "permission"; tableName: "graphql_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlRoleInclusions: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_role_inclusions";
    schema: undefined;
    columns: {
        role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        includedRole: drizzle_orm_pg_core.PgColumn<{ name: "included_role"; tableName: "graphql_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlRoleAssignments: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_role_assignments";
    schema: undefined;
    columns: {
        subject: drizzle_orm_pg_core.PgColumn<{ name: "subject"; tableName: "graphql_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_role_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlRoleHistory: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_role_history";
    schema: undefined;
    columns: {
        id: drizzle_orm_pg_core.PgColumn<{ name: "id"; tableName: "graphql_role_history"; dataType: "bigint"; columnType: "PgBigInt64"; data: bigint; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: "always"; generated: undefined; }, {}, {}>;
        at: drizzle_orm_pg_core.PgColumn<{ name: "at"; tableName: "graphql_role_history"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        actor: drizzle_orm_pg_core.PgColumn<{ name: "actor"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        action: drizzle_orm_pg_core.PgColumn<{ name: "action"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        permission: drizzle_orm_pg_core.PgColumn<{ name: "permission"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        includedRole: drizzle_orm_pg_core.PgColumn<{ name: "included_role"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        subject: drizzle_orm_pg_core.PgColumn<{ name: "subject"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_role_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        details: drizzle_orm_pg_core.PgColumn<{ name: "details"; tableName: "graphql_role_history"; dataType: "json"; columnType: "PgJsonb"; data: unknown; driverParam: unknown; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlRoleState: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_role_state";
    schema: undefined;
    columns: {
        id: drizzle_orm_pg_core.PgColumn<{ name: "id"; tableName: "graphql_role_state"; dataType: "number"; columnType: "PgInteger"; data: number; driverParam: string | number; notNull: true; hasDefault: false; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        rolesRevision: drizzle_orm_pg_core.PgColumn<{ name: "roles_revision"; tableName: "graphql_role_state"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlRoleTimedAssignments: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_role_timed_assignments";
    schema: undefined;
    columns: {
        subject: drizzle_orm_pg_core.PgColumn<{ name: "subject"; tableName: "graphql_role_timed_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_role_timed_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_role_timed_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        until: drizzle_orm_pg_core.PgColumn<{ name: "until"; tableName: "graphql_role_timed_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_role_timed_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        historyId: drizzle_orm_pg_core.PgColumn<{ name: "history_id"; tableName: "graphql_role_timed_assignments"; dataType: "bigint"; columnType: "PgBigInt64"; data: bigint; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        historyRole: drizzle_orm_pg_core.PgColumn<{ name: "history_role"; tableName: "graphql_role_timed_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlTenantRoles: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_tenant_roles";
    schema: undefined;
    columns: {
        tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_tenant_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        name: drizzle_orm_pg_core.PgColumn<{ name: "name"; tableName: "graphql_tenant_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        description: drizzle_orm_pg_core.PgColumn<{ name: "description"; tableName: "graphql_tenant_roles"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_tenant_roles"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlTenantRoleGrants: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_tenant_role_grants";
    schema: undefined;
    columns: {
        tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_tenant_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_tenant_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        permission: drizzle_orm_pg_core.PgColumn<{ name: "permission"; tableName: "graphql_tenant_role_grants"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlTenantRoleInclusions: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_tenant_role_inclusions";
    schema: undefined;
    columns: {
        tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_tenant_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_tenant_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        includedRole: drizzle_orm_pg_core.PgColumn<{ name: "included_role"; tableName: "graphql_tenant_role_inclusions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlTenantRoleAssignments: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_tenant_role_assignments";
    schema: undefined;
    columns: {
        subject: drizzle_orm_pg_core.PgColumn<{ name: "subject"; tableName: "graphql_tenant_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        tenant: drizzle_orm_pg_core.PgColumn<{ name: "tenant"; tableName: "graphql_tenant_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        role: drizzle_orm_pg_core.PgColumn<{ name: "role"; tableName: "graphql_tenant_role_assignments"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        until: drizzle_orm_pg_core.PgColumn<{ name: "until"; tableName: "graphql_tenant_role_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_tenant_role_assignments"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare function roleTables<Name extends string>(schema: PgSchema<Name>): ReturnType<typeof define<Name>>;
export { graphqlRoleAssignments, graphqlRoleGrants, graphqlRoleHistory, graphqlRoleInclusions, graphqlRoleState, graphqlRoleTimedAssignments, graphqlRoles, graphqlTenantRoleAssignments, graphqlTenantRoleGrants, graphqlTenantRoleInclusions, graphqlTenantRoles, roleTables };
