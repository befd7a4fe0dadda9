import { expect, test } from "vitest";
import { administrationOf } from "../../src/roles/administration.js";
import { lockWaiters } from "../catalog/support.js";
import {
  eventually,
  everyPage,
  grantsOf,
  instance,
  isWarm,
  leapingClock,
  PATIENT,
  refusal,
  seeded,
} from "./support.js";

const [inAcme, inGlobex] = [{ tenant: "acme" }, { tenant: "globex" }];

/** Both tenants have an "editor" beside the shared one, and bob has both. */
async function withTenants(options?) {
  const made = await seeded(options);
  const [acme, globex] = ["acme", "globex"].map((tenant) => made.roles.ofTenant(tenant));
  await acme.create("editor", { grants: ["salary:read"], includes: ["viewer"], description: "Ours" });
  await globex.create("editor", { grants: ["post:delete"] });
  for (const own of [acme, globex]) await own.assign("bob", "editor");
  return { ...made, acme, globex, administration: administrationOf(made.roles) };
}

test("a tenant's role counts there alone, and is apart from every other of its name", async () => {
  const { roles, acme } = await withTenants();
  expect(await grantsOf(roles, "bob", inAcme)).toEqual(["post:read", "salary:read"]);
  expect(await grantsOf(roles, "bob", inGlobex)).toEqual(["post:delete"]);
  expect(await grantsOf(roles, "bob")).toEqual([]);
  expect(await grantsOf(roles, "ann", inAcme)).toEqual(["post:read", "post:write"]);
  expect([...(await roles.expand(["editor"]))].sort()).toEqual(["post:read", "post:write"]);
  expect(await roles.explain("bob", "post:read", inAcme)).toEqual({
    held: true,
    chain: ["editor", "viewer"],
    grant: "post:read",
    tenant: "acme",
    ownRole: true,
  });
  expect((await acme.listRoles()).items).toEqual([
    { name: "editor", description: "Ours", grants: ["salary:read"], includes: ["viewer"], createdAt: expect.any(Date) },
  ]);
  expect((await roles.listAssignments({ role: "editor" })).items).toMatchObject([{ subject: "ann" }]);
  expect((await roles.listAssignments({ role: "editor", ownRole: true })).items).toMatchObject([inAcme, inGlobex]);
  expect((await roles.listHistory({ role: "editor" })).items.map(({ tenant }) => tenant)).toEqual([null, null]);
});

test("code that expands the names of listed assignments never gets a shared role by a tenant's namesake", async () => {
  const { roles } = await seeded();
  await roles.ofTenant("acme").create("editor");
  await roles.ofTenant("acme").assign("bob", "editor");
  await roles.assign("bob", "viewer", { tenant: "acme" });
  const { items } = await roles.listAssignments({ subject: "bob", tenant: "acme" });
  expect([...(await roles.expand(items.map(({ role }) => role)))]).toEqual(["post:read"]);
  expect((await roles.listAssignments({ ownRole: true })).items).toMatchObject([{ role: "editor", ownRole: true }]);
});

test("a refusal names the mistake, and nothing of another tenant", async () => {
  const { roles, acme, globex } = await withTenants();
  await globex.create("secrets");
  await acme.create("auditor");
  for (const [attempt, code, message] of [
    [() => acme.assign("bob", "secret"), "UNKNOWN_ROLE", /^The tenant "acme" has no role "secret" of its own\.$/],
    [() => acme.assign("bob", "viewer"), "UNKNOWN_ROLE", /no role "viewer" of its own/],
    [() => acme.include("editor", "auditor"), "UNKNOWN_ROLE", /can include only shared roles/],
    [() => acme.create("x", { includes: ["secrets"] }), "UNKNOWN_ROLE", /no shared role "secrets"\.$/],
    [() => roles.include("editor", "auditor"), "UNKNOWN_ROLE", /unknown role "auditor"/],
    [() => roles.assign("bob", "auditor", inAcme), "UNKNOWN_ROLE", /no role "auditor"/],
    [() => acme.assign("bob", "editor", inGlobex), "INVALID_INPUT", /Unknown option "tenant"/],
    [() => acme.grant("editor", "post:raed"), "UNKNOWN_PERMISSION", /Did you mean "post:read"/],
    [() => acme.rename("auditor", "editor"), "INVALID_NAME", /cannot be merged/],
    [() => acme.create("\u0430uditor"), "INVALID_NAME", /looks the same/],
  ] as const) {
    await expect(attempt()).rejects.toMatchObject(refusal(code, expect.stringMatching(message)));
  }
  for (const tenant of [undefined, null, ""]) expect(() => roles.ofTenant(tenant)).toThrow("The tenant");
});

