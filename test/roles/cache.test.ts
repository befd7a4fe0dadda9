import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { openRoles } from "graphql-granular-permissions/drizzle";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { vetted } from "../../src/roles/postgres/vetting.js";
import { lockWaiters, root } from "../catalog/support.js";
import { linkTo } from "./link.js";
import { eventually, grantsOf, holds, instance, isWarm, leapingClock, refusal, seed, usePostgres } from "./support.js";

const server = usePostgres();
const BOUND = 20_000;

/** A writer, and a reader that reaches the same database through a link. */
async function pair(options = {}) {
  const { url } = await server.migrated();
  const { roles: writer, db, sql } = await instance(url);
  await seed(db, writer);
  const link = await linkTo(url);
  const { roles: reader, queries } = await instance(link.url, { maxStalenessMs: BOUND, ...options });
  queries.length = 0;
  return { url, sql, writer, reader, queries, link };
}

/** Starts a change and keeps it inside its transaction, with the lock, until the returned function is called. */
async function holdChange(roles, change) {
  let release, result;
  await new Promise((held) => {
    result = change(vetted(roles, () => new Promise((resolve) => held((release = resolve)))));
  });
  return () => (release(), result);
}

describe("queries", () => {
  test("concurrent cold look-ups share one query, and warm ones make none in any tenant", async () => {
    const { reader, queries } = await pair();
    await Promise.all(Array.from({ length: 50 }, (_, n) => reader.authoritiesOf("ann", { tenant: `t${n}` })));
    expect(reader.authoritiesOf("ann", { tenant: "new" }).has("post:read")).toBe(true);
    expect(queries).toHaveLength(1);
  });

  test("after the roles change, one query serves a crowd of cold subjects, who are then warm", async () => {
    const { reader, queries } = await pair({ listen: false });
    await reader.grant("viewer", "salary:read");
    queries.length = 0;
    const subjects = Array.from({ length: 50 }, (_, n) => `user-${n}`);
    await Promise.all(subjects.map((subject) => reader.authoritiesOf(subject)));
    expect(subjects.every((subject) => isWarm(reader.authoritiesOf(subject)))).toBe(true);
    expect(queries).toHaveLength(1);
  });

  test("when the bound has passed and nothing has changed, one query renews every subject", async () => {
    const leap = leapingClock();
    const { reader, queries } = await pair();
    await Promise.all([reader.authoritiesOf("ann"), reader.authoritiesOf("bob")]);
    leap(BOUND);
    await reader.authoritiesOf("ann");
    expect(isWarm(reader.authoritiesOf("bob"))).toBe(true);
    expect(queries).toHaveLength(3);
  });

  test("another instance's assignment evicts that subject alone", async () => {
    const leap = leapingClock();
    const { writer, reader } = await pair();
    await Promise.all([reader.authoritiesOf("ann"), reader.authoritiesOf("bob")]);
    await writer.assign("bob", "viewer");
    await eventually(() => holds(reader, "bob", "post:read")).toBe(true);
    leap(BOUND);
    await reader.authoritiesOf("bob");
    expect(isWarm(reader.authoritiesOf("ann"))).toBe(true);
  });

  test("the cache is bounded, and keeps a subject that stays in use", async () => {
    const { reader } = await pair({ cacheSize: 10 });
    const subjects = Array.from({ length: 40 }, (_, n) => `user-${n}`);
    await reader.authoritiesOf("ann");
    for (const subject of subjects) {
      await reader.authoritiesOf(subject);
      expect(isWarm(reader.authoritiesOf("ann"))).toBe(true);
    }
    const warm = subjects.reverse().filter((subject) => isWarm(reader.authoritiesOf(subject)));
    expect(warm.length).toBeLessThan(10);
  });
});

