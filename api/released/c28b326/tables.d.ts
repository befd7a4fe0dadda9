import * as drizzle_orm from "drizzle-orm";
import * as drizzle_orm_pg_core from "drizzle-orm/pg-core";
import { PgSchema, PgTableFn } from "drizzle-orm/pg-core";
declare function define<Schema extends string | undefined>(table: PgTableFn<Schema>): {
    graphqlPermissions: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_permissions";
        schema: Schema;
        columns: {
            name: drizzle_orm_pg_core.PgColumn<{ name: "name"; tableName: "graphql_permissions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            description: drizzle_orm_pg_core.PgColumn<{ name: "description"; tableName: "graphql_permissions"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            createdAt: drizzle_orm_pg_core.PgColumn<{ name: "created_at"; tableName: "graphql_permissions"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            retiredAt: drizzle_orm_pg_core.PgColumn<{ name: "retired_at"; tableName: "graphql_permissions"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlPermissionUsages: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_permission_usages";
        schema: Schema;
        columns: {
            permission: drizzle_orm_pg_core.PgColumn<{ name: "permission"; tableName: "graphql_permission_usages"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            service: drizzle_orm_pg_core.PgColumn<{ name: "service"; tableName: "graphql_permission_usages"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            description: drizzle_orm_pg_core.PgColumn<{ name: "description"; tableName: "graphql_permission_usages"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            coordinates: drizzle_orm_pg_core.PgColumn<{ name: "coordinates"; tableName: "graphql_permission_usages"; dataType: "array"; columnType: "PgArray"; data: string[]; driverParam: string | string[]; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: drizzle_orm.Column<{ name: "coordinates"; tableName: "graphql_permission_usages"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>; identity: undefined; generated: undefined; }, {}, {
                size: undefined;
                baseBuilder: drizzle_orm_pg_core.PgColumnBuilder<{
                    name: "coordinates";
                    dataType: "string";
                    columnType: "PgText";
                    data: string;
                    enumValues: [
                        string,
                        ...string[]
                    ];
                    driverParam: string;
                }, {}, {}, drizzle_orm.ColumnBuilderExtraConfig>;
            }>;
        };
        dialect: "pg";
    }>;
};
// As in ../81179e4/tables.d.ts: declare const graphqlPermissions: drizzle_orm_pg_core.PgTableWithColumns<
declare const graphqlPermissionUsages: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_permission_usages";
    schema: undefined;
    columns: {
        permission: drizzle_orm_pg_core.PgColumn<{ name: "permission"; tableName: "graphql_permission_usages"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        service: drizzle_orm_pg_core.PgColumn<{ name: "service"; tableName: "graphql_permission_usages"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        description: drizzle_orm_pg_core.PgColumn<{ name: "description"; tableName: "graphql_permission_usages"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        coordinates: drizzle_orm_pg_core.PgColumn<{ name: "coordinates"; tableName: "graphql_permission_usages"; dataType: "array"; columnType: "PgArray"; data: string[]; driverParam: string | string[]; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: drizzle_orm.Column<{ name: "coordinates"; tableName: "graphql_permission_usages"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>; identity: undefined; generated: undefined; }, {}, {
            size: undefined;
            baseBuilder: drizzle_orm_pg_core.PgColumnBuilder<{
                name: "coordinates";
                dataType: "string";
                columnType: "PgText";
                data: string;
                enumValues: [
                    string,
                    ...string[]
                ];
                driverParam: string;
            }, {}, {}, drizzle_orm.ColumnBuilderExtraConfig>;
        }>;
    };
    dialect: "pg";
}>;
declare function permissionTables<Name extends string>(schema: PgSchema<Name>): ReturnType<typeof define<Name>>;
export { graphqlPermissionUsages, graphqlPermissions, permissionTables };