test("a tenant has at most 1,000 roles", async () => {
  const { sql, acme, globex } = await withTenants();
  await sql`insert into graphql_tenant_roles (tenant, name) select 'acme', 'r' || n from generate_series(1, 998) n`;
  expect(await acme.create("last")).toBe(true);
  await expect(acme.create("more")).rejects.toMatchObject(refusal("INVALID_INPUT", expect.stringContaining("1,000")));
  expect([await acme.create("last"), await globex.create("more")]).toEqual([false, true]);
  expect((await everyPage(acme.listRoles, { limit: 400 })).map(({ length }) => length)).toEqual([400, 400, 200]);
});

test("a tenant's changes reach every instance, and evict no other tenant", async () => {
  const { url, roles, acme, administration } = await withTenants();
  const stores = [roles, (await instance(url)).roles];
  for (const [change, expected] of [
    [() => acme.revoke("editor", "salary:read"), ["post:read"]],
    [() => administration.changes().assignMany(["bob", "cy"], "editor", inAcme), ["post:read", "post:write"]],
    [() => administration.changes().unassignMany(["bob", "cy"], "editor", inAcme), ["post:read"]],
    [() => acme.remove("editor"), []],
  ] as const) {
    for (const store of stores) for (const subject of ["ann", "bob"]) await store.authoritiesOf(subject, inAcme);
    await change();
    for (const store of stores) {
      await eventually(() => grantsOf(store, "bob", inAcme)).toEqual(expected);
      expect(isWarm(store.authoritiesOf("ann", inGlobex))).toBe(true);
    }
  }
  await acme.create("another");
  expect([isWarm(roles.authoritiesOf("bob", inGlobex)), isWarm(roles.authoritiesOf("bob"))]).toEqual([true, true]);
});

test("a look-up that began before a tenant's edit is not joined after it", async () => {
  const { sql, roles, acme } = await withTenants({ listen: false });
  let early, late;
  await sql.begin(async (tx) => {
    await tx`lock table graphql_role_assignments`;
    early = roles.authoritiesOf("bob", inGlobex);
    await acme.revoke("editor", "salary:read");
    late = roles.authoritiesOf("bob", inAcme);
    await eventually(() => lockWaiters(sql)).toBe(2);
  });
  expect([[...(await early)], [...(await late)]]).toEqual([["post:delete"], ["post:read"]]);
});

test("an edit in SQL applies within the bound", async () => {
  const leap = leapingClock();
  const { sql, roles } = await withTenants();
  await grantsOf(roles, "bob", inAcme);
  await sql`delete from graphql_tenant_role_grants`;
  leap(PATIENT.maxStalenessMs);
  expect(await grantsOf(roles, "bob", inAcme)).toEqual(["post:read"]);
});

test("subjects are one query each once most have a tenant's role, and the rare one is read again", async () => {
  const { roles, queries, administration } = await withTenants();
  const subjects = Array.from({ length: 20 }, (_, n) => `user-${n}`);
  await administration.tenantChanges("acme").assignMany(subjects, "editor");
  const counts = [];
  for (const subject of subjects) {
    queries.length = 0;
    expect(await grantsOf(roles, subject, inAcme)).toEqual(["post:read", "salary:read"]);
    counts.push(queries.length);
  }
  expect([counts[0], counts.at(-1)]).toEqual([2, 1]);
});

