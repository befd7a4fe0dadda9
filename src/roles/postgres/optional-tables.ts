// Whether the optional tables can be used. That may change while a store is open, by a migration or a GRANT.
import { migrationCure } from "../../postgres/locate-tables.js";
import { RoleError } from "../role-error.js";
import { literal } from "./sql.js";
import { OPTIONAL_NAMES, readsOptional, ROLE_TABLES, type Tables } from "./tables.js";

const FEATURES = "Assignments that end, and tenants' own roles,";

/** An expression for the present `Access`. */
export function accessSql(tables: Tables): string {
  const missing = optionalOf(tables).map((table) => `to_regclass(${literal(table)}) is null`);
  return `case when ${missing.join(" or ")} then 'missing'
    when not (${may("select", optionalOf(tables))}) then 'unreadable'
    when ${may("select", [tables.history])} then 'readable' else 'no history' end`;
}

/** A condition that is true once the access has grown. Every look-up asks it, so it has to be cheaper than `accessSql`. */
export function gainedAccessSql(tables: Tables): string {
  if (tables.access === "missing") return `to_regclass(${literal(tables.timed)}) is not null`;
  return may("select", tables.access === "unreadable" ? optionalOf(tables) : [tables.history]);
}

/** An expression for whether they may be changed, if they are "readable". */
export function writableSql(tables: Tables): string {
  return ["insert", "update", "delete"].map((privilege) => may(privilege, optionalOf(tables))).join(" and ");
}

export function requireReadable(tables: Tables): void {
  if (!readsOptional(tables)) throw new RoleError("INVALID_INPUT", problemOf(tables));
}

export function requireWritable({ isWritable, tables }: { isWritable: boolean; tables: Tables }): void {
  if (!isWritable) throw new RoleError("INVALID_INPUT", problemOf(tables));
}

/** What to say, with the cure, when the tables cannot be used. */
export function problemOf(tables: Tables): string {
  if (tables.access === "missing") {
    const cure = migrationCure(ROLE_TABLES, tables.schema === "public" ? undefined : tables.schema);
    return `${FEATURES} need tables that this database does not have yet. ${cure}`;
  }
  return (
    `${FEATURES} need tables that this database user may not use. Run: grant select, insert, update, delete on ` +
    `${optionalOf(tables).join(", ")} to THE_USER; grant select on ${tables.history} to THE_USER;`
  );
}

function optionalOf(tables: Tables): string[] {
  return Object.keys(OPTIONAL_NAMES).map((key) => tables[key as keyof typeof OPTIONAL_NAMES]);
}

function may(privilege: string, tables: readonly string[]): string {
  return tables.map((table) => `has_table_privilege(to_regclass(${literal(table)}), '${privilege}')`).join(" and ");
}
