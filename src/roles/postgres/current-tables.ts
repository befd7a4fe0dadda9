import { sqlStateOf, type Query } from "../../postgres/driver.js";
import { warn } from "../../postgres/warn.js";
import type { Depth } from "./look-up-statements.js";
import { accessSql, problemOf, writableSql } from "./optional-tables.js";
import { RoleReader, type Snapshot } from "./role-reader.js";
import { tablesIn, type Access } from "./tables.js";

/** A table is missing, or may not be read. */
const LOST_ACCESS = ["42P01", "42501"];

/** Follows the store's access to the optional tables, so that a migration or a GRANT needs no restart. */
export class CurrentTables {
  #reader: RoleReader;

  constructor(schema: string) {
    this.#reader = new RoleReader(tablesIn(schema, "missing"));
  }

  /** Asks the database. A change does so under its lock, since a failed statement would end its transaction. */
  async ask(query: Query): Promise<{ reader: RoleReader; isWritable: boolean }> {
    const { tables } = this.#reader;
    const [[access, mayWrite] = []] = await query(`select ${accessSql(tables)}, (${writableSql(tables)})::text`);
    return { reader: this.#readerFor(access as Access), isWritable: access === "readable" && mayWrite === "true" };
  }

  /** Reads again if the first read shows that the access has changed. */
  async subject(query: Query, subject: string, depth?: Depth): Promise<Snapshot> {
    try {
      const snapshot = await this.#reader.subject(query, subject, depth);
      if (!snapshot.gainedAccess) return snapshot;
    } catch (error) {
      if (!LOST_ACCESS.includes(sqlStateOf(error) ?? "")) throw error;
    }
    return (await this.ask(query)).reader.subject(query, subject, depth);
  }

  roles(query: Query, names: readonly string[]): Promise<Snapshot> {
    return this.#reader.roles(query, names);
  }

  #readerFor(access: Access): RoleReader {
    const { tables } = this.#reader;
    if (access === tables.access) return this.#reader;
    this.#reader = new RoleReader(tablesIn(tables.schema, access));
    if (access === "unreadable") {
      warn(
        `${problemOf(this.#reader.tables)} Until then this store does not count them, and its unassign cannot remove them.`,
      );
    }
    return this.#reader;
  }
}
