import { expect, onTestFinished, test, vi } from "vitest";
import { administrationOf } from "../../src/roles/administration.js";
import { HOUR } from "./reference.js";
import { DAY, eventually, grantsOf, holds, instance, isWarm, refusal, seeded, waiter } from "./support.js";

const inHours = (hours) => new Date(Date.now() + hours * HOUR);

test("a cached assignment ends with the database's clock, however wrong this process's is", async () => {
  const { sql, roles } = await seeded();
  await sql`insert into graphql_role_timed_assignments (subject, tenant, role, until)
    values ('bob', '', 'viewer', clock_timestamp() + interval '400 ms')`;
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() - DAY });
  onTestFinished(() => void vi.useRealTimers());
  for (let ended = false; !ended;) {
    [{ ended }] = await sql`select until <= clock_timestamp() as ended from graphql_role_timed_assignments`;
    const held = await holds(roles, "bob", "post:read");
    if (ended) expect(held).toBe(false);
  }
  await expect(roles.assign("bob", "viewer", { until: inHours(1) })).rejects.toMatchObject(
    refusal("INVALID_INPUT", expect.stringContaining("has passed, by the database's clock")),
  );
});

test("it is cached until its end, and then leaves every answer and listing", async () => {
  const { db, roles } = await seeded({ maxStalenessMs: DAY });
  const [wait, until] = [waiter(db), inHours(2)];
  await roles.assign("bob", "editor", { until, tenant: "acme" });
  await roles.assign("bob", "viewer");
  const answers = async () => [
    await holds(roles, "bob", "post:write", { tenant: "acme" }),
    (await roles.explain("bob", "post:write", { tenant: "acme" })).held,
    (await roles.listPermissions("bob", { tenant: "acme" })).items.includes("post:write"),
    (await roles.listAssignments({ tenant: "acme" })).items.length === 1,
    (await roles.listHolders("post:write")).items.length === 2,
    (await administrationOf(roles).readRoleUse("editor", undefined)).members === 2,
  ];
  expect(await roles.explain("bob", "post:write", { tenant: "acme" })).toEqual({
    held: true,
    chain: ["editor"],
    grant: "post:write",
    tenant: "acme",
    until,
  });
  expect(await answers()).not.toContain(false);
  await wait(HOUR);
  expect(isWarm(roles.authoritiesOf("bob"))).toBe(true);
  await wait(HOUR);
  expect(await answers()).not.toContain(true);
  expect(await grantsOf(roles, "bob", { tenant: "acme" })).toEqual(["post:read"]);
  expect(await roles.unassign("bob", "editor", { tenant: "acme" })).toBe(false);
});

test("assigning again replaces or removes the end, on other instances too, and the history has each", async () => {
  const { url, db, roles } = await seeded({ maxStalenessMs: DAY });
  const other = (await instance(url, { maxStalenessMs: DAY })).roles;
  const [first, second] = [inHours(1), new Date("9999-12-31T23:59:59.999Z")];
  const results = [];
  for (const until of [first, first, second, undefined, undefined]) {
    results.push(await roles.assign("ann", "editor", { until }));
    expect((await roles.listAssignments()).items).toMatchObject([{ until: until ?? null }]);
  }
  expect(results).toEqual([true, false, true, true, false]);
  const { items } = await roles.listHistory({ subject: "ann" });
  expect(items.map(({ until, details }) => [until, details])).toEqual(
    [undefined, second, first, undefined].map((until) => [until, null]),
  );

  await other.authoritiesOf("ann");
  await roles.assign("ann", "editor", { until: first });
  await eventually(() => isWarm(other.authoritiesOf("ann"))).toBe(false);
  await other.authoritiesOf("ann");
  await waiter(db)(HOUR);
  expect(await grantsOf(other, "ann")).toEqual([]);
});

test("an end that is no date to come is refused, and never taken for no end", async () => {
  const { roles } = await seeded();
  await roles.ofTenant("acme").create("own");
  for (const until of [null, "2999-01-01", Date.now() + HOUR, new Date(NaN), inHours(-1), new Date(8.64e15)]) {
    await expect(roles.assign("bob", "viewer", { until })).rejects.toMatchObject(refusal("INVALID_INPUT"));
    await expect(roles.ofTenant("acme").assign("bob", "own", { until })).rejects.toMatchObject(
      refusal("INVALID_INPUT"),
    );
  }
  await expect(roles.unassign("ann", "editor", { until: inHours(1) })).rejects.toThrow('Unknown option "until"');
  expect((await roles.listAssignments()).items).toMatchObject([{ subject: "ann", until: null }]);
});

test("a role keeps an assignment that ends when it takes a name that the subject once lost", async () => {
  const { roles } = await seeded();
  await roles.assign("ann", "viewer", { until: inHours(1) });
  await roles.remove("editor");
  await roles.rename("viewer", "editor");
  expect(await grantsOf(roles, "ann")).toEqual(["post:read"]);
});

test("unassignAll takes every kind of assignment, in one tenant or in all, and records each", async () => {
  const { roles } = await seeded();
  for (const tenant of ["acme", "globex"]) {
    await roles.ofTenant(tenant).create("viewer");
    await roles.ofTenant(tenant).assign("ann", "viewer");
    await roles.assign("ann", "viewer", { tenant, until: inHours(1) });
  }
  await roles.assign("bob", "viewer");
  await expect(roles.unassignAll("ann", { tenant: null })).rejects.toMatchObject(refusal("INVALID_INPUT"));
  expect(await roles.unassignAll("ann", { tenant: "acme" })).toBe(2);
  expect(await roles.unassignAll("ann", { actor: "hr" })).toBe(3);
  expect(await roles.unassignAll("ann")).toBe(0);
  expect((await roles.listAssignments()).items).toMatchObject([{ subject: "bob" }]);
  expect((await roles.listHistory({ actor: "hr" })).items).toMatchObject([
    { action: "unassign", role: "viewer", tenant: "globex", ownRole: true },
    { action: "unassign", role: "viewer", tenant: "globex" },
    { action: "unassign", role: "editor", tenant: null },
  ]);
});

test("the first administrator is made for good, and nobody gains by it through an end or a tenant's role", async () => {
  const { roles } = await seeded();
  const { makeAdministrator } = administrationOf(roles).changes();
  await roles.create("owner", { grants: ["*"] });
  await roles.assign("bob", "owner", { until: inHours(1) });
  expect(await makeAdministrator("bob", { role: "owner" })).toMatchObject([{ action: "assign" }]);
  expect((await roles.listAssignments({ subject: "bob" })).items).toMatchObject([{ until: null }]);
  for (const role of ["lent", "included"]) await roles.create(role);
  await roles.assign("cy", "lent", { until: inHours(1) });
  await roles.ofTenant("acme").create("own", { includes: ["included"] });
  for (const role of ["lent", "included"])
    await expect(makeAdministrator("dee", { role })).rejects.toThrow("other holders");
});

test("a number and a bigint are their digits, in the tables and in the cache", async () => {
  const { roles } = await seeded();
  await roles.assign(7, "viewer", { tenant: 2n ** 64n, actor: -0 });
  expect(await grantsOf(roles, "7", { tenant: "18446744073709551616" })).toEqual(["post:read"]);
  expect(isWarm(roles.authoritiesOf(7n))).toBe(true);
  expect((await roles.listHistory({ subject: 7 })).items).toMatchObject([{ subject: "7", actor: "0" }]);
  await roles.unassignAll(7n);
  expect(await grantsOf(roles, 7, { tenant: 2n ** 64n })).toEqual([]);
});
