import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { connectionsNamed } from "../catalog/support.js";
import { DRIVERS, eventually, holds, instance, seed, usePostgres } from "../roles/support.js";
import { relayTo } from "./relay.js";

const server = usePostgres();

test.each(DRIVERS)("after an outage, changes are heard again whatever the pool's back-off: %s", async (driver) => {
  const { url } = await server.migrated();
  const { roles: writer, db } = await instance(url, { listen: false });
  await seed(db, writer);
  const relay = await relayTo(url);
  const backoff = () => 3600;
  const { roles, sql } = await instance(relay.url, { timeoutMs: 500 }, { driver, backoff });
  const mayRead = () => holds(roles, "ann", "post:read").catch(() => "denied");
  await eventually(mayRead).toBe(true);

  relay.stop();
  await writer.unassign("ann", "editor");
  // Long enough for a try to fail.
  await sleep(700);
  await relay.start();
  await eventually(mayRead).toBe(false);
  await writer.assign("ann", "viewer");
  await eventually(mayRead).toBe(true);
  expect(sql.options.backoff).toBe(backoff);
});

test("ending a pool of postgres ends the listening too, although the store was not closed", async () => {
  const { url, sql } = await server.migrated();
  const { db } = await instance(url, {}, { connection: { application_name: "ended" } });
  expect(await connectionsNamed(sql, "ended")).toBe(2);
  await db.$client.end();
  await eventually(() => connectionsNamed(sql, "ended")).toBe(0);
});
