import { byName, type Catalog } from "../catalog.js";
import { describeError } from "./describe-error.js";
import type { CatalogDatabase, TableStore, Transaction } from "./table-store.js";
import { inTransaction, withCatalogLock } from "./transaction.js";

export function tableCatalog<T extends Transaction>(database: CatalogDatabase<T>, store: TableStore<T>): Catalog {
  async function attempt<Result>(verb: string, work: (transaction: T) => Promise<Result>): Promise<Result> {
    try {
      return await inTransaction(database, work);
    } catch (error) {
      throw await describeError(database, verb, store.table, error);
    }
  }

  return {
    namesOnly: store.namesOnly,
    list: () => attempt("read", async (transaction) => (await store.list(transaction)).sort(byName)),
    read: () => attempt("read", (transaction) => store.open(transaction).read()),
    transaction: (work) =>
      attempt("update", (transaction) =>
        withCatalogLock(database, transaction.query, store.table, () => work(store.open(transaction))),
      ),
  };
}
