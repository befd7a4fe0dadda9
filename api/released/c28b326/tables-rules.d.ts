import * as drizzle_orm_pg_core from "drizzle-orm/pg-core";
import { PgSchema, PgTableFn } from "drizzle-orm/pg-core";
declare function define<Schema extends string | undefined>(table: PgTableFn<Schema>): {
    graphqlLiveRules: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_live_rules";
        schema: Schema;
        columns: {
            pattern: drizzle_orm_pg_core.PgColumn<{ name: "pattern"; tableName: "graphql_live_rules"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            rule: drizzle_orm_pg_core.PgColumn<{ name: "rule"; tableName: "graphql_live_rules"; dataType: "json"; columnType: "PgJsonb"; data: unknown; driverParam: unknown; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            actor: drizzle_orm_pg_core.PgColumn<{ name: "actor"; tableName: "graphql_live_rules"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            updatedAt: drizzle_orm_pg_core.PgColumn<{ name: "updated_at"; tableName: "graphql_live_rules"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
    graphqlLiveRuleHistory: drizzle_orm_pg_core.PgTableWithColumns<{
        name: "graphql_live_rule_history";
        schema: Schema;
        columns: {
            id: drizzle_orm_pg_core.PgColumn<{ name: "id"; tableName: "graphql_live_rule_history"; dataType: "bigint"; columnType: "PgBigInt64"; data: bigint; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: "always"; generated: undefined; }, {}, {}>;
            at: drizzle_orm_pg_core.PgColumn<{ name: "at"; tableName: "graphql_live_rule_history"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            actor: drizzle_orm_pg_core.PgColumn<{ name: "actor"; tableName: "graphql_live_rule_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            pattern: drizzle_orm_pg_core.PgColumn<{ name: "pattern"; tableName: "graphql_live_rule_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            before: drizzle_orm_pg_core.PgColumn<{ name: "before"; tableName: "graphql_live_rule_history"; dataType: "json"; columnType: "PgJsonb"; data: unknown; driverParam: unknown; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
            after: drizzle_orm_pg_core.PgColumn<{ name: "after"; tableName: "graphql_live_rule_history"; dataType: "json"; columnType: "PgJsonb"; data: unknown; driverParam: unknown; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        };
        dialect: "pg";
    }>;
};
declare const graphqlLiveRules: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_live_rules";
    schema: undefined;
    columns: {
        pattern: drizzle_orm_pg_core.PgColumn<{ name: "pattern"; tableName: "graphql_live_rules"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        rule: drizzle_orm_pg_core.PgColumn<{ name: "rule"; tableName: "graphql_live_rules"; dataType: "json"; columnType: "PgJsonb"; data: unknown; driverParam: unknown; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        actor: drizzle_orm_pg_core.PgColumn<{ name: "actor"; tableName: "graphql_live_rules"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        updatedAt: drizzle_orm_pg_core.PgColumn<{ name: "updated_at"; tableName: "graphql_live_rules"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare const graphqlLiveRuleHistory: drizzle_orm_pg_core.PgTableWithColumns<{
    name: "graphql_live_rule_history";
    schema: undefined;
    columns: {
        id: drizzle_orm_pg_core.PgColumn<{ name: "id"; tableName: "graphql_live_rule_history"; dataType: "bigint"; columnType: "PgBigInt64"; data: bigint; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: true; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: "always"; generated: undefined; }, {}, {}>;
        at: drizzle_orm_pg_core.PgColumn<{ name: "at"; tableName: "graphql_live_rule_history"; dataType: "date"; columnType: "PgTimestamp"; data: Date; driverParam: string; notNull: true; hasDefault: true; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        actor: drizzle_orm_pg_core.PgColumn<{ name: "actor"; tableName: "graphql_live_rule_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        pattern: drizzle_orm_pg_core.PgColumn<{ name: "pattern"; tableName: "graphql_live_rule_history"; dataType: "string"; columnType: "PgText"; data: string; driverParam: string; notNull: true; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: [ string, ...string[] ]; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        before: drizzle_orm_pg_core.PgColumn<{ name: "before"; tableName: "graphql_live_rule_history"; dataType: "json"; columnType: "PgJsonb"; data: unknown; driverParam: unknown; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
        after: drizzle_orm_pg_core.PgColumn<{ name: "after"; tableName: "graphql_live_rule_history"; dataType: "json"; columnType: "PgJsonb"; data: unknown; driverParam: unknown; notNull: false; hasDefault: false; isPrimaryKey: false; isAutoincrement: false; hasRuntimeDefault: false; enumValues: undefined; baseColumn: never; identity: undefined; generated: undefined; }, {}, {}>;
    };
    dialect: "pg";
}>;
declare function ruleTables<Name extends string>(schema: PgSchema<Name>): ReturnType<typeof define<Name>>;
export { graphqlLiveRuleHistory, graphqlLiveRules, ruleTables };
