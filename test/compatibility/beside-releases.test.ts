// Each release's own code on the same database as this one, as during a rolling deploy or after a rollback.
import { migrate } from "drizzle-orm/postgres-js/migrator";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { gives, HOUR, perform, reference, steps, SUBJECTS, TENANTS } from "../roles/reference.js";
import {
  eventually,
  fillCatalog,
  grantsOf,
  isWarm,
  leapingClock,
  migrations,
  open,
  PATIENT,
  PERMISSIONS,
  seed,
  storeOn,
  usePostgres,
  waiter,
} from "../roles/support.js";
import { hasCommit, loadRelease, RELEASES } from "./release.js";

const server = usePostgres();
const until = new Date("2999-01-01");
const inAcme = { tenant: "acme" };

describe.each(RELEASES)("beside the release %s", (commit) => {
  const test = it.skipIf(!hasCommit(commit));
  let release;
  beforeAll(async () => {
    if (hasCommit(commit)) release = await loadRelease(commit);
  });
  afterAll(() => release?.remove());

  /** Both stores are open before the newer migrations run. */
  async function upgrade(fill, options = {}) {
    const { url, db } = await server.empty();
    await migrate(db, release.migrations);
    const old = await release.library.openRoles(open(url), { ...PATIENT, ...options });
    onTestFinished(() => old.close());
    await fill(db, old);
    const roles = await storeOn(db, options);
    await migrate(db, migrations);
    return { db, old, roles };
  }

  test("it never gives more than this one, whichever of the two makes a change", async () => {
    const leap = leapingClock();
    const { db, old, roles } = await upgrade((db) => fillCatalog(db), { listen: false });
    const [now, wait] = [Date.now(), waiter(db, leap)];
    const expected = reference(now);
    let givesLess = 0;
    for (const [index, given] of steps(500, 2).entries()) {
      const step = { ...given, until: given.hours && now + given.hours * HOUR };
      // It cannot see an assignment that ends, so it cannot take one away.
      const isBlind = step.action === "unassign" && expected.assigned(step)?.until < Infinity;
      const isOld =
        index % 3 > 0 && !step.owner && !step.until && !isBlind && !["rename", "unassignAll"].includes(step.action);
      if (step.action === "wait") {
        expected.waitAnHour();
        await wait(HOUR);
      } else {
        const changes = isOld ? old : step.owner ? roles.ofTenant(step.owner) : roles;
        expect(await perform(changes, step).catch(({ code }) => code), `step ${index}`).toBe(expected.apply(step));
      }
      leap(PATIENT.maxStalenessMs);
      for (const [subject, tenant] of SUBJECTS.flatMap((subject) => TENANTS.map((tenant) => [subject, tenant]))) {
        const [before, after] = await Promise.all(
          [old, roles].map((store) => store.authoritiesOf(subject, { tenant })),
        );
        const held = PERMISSIONS.filter((name) => after.has(name));
        expect(held, `step ${index}`).toEqual(
          PERMISSIONS.filter((name) => gives(expected.held(subject, tenant), name)),
        );
        expect(PERMISSIONS.filter((name) => before.has(name) && !after.has(name))).toEqual([]);
        if (held.some((name) => !before.has(name))) givesLess++;
      }
    }
    expect(givesLess).toBeGreaterThan(0);
  });

  test("it hears at once that an assignment now ends, and keeps its cache through a tenant's edits", async () => {
    const { old, roles } = await upgrade(seed);
    for (const subject of ["ann", "bob"]) await old.authoritiesOf(subject);
    await roles.ofTenant("acme").create("editor", { grants: ["*"] });
    await roles.assign("ann", "editor", { until });
    await eventually(() => grantsOf(old, "ann")).toEqual([]);
    expect(isWarm(old.authoritiesOf("bob"))).toBe(true);
    expect((await old.listAssignments()).items).toEqual([]);
    expect((await old.listHistory()).items[0]).toMatchObject({
      action: "assign",
      details: { grants: [], includes: [] },
    });
  });

  test("when it says that it has unassigned a role, an earlier assignment with an end does not come back", async () => {
    const { old, roles } = await upgrade(seed);
    await roles.assign("bob", "viewer", { until });
    expect(await old.unassign("bob", "viewer")).toBe(false);
    expect(await old.assign("bob", "viewer")).toBe(true);
    expect((await roles.listAssignments({ subject: "bob" })).items).toMatchObject([{ until: null }]);
    expect(await old.unassign("bob", "viewer")).toBe(true);
    expect(await grantsOf(roles, "bob")).toEqual([]);
    // The first release has no rename.
    const name = (await old.rename?.("viewer", "watcher")) ? "watcher" : "viewer";
    expect((await roles.listAssignments({ subject: "bob" })).items).toEqual([]);
    await roles.rename(name, "reader");
    expect((await roles.listAssignments({ subject: "bob" })).items).toEqual([]);
  });

  test("its rename takes the new rows along, and its removal takes them away", async () => {
    const { old, roles } = await upgrade(seed);
    await roles.assign("bob", "viewer", { until });
    await roles.ofTenant("acme").create("own", { includes: ["viewer"] });
    await roles.ofTenant("acme").assign("cy", "own");
    const held = async () => [await grantsOf(roles, "bob"), await grantsOf(roles, "cy", inAcme)];
    // The first release has no rename.
    const name = (await old.rename?.("viewer", "reader")) ? "reader" : "viewer";
    await old.create("viewer", { grants: ["*"] });
    await old.grant(name, "salary:read");
    await eventually(held).toEqual(Array(2).fill(["post:read", "salary:read"]));
    await old.remove(name);
    await old.create(name, { grants: ["*"] });
    await eventually(held).toEqual([[], []]);
  });
});
