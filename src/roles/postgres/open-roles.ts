import { randomUUID } from "node:crypto";
import { ChangeQueue } from "../../postgres/change-queue.js";
import { Channel } from "../../postgres/channel.js";
import type { Query } from "../../postgres/driver.js";
import type { StoreDatabase } from "../../postgres/drivers/driver-of.js";
import { OPENING_MS } from "../../postgres/locate-tables.js";
import { checkInteger } from "../ids.js";
import { checkOptions } from "../input.js";
import type { RoleStore, RoleStoreOptions } from "../store-types.js";
import { AuthoritiesCache } from "./cache.js";
import { lockStatement } from "./commit.js";
import { CurrentTables } from "./current-tables.js";
import { CHANNEL, listenerFor } from "./notifications.js";
import { openConnection, STORE_KEYS } from "./open-connection.js";
import { storeOf } from "./store.js";
import { ROLE_TABLES } from "./tables.js";

/**
 * Opens the roles kept in PostgreSQL or PGlite, in the tables of `graphql-granular-permissions/tables/roles`.
 * `db` is a `Pool` of `pg`, a client of `postgres`, a PGlite, or a Drizzle database over one of them.
 * Rejects with a `RoleError` for a wrong database or option, and with the cure if the tables are missing.
 *
 * @example
 * const roles = await openRoles(db);
 * await roles.create("editor", { grants: ["post:*"] });
 * await roles.assign("user-1", "editor", { tenant: "acme" });
 * protectSchema(schema, { authorities: ({ user }) => roles.authoritiesOf(user?.id, { tenant: user?.tenant }) });
 */
export async function openRoles(db: StoreDatabase, options?: RoleStoreOptions): Promise<RoleStore> {
  const given = checkOptions("openRoles", options, [...STORE_KEYS, "cacheSize"]);
  const { cacheSize = 100_000 } = given;
  const size = checkInteger('The option "cacheSize"', cacheSize, 0, 10_000_000);
  const { connection, timing, listen, schema, catalog } = await openConnection("openRoles", db, given, ROLE_TABLES);
  const current = new CurrentTables(schema);
  const opening: Query = (text, parameters) => connection.query(text, parameters, { timeoutMs: OPENING_MS });
  const { tables } = (await current.ask(opening)).reader;
  // A missing privilege should stop the start, not deny the first caller.
  await current.subject(opening, "");

  const id = randomUUID();
  const cache = new AuthoritiesCache(connection.read, current, timing, size);
  const queue = new ChangeQueue(connection, lockStatement(tables));
  const channel = new Channel(connection, CHANNEL);
  if (listen) await channel.listen(listenerFor(id, (invalidation) => cache.invalidate(invalidation)));
  return storeOf({ id, connection, current, catalog, cache, queue, channel });
}
