import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ApolloServer } from "@apollo/server";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import { memoryCatalog, protectSchema } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { isFullRun } from "../support/full-run.js";
import { freePort } from "../support/postgres.js";
import {
  declaring,
  eventually,
  holdLock,
  lockWaiters,
  migrations,
  namesIn,
  nothing,
  open,
  root,
  usePostgres,
} from "./support.js";

const postgres = usePostgres();

function apollo(options) {
  const logger = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const onReconciled = vi.fn();
  const server = new ApolloServer({
    schema: protectSchema(declaring("a")),
    plugins: [permissionsPlugin({ onReconciled, ...options })],
    logger,
  });
  const start = async () => {
    await server.start();
    onTestFinished(() => server.stop());
  };
  const denial = async () => {
    const { body }: any = await server.executeOperation({ query: "{ f0 }" });
    return body.singleResult.errors[0].extensions.code;
  };
  return { server, start, denial, logger, onReconciled };
}

const failingHook = () => Promise.reject(new Error("hook broke"));

describe("blocking, the default", () => {
  it("has reconciled by the time the server has started, and logs only a change", async () => {
    const { db, sql } = await postgres.migrated();
    const first = apollo({ catalog: drizzleCatalog(db), service: "staff" });
    await first.start();
    expect(first.onReconciled.mock.calls).toEqual([[{ ...nothing, added: ["a"] }]]);
    expect(first.logger.info.mock.calls).toEqual([["Permission catalog: 1 added."]]);
    expect([...(await sql`select * from graphql_permission_usages`)]).toEqual([
      { permission: "a", service: "staff", description: null, coordinates: ["Query.f0"] },
    ]);

    const second = apollo({ catalog: drizzleCatalog(db), service: "staff" });
    await second.start();
    expect(second.onReconciled.mock.calls).toEqual([[nothing]]);
    expect(second.logger.info).not.toHaveBeenCalled();
  });

  it("stops the start when reconciling fails", async () => {
    const { db } = await postgres.empty();
    await expect(apollo({ catalog: drizzleCatalog(db) }).start()).rejects.toThrow("drizzle-kit migrate");
  });

  it("stops the start when onReconciled fails", async () => {
    await expect(apollo({ catalog: memoryCatalog(), onReconciled: failingHook }).start()).rejects.toThrow("hook broke");
  });
});

describe("background", () => {
  it("serves and denies while reconciling fails, and catches up when it can", async () => {
    const { db } = await postgres.empty();
    const { start, denial, logger, onReconciled } = apollo({ catalog: drizzleCatalog(db), sync: "background" });
    await start();
    await eventually(() => logger.warn.mock.calls.length).toBeGreaterThan(1);
    expect(logger.warn.mock.calls[0]![0]).toMatch(/will reconcile again in .* s\..*drizzle-kit migrate/);
    expect(await denial()).toBe("UNAUTHENTICATED");

    await migrate(db, migrations);
    await eventually(() => onReconciled.mock.calls).toEqual([[{ ...nothing, added: ["a"] }]]);
  });

  it("waits longer after each failure, up to half a minute, and tries no more once stopped", async () => {
    const transaction = vi.fn(() => Promise.reject(new Error("down")));
    const { server, start } = apollo({ catalog: { ...memoryCatalog(), transaction }, sync: "background" });
    // The first nine pauses pass at once, and the tenth lasts until the server stops.
    const pauses: number[] = [];
    const { setTimeout } = globalThis;
    const spy = vi.spyOn(globalThis, "setTimeout");
    // A pause has a random part, which tells it from the timers of others.
    spy.mockImplementation((end, ms = 0) => setTimeout(end, !Number.isInteger(ms) && pauses.push(ms) < 10 ? 0 : ms));
    onTestFinished(() => spy.mockRestore());
    await start();
    await eventually(() => pauses.length).toBe(10);
    pauses.forEach((ms, index) => {
      const ceiling = Math.min(500 * 2 ** index, 30_000);
      expect(ms).toBeGreaterThanOrEqual(ceiling / 2);
      expect(ms).toBeLessThanOrEqual(ceiling);
    });

    await server.stop();
    expect(transaction).toHaveBeenCalledTimes(10);
  });

  it("stops while it is waiting for another instance, and then writes nothing", async () => {
    const { db, sql, url } = await postgres.migrated();
    const release = await holdLock(drizzleCatalog(db));
    const catalog = drizzleCatalog(open(url, { max: 1 }));
    const { server, start, logger } = apollo({ catalog, sync: "background" });
    await start();
    await eventually(() => lockWaiters(sql)).toBe(1);
    await server.stop();
    await release();
    expect(await namesIn(catalog)).toEqual([]);
    expect(logger.warn).not.toHaveBeenCalled();
  });

  it("logs a failure of onReconciled", async () => {
    const { start, logger } = apollo({ catalog: memoryCatalog(), sync: "background", onReconciled: failingHook });
    await start();
    await eventually(() => logger.error.mock.calls).toEqual([["permissionsPlugin: onReconciled failed: hook broke"]]);
  });

  it.runIf(isFullRun)("does not keep a process alive for its retries", async () => {
    const args = ["test/catalog/instance.ts", "background", `postgres://user@127.0.0.1:${await freePort()}/db`];
    const { stderr } = await promisify(execFile)(process.execPath, ["--import", "tsx", ...args], {
      cwd: root,
      timeout: 100_000,
    });
    expect(stderr).toMatch(/will reconcile again.*ECONNREFUSED/);
  });
});

it("with sync set to never, serves and denies without touching the catalog", async () => {
  const catalog = memoryCatalog();
  const { start, denial, onReconciled } = apollo({ catalog, sync: "never" });
  await start();
  expect(await denial()).toBe("UNAUTHENTICATED");
  expect(await catalog.list()).toEqual([]);
  expect(onReconciled).not.toHaveBeenCalled();
});