describe("races", () => {
  test.each([
    ["an unassignment", (roles) => roles.unassign("ann", "editor")],
    ["a revocation", (roles) => roles.revoke("editor", "post:write")],
  ])("a load that raced with %s is neither cached nor joined", async (_, change) => {
    const { writer, reader, link } = await pair();
    await reader.authoritiesOf("bob");
    const answers = link.holdAnswers();
    const raced = reader.authoritiesOf("ann");
    await eventually(answers.count).toBeGreaterThan(0);
    await change(writer);
    await writer.assign("bob", "viewer");
    // Notifications come in order, so once bob has been evicted the change has been heard.
    await eventually(() => isWarm(reader.authoritiesOf("bob"))).toBe(false);
    const later = holds(reader, "ann", "post:write");
    answers.release();
    await raced;
    expect(await later).toBe(false);
    expect(await holds(reader, "ann", "post:write")).toBe(false);
  });

  test("a new assignment is never paired with old roles", async () => {
    const { writer, reader } = await pair({ listen: false });
    await reader.authoritiesOf("ann");
    await writer.revoke("editor", "post:write");
    await writer.assign("bob", "editor");
    expect(await grantsOf(reader, "bob")).toEqual(["post:read"]);
  });

  test("a change that another instance made first is still seen at once", async () => {
    const { writer, reader } = await pair({ listen: false });
    await reader.authoritiesOf("ann");
    await writer.unassign("ann", "editor");
    expect(await reader.unassign("ann", "editor")).toBe(false);
    expect(await grantsOf(reader, "ann")).toEqual([]);
  });

  test("of two halves of a cycle added at once the second is refused, whatever the default isolation", async () => {
    const { url, sql, writer } = await pair();
    const { roles: other } = await instance(url, {}, { connection: { default_transaction_isolation: "serializable" } });
    await writer.create("hr");
    const finish = await holdChange(writer, (roles) => roles.include("viewer", "hr"));
    const second = other.include("hr", "editor").catch((error) => error);
    await eventually(() => lockWaiters(sql)).toBe(1);
    expect(await finish()).toBe(true);
    expect(await second).toMatchObject(
      refusal("ROLE_CYCLE", expect.stringContaining('"hr" → "editor" → "viewer" → "hr"')),
    );
  });

  test("a vet that waited for the lock sees the change that held it", async () => {
    const { sql, writer, reader } = await pair();
    const finish = await holdChange(writer, (roles) => roles.grant("viewer", "*"));
    const vet = vi.fn();
    const second = vetted(reader, vet).assign("bob", "editor");
    await eventually(() => lockWaiters(sql)).toBe(1);
    await Promise.all([finish(), second]);
    expect(vet.mock.calls[0][0].atStake).toContain("*");
  });

  test("a backlog of changes does not starve look-ups, and is made in order", async () => {
    const { writer, reader } = await pair();
    const finish = await holdChange(writer, (roles) => roles.create("hr"));
    const backlog = Array.from({ length: 30 }, (_, n) => reader[n % 2 ? "unassign" : "assign"]("bob", "viewer"));
    await new Promise((resolve) => setImmediate(resolve));
    expect(await holds(reader, "ann", "post:read")).toBe(true);
    await finish();
    expect(new Set(await Promise.all(backlog))).toEqual(new Set([true]));
  });
});

