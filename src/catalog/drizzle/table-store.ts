import type { PgTable } from "drizzle-orm/pg-core";
import type { CatalogEntry, CatalogTransaction } from "../catalog.js";
import type { Database } from "./database.js";

/** The statements for one layout of tables. Locking, deadlines and errors are the same for all. */
export interface TableStore {
  table: PgTable;
  namesOnly: boolean;
  list(db: Database): Promise<CatalogEntry[]>;
  open(db: Database): CatalogTransaction;
}
