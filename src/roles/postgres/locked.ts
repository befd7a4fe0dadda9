import type { Query } from "../../postgres/driver.js";
import type { Hierarchy } from "../hierarchy.js";
import type { CatalogSource } from "./catalog-names.js";
import type { RoleReader } from "./role-reader.js";
import type { Tables } from "./tables.js";

/** A transaction that holds the lock on all changes. */
export interface Locked {
  readonly query: Query;
  readonly tables: Tables;
  /** Whether the optional tables can be changed. */
  readonly isWritable: boolean;
  readonly catalog: CatalogSource;
  readonly reader: RoleReader;
  /** Those of the named roles that exist, and all that they include, as they are now. */
  readonly rolesFrom: (names: readonly string[]) => Promise<Hierarchy>;
}