describe("the staleness bound", () => {
  test.each(["lost", "off"])("holds when notifications are %s, while other subjects keep loading", async (mode) => {
    const leap = leapingClock();
    const { writer, reader, link } = await pair({ listen: mode === "lost" });
    link.loseNotifications();
    await reader.authoritiesOf("ann");
    await writer.unassign("ann", "editor");
    leap(BOUND / 2);
    await reader.authoritiesOf("bob");
    expect(await holds(reader, "ann", "post:read")).toBe(true);
    leap(BOUND / 2);
    expect(await holds(reader, "ann", "post:read")).toBe(false);

    await reader.expand([]);
    await writer.revoke("viewer", "post:read");
    leap(BOUND);
    expect([...(await reader.expand(["viewer"]))]).toEqual([]);
  });

  test("holds when one notification is lost and a later one arrives", async () => {
    const leap = leapingClock();
    const { sql, writer, reader } = await pair();
    await Promise.all([reader.authoritiesOf("ann"), reader.authoritiesOf("bob")]);
    await sql`delete from graphql_role_assignments`;
    await sql`update graphql_role_state set revision = gen_random_uuid()`;
    await writer.assign("bob", "viewer");
    await eventually(() => holds(reader, "bob", "post:read")).toBe(true);
    leap(BOUND);
    await reader.authoritiesOf("bob");
    expect(await grantsOf(reader, "ann")).toEqual([]);
  });

  test("counts from when a read began, not from when its answer came", async () => {
    const leap = leapingClock();
    const { writer, reader, link } = await pair({ listen: false });
    await reader.authoritiesOf("bob");
    async function slowAnswer(ms) {
      await reader.assign("ann", "editor");
      const answers = link.holdAnswers();
      const lookUp = holds(reader, "ann", "post:read");
      await eventually(answers.count).toBeGreaterThan(0);
      await writer.unassign("ann", "editor");
      leap(ms);
      answers.release();
      return lookUp;
    }
    expect(await slowAnswer(BOUND / 2)).toBe(true);
    leap(BOUND / 2);
    expect(await holds(reader, "ann", "post:read")).toBe(false);
    expect(await slowAnswer(BOUND)).toBe(false);
  });

  test("holds when a backup takes the database back to the revision that the cache stands at", async () => {
    const leap = leapingClock();
    const { sql, writer, reader } = await pair({ listen: false });
    await reader.authoritiesOf("ann");
    const [backup] = await sql`select revision from graphql_role_state`;
    await writer.assign("bob", "editor");
    expect(await holds(reader, "bob", "post:read")).toBe(true);
    await sql`delete from graphql_role_assignments where subject = 'bob'`;
    await sql`update graphql_role_state set revision = ${backup.revision}`;
    leap(BOUND);
    await reader.authoritiesOf("ann");
    expect(await grantsOf(reader, "bob")).toEqual([]);
  });

  test("holds when the wall clock is set back, and across a suspension that only the wall clock saw", async () => {
    const leap = leapingClock();
    const { reader } = await pair();
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    await reader.authoritiesOf("ann");
    vi.setSystemTime(Date.now() - 3_600_000);
    leap(BOUND);
    expect(isWarm(reader.authoritiesOf("ann"))).toBe(false);
    await reader.authoritiesOf("ann");
    vi.setSystemTime(Date.now() + 2 * BOUND);
    expect(isWarm(reader.authoritiesOf("ann"))).toBe(false);
  });

  test("plain SQL is seen a minute later, and a cycle that it makes does no harm", async () => {
    const leap = leapingClock();
    const { sql, reader } = await pair();
    await reader.authoritiesOf("ann");
    await sql`delete from graphql_role_grants where role = 'editor'`;
    await sql`insert into graphql_role_inclusions values ('viewer', 'editor')`;
    leap(60_000);
    expect(await grantsOf(reader, "ann")).toEqual(["post:read"]);
  });

  test("a notification that cannot be read empties the cache", async () => {
    const { sql, reader } = await pair();
    await reader.authoritiesOf("ann");
    await sql`notify graphql_roles`;
    await eventually(() => isWarm(reader.authoritiesOf("ann"))).toBe(false);
  });
});

describe("opening and closing", () => {
  test("missing tables are reported with the cure", async () => {
    const { db } = await server.empty();
    await expect(openRoles(db)).rejects.toThrow(/tables are missing.*drizzle-kit generate/);
  });

  test("a wrong database or option is refused", async () => {
    const { db } = await server.empty();
    await expect(openRoles(db.$client as any)).rejects.toThrow("The database of openRoles must be");
    await expect(db.transaction((tx) => openRoles(tx as any))).rejects.toThrow("not a transaction");
    await expect(openRoles(db, { maxStaleness: 1 } as any)).rejects.toThrow('Did you mean "maxStalenessMs"?');
    for (const options of [{ maxStalenessMs: Infinity }, { timeoutMs: "1" }, { listen: 0 }, { catalog: null }]) {
      await expect(openRoles(db, options as any)).rejects.toThrow(`The option "${Object.keys(options)[0]}" must be`);
    }
  });

  test("after close nothing of the store keeps the process alive", async () => {
    const { url } = await server.migrated();
    // The pool lets go of its own idle sockets and is never ended, so only the store could hold the process.
    const script = `
      import postgres from "postgres";
      import { openRoles } from "./src/roles/postgres/index.ts";
      const roles = await openRoles({ $client: postgres(process.argv[1], { unref_sockets: true }) }, { timeoutMs: 600000 });
      await roles.create("a");
      await roles.authoritiesOf("ann");
      await roles.close();
      console.log("closed");`;
    const args = ["--import", "tsx", "--input-type=module", "--eval", script, url];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: root, timeout: 90_000 });
    expect(stdout).toBe("closed\n");
  });
});