test("changes to shared roles and permissions reach tenants' roles, and those tenants' history", async () => {
  const { roles, acme, administration } = await withTenants();
  expect(await administration.readRoleUse("viewer", undefined)).toEqual({
    members: 0,
    indirectMembers: 2,
    includedBy: ["editor"],
    includedByTenantRoles: 1,
  });
  expect(await administration.readRoleUse("viewer", ["globex"])).toMatchObject({
    indirectMembers: 0,
    includedByTenantRoles: 0,
  });
  expect(await administration.readRoleUse("editor", ["acme"], "acme")).toMatchObject({ members: 1 });
  expect((await administration.explainHolders("post:read", ["acme"], {})).items).toMatchObject([
    { subject: "bob", ownRole: true, chain: ["editor", "viewer"], grant: "post:read" },
  ]);

  expect(await administration.changes().copyGrants("salary:read", "post:write")).toEqual([
    "editor (of the tenant acme)",
  ]);
  await roles.remove("viewer");
  await roles.create("viewer", { grants: ["*"] });
  expect(await grantsOf(roles, "bob", inAcme)).toEqual(["post:write", "salary:read"]);
  await acme.remove("editor", { actor: "eve" });
  expect((await roles.listHistory(inAcme)).items).toMatchObject([
    { action: "remove", ownRole: true, actor: "eve", details: { description: "Ours", assignments: 1 } },
    { action: "unassign", ownRole: true, actor: "eve", subject: "bob", details: null },
    { action: "exclude", ownRole: true, includedRole: "viewer", details: null },
    { action: "grant", ownRole: true, details: { previousName: "salary:read" } },
    { action: "assign", ownRole: true },
    { action: "create", ownRole: true, details: { grants: ["salary:read"] } },
  ]);
});

test("a bulk change is one entry for each tenant, which only that tenant can open", async () => {
  const { roles } = await seeded();
  const administration = administrationOf(roles);
  const until = new Date("2999-01-01");
  await administration.changes().assignMany(["a", "b", "c"], "viewer", { ...inAcme, until });
  await administration.changes().assignMany(["a", "d"], "viewer", inGlobex);
  await roles.assign("e", "viewer");
  await roles.remove("viewer");
  const entries = (await everyPage(administration.listChanges, { limit: 2, role: "viewer" })).flat();
  expect(entries.map(({ action, tenant, subject, count }) => [action, tenant, subject, count].join())).toEqual([
    ...["remove,,,1", "unassign,globex,,2", "unassign,acme,,3", "unassign,,e,1"],
    ...["assign,,e,1", "assign,globex,,2", "assign,acme,,3", "create,,,1"],
  ]);
  expect(entries[6].until).toEqual(until);
  for (const { id } of [entries[2], entries[6]]) {
    const pages = await everyPage((page) => administration.listBulkSubjects(id, ["acme"], page), { limit: 2 });
    expect(pages.flat().sort()).toEqual(["a", "b", "c"]);
    expect((await administration.listBulkSubjects(id, ["globex"], {})).items).toEqual([]);
  }
  expect((await administration.listChanges({ subject: "b" })).items).toMatchObject(
    Array(2).fill({ subject: "b", count: 1 }),
  );
});

test("assignments are found by the start of an id, which is plain text", async () => {
  const { roles, administration } = await withTenants();
  await roles.assign("b%", "viewer");
  const found = async (filter) => (await administration.listAssignments(filter)).items.map(({ subject }) => subject);
  expect(await found({ subjectPrefix: "bo", ...inAcme })).toEqual(["bob"]);
  expect([await found({ subjectPrefix: "b%" }), await found({ subjectPrefix: "B" })]).toEqual([["b%"], []]);
  expect(await found({ subjects: ["ann", "bob", "cy"] })).toEqual(["ann", "bob", "bob"]);
});
