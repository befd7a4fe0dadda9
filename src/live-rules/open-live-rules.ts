import { randomUUID } from "node:crypto";
import { ChangeQueue } from "../postgres/change-queue.js";
import { Channel } from "../postgres/channel.js";
import type { Query } from "../postgres/driver.js";
import type { StoreDatabase } from "../postgres/drivers/driver-of.js";
import { checkOptions } from "../roles/input.js";
import { checkInCatalog, withOwnNames } from "../roles/postgres/catalog-names.js";
import { openConnection, STORE_KEYS } from "../roles/postgres/open-connection.js";
import { CURRENT_LIVE_RULES } from "../rules/live-rules.js";
import { LiveRuleCache } from "./cache.js";
import { actorIn, checkPattern, checkRule } from "./input.js";
import type { LiveRuleStore, LiveRuleStoreOptions } from "./store-types.js";
import { LiveRuleTable, RULE_TABLES } from "./table.js";

const CHANNEL = "graphql_live_rules";

/**
 * Opens the rules that can be changed without a deploy, in the tables of `graphql-granular-permissions/tables/rules`.
 * `db` is a `Pool` of `pg`, a client of `postgres`, a PGlite, or a Drizzle database over one of them.
 * Rejects with a `RoleError` for a wrong database or option, and with the cure if the tables are missing.
 *
 * @example
 * const store = await openLiveRules(db);
 * protectSchema(schema, { authorities, liveRules: { store, on: ["Query.*", "Mutation.*"] } });
 * await store.set("Mutation.refund*", "deny", { actor: "admin-1" });
 */
export async function openLiveRules(db: StoreDatabase, options?: LiveRuleStoreOptions): Promise<LiveRuleStore> {
  const given = checkOptions("openLiveRules", options, STORE_KEYS);
  const { connection, timing, listen, schema, catalog } = await openConnection("openLiveRules", db, given, RULE_TABLES);
  const table = new LiveRuleTable(schema);
  // A missing privilege should stop the start, not deny the first caller.
  await table.snapshotJson(connection.query);

  const id = randomUUID();
  const cache = new LiveRuleCache(() => table.snapshotJson(connection.read), timing);
  const queue = new ChangeQueue(connection, table.lockStatement);
  const channel = new Channel(connection, CHANNEL);
  function onNotify(sender?: string): void {
    if (sender !== id) cache.invalidate();
  }
  if (listen) await channel.listen({ onNotify, onListen: onNotify });

  let closing: Promise<unknown> | undefined;
  function checkOpen(): void {
    if (closing !== undefined) throw new Error("The store of live rules is closed.");
  }
  const query: Query = (text, parameters) => {
    checkOpen();
    return connection.query(text, parameters);
  };

  function change(pattern: string, actor: string | null, rule?: ReturnType<typeof checkRule>): Promise<boolean> {
    checkOpen();
    const { json = null, permissions = [] } = rule ?? {};
    return queue.add(async (underLock) => {
      // "deny" must work in an incident, whatever state the catalog is in.
      const names = permissions.length > 0 ? await withOwnNames(catalog, connection.waitMs) : catalog;
      // The cache goes whatever happens: a commit that failed may have gone through, or another instance came first.
      const changed = await underLock(async (transaction) => {
        const written = await table.write(transaction, pattern, json, actor);
        if (written) await checkInCatalog(transaction, permissions, names);
        return written;
      }).finally(() => cache.invalidate());
      if (changed) await channel.notify(id);
      return changed;
    });
  }

  return {
    [CURRENT_LIVE_RULES]() {
      checkOpen();
      return cache.current();
    },
    set: async (pattern, rule, options) =>
      change(checkPattern(pattern), actorIn("set", options), checkRule(pattern, rule)),
    remove: async (pattern, options) => change(checkPattern(pattern), actorIn("remove", options)),
    list: () => table.list(query),
    listHistory: (options) => table.listHistory(query, options),
    async close() {
      await (closing ??= Promise.all([queue.drained(), channel.close()]).then(() => connection.close()));
    },
  };
}
