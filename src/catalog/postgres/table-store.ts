import type { Query } from "../../postgres/driver.js";
import type { CatalogEntry, CatalogTransaction } from "../catalog.js";

export interface Transaction {
  readonly query: Query;
}

/** How a catalog reaches PostgreSQL: through a client, or through Drizzle. */
export interface CatalogDatabase<T extends Transaction> {
  /** The driver's own pool or client, if it can be found. */
  readonly client: object;
  /** Whether this is a transaction of the user's, in which the catalog's own are savepoints. */
  readonly isNested: boolean;
  transaction<Result>(work: (transaction: T) => Promise<Result>): Promise<Result>;
}

/** The statements for one layout of tables. Locking, deadlines and errors are the same for all. */
export interface TableStore<T extends Transaction = Transaction> {
  /** Its name, as SQL spells it. */
  readonly table: string;
  readonly namesOnly: boolean;
  readonly list: (transaction: T) => Promise<CatalogEntry[]>;
  readonly open: (transaction: T) => CatalogTransaction;
}
