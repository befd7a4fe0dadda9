import { byName, type Catalog, type CatalogTransaction, type StoredPermission } from "./catalog.js";

/**
 * A catalog that lasts as long as the process, for tests and for servers with no database.
 *
 * @example
 * const catalog = memoryCatalog();
 * await syncPermissions(schema, catalog);
 * console.table(await catalog.list());
 */
export function memoryCatalog(): Catalog {
  let committed = new Map<string, StoredPermission>();
  let queue: Promise<unknown> = Promise.resolve();

  return {
    list() {
      const entries = Array.from(committed.values(), ({ name, description, retiredAt }) => ({
        name,
        description,
        retiredAt: retiredAt && new Date(retiredAt),
      }));
      return Promise.resolve(entries.sort(byName));
    },
    transaction(work) {
      const turn = queue.then(async () => {
        const draft = new Map(committed);
        const result = await work(transactionOn(draft));
        committed = draft;
        return result;
      });
      queue = turn.catch(() => undefined);
      return turn;
    },
  };
}

function transactionOn(draft: Map<string, StoredPermission>): CatalogTransaction {
  return {
    read: () => Promise.resolve(structuredClone([...draft.values()])),
    save(permissions) {
      for (const permission of structuredClone(permissions)) draft.set(permission.name, permission);
      return Promise.resolve();
    },
    remove(names) {
      for (const name of names) draft.delete(name);
      return Promise.resolve();
    },
  };
}
