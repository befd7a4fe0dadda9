import { describe, expect, test } from "vitest";
import { usePostgres } from "../roles/support.js";
import { adminOn, everything, READ, WRITE } from "./support.js";

const postgres = usePostgres();

async function start(options?) {
  const started = await adminOn((await postgres.migrated()).db, options);
  await started.roles.assign("ann", "viewer", { tenant: "acme" });
  await started.roles.assign("ann", "auditor", { tenant: "other" });
  await started.roles.assign("ann", "payroll");
  return { ...started, local: started.as("acme-admin", { tenant: "acme" }) };
}

describe("a tenant's administrator", () => {
  test("assigns and unassigns in their tenant, named or not, within what they hold", async () => {
    const { roles, local } = await start();
    expect(await local.change("Assign", { subject: "bob", role: "viewer" })).toBe(true);
    expect((await roles.listAssignments({ subject: "bob" })).items).toMatchObject([{ tenant: "acme" }]);
    expect(await local.change("Unassign", { subject: "bob", role: "viewer", tenant: "acme" })).toBe(true);
    expect(await local.change("Assign", { subject: "bob", role: "payroll" })).toBe("FORBIDDEN salary:read");
  });

  test("changes nothing else, even when they hold everything in their tenant", async () => {
    const { roles, local } = await start();
    await roles.assign("acme-admin", "owner", { tenant: "acme" });
    const before = await everything(roles);
    for (const [action, args] of [
      ["Assign", { subject: "bob", role: "viewer", global: true }],
      ["Assign", { subject: "bob", role: "viewer", tenant: "other" }],
      ["Assign", { subject: "bob", role: "viewer", tenant: "" }],
      ["Unassign", { subject: "ann", role: "payroll", global: true }],
      ["Unassign", { subject: "ann", role: "auditor", tenant: "other" }],
      ["Assign", { subject: "bob", role: "viewer", ofTenant: "other" }],
      ["UnassignAll", { subject: "ann", allTenants: true }],
      ["UnassignAll", { subject: "ann", tenant: "other" }],
      ["CreateRole", { role: "mine", ofTenant: "other" }],
      ["CreateRole", { role: "mine" }],
      ["RemoveRole", { role: "viewer" }],
      ["Grant", { role: "viewer", permission: "post:write" }],
      ["Revoke", { role: "viewer", permission: "post:read" }],
      ["Include", { role: "viewer", includedRole: "auditor" }],
      ["Exclude", { role: "deputy", includedRole: "viewer" }],
    ]) {
      expect([action, await local.change(action, args)]).toEqual([action, "FORBIDDEN"]);
    }
    expect(await local.change("Unassign", { subject: "ann", role: "payroll", tenant: null })).toBe(false);
    expect(await everything(roles)).toEqual(before);
  });

  test("reads their tenant's assignments and history alone", async () => {
    const { local, as } = await start();
    for (const list of ["assignments", "history"]) {
      const { next } = await as("root").read(`${list}(limit: 1) { next }`);
      for (const filter of ["limit: 9", "tenant: null", "global: false", 'subject: "ann"', `after: "${next}"`]) {
        const { items } = await local.read(`${list}(${filter}) { items { tenant } }`);
        expect(new Set(items.map(({ tenant }) => tenant))).toEqual(new Set(["acme"]));
      }
      for (const filter of ['tenant: "other"', 'tenant: ""', "global: true"]) {
        expect(await local.read(`${list}(${filter}) { next }`)).toBe("FORBIDDEN");
      }
    }
  });

  test("manages their tenant's own roles, and reads no other's", async () => {
    const { roles, local } = await start();
    const own = { role: "payroll", ofTenant: "acme" };
    expect(await local.change("CreateRole", { ...own, grants: ["post:write"], includes: ["viewer"] })).toBe(true);
    expect(await local.change("Grant", { ...own, permission: "salary:read" })).toBe("FORBIDDEN salary:read");
    expect(await local.change("Assign", { ...own, subject: "bob" })).toBe(true);
    expect([...(await roles.authoritiesOf("bob", { tenant: "acme" }))].sort()).toEqual(["post:read", "post:write"]);
    expect((await local.read('roles(ofTenant: "acme") { items { name tenant } }')).items).toEqual([
      { name: "payroll", tenant: "acme" },
    ]);
    expect(await local.read('roles(ofTenant: "other") { next }')).toBe("FORBIDDEN");
    expect(await local.read('roleUse(role: "payroll", ofTenant: "other") { members }')).toBe("FORBIDDEN");
  });

  test("learns nothing of other assignments from an explanation", async () => {
    const { local, as } = await start();
    const held = (args) => `effectivePermissions(subject: "ann" ${args}) { items { permission tenant } }`;
    const inAcme = { permission: "post:read", tenant: "acme" };
    const everywhere = { permission: "salary:read", tenant: null };
    expect((await as("root").read(held('tenant: "acme"'))).items).toEqual([inAcme, everywhere]);
    expect((await as("root").read(held(""))).items).toEqual([everywhere]);

    expect((await local.read(held(""))).items).toEqual([inAcme]);
    expect(await local.read(held('tenant: "other"'))).toBe("FORBIDDEN");
    expect(await local.read('explain(subject: "ann", permission: "salary:read") { chain }')).toBeNull();
    expect(await local.read(`explain(subject: "ann", permission: "${READ}", tenant: "other") { chain }`)).toBe(
      "FORBIDDEN",
    );
  });

  test("stays one if the server mistakes them for a global administrator", async () => {
    const { local } = await start({ api: { administrator: ({ actor }) => ({ actor, global: true }) } });
    expect(await local.read("actor")).toBe(`FORBIDDEN ${READ}`);
    expect(await local.change("Assign", { subject: "bob", role: "viewer", global: true })).toBe(`FORBIDDEN ${WRITE}`);
  });
});

test("nobody is a global administrator, or an actor, by omission", async () => {
  const { roles, as } = await start({ api: { administrator: async ({ answer }) => answer } });
  const before = await everything(roles);
  const actor = "root";
  for (const answer of [
    ...[undefined, null, true, actor],
    ...[undefined, null, "", NaN, ["acme"]].map((tenant) => ({ actor, tenant })),
    ...[false, "true", 1].map((global) => ({ actor, global })),
    { actor, global: true, tenant: "acme" },
    ...[undefined, null, "", 0.5].map((missing) => ({ actor: missing, global: true })),
  ]) {
    expect(await as(actor, { answer }).read("actor")).toBe("FORBIDDEN");
    expect(await as(actor, { answer }).change("CreateRole", { role: "mine" })).toBe("FORBIDDEN");
  }
  expect(await everything(roles)).toEqual(before);
});

test("an actor and a tenant may be integers", async () => {
  const { roles, as } = await start();
  await roles.assign("7", "auditor", { tenant: "12" });
  expect(await as(7, { tenant: 12n }).run("{ permissionAdmin { actor tenant } }")).toEqual({
    data: { permissionAdmin: { actor: "7", tenant: "12" } },
  });
});

test("a global administrator says where an assignment holds", async () => {
  const { as } = await start();
  const assign = (where) => as("root").change("Assign", { subject: "bob", role: "viewer", ...where });
  for (const where of [{}, { tenant: null }, { tenant: "" }, { global: false }, { tenant: "acme", global: true }]) {
    expect(await assign(where)).toBe("BAD_USER_INPUT");
  }
  expect([await assign({ tenant: "acme" }), await assign({ global: true })]).toEqual([true, true]);
  const tenants = async (filter) =>
    (await as("root").read(`assignments(subject: "bob" ${filter}) { items { tenant } }`)).items.map((a) => a.tenant);
  expect([await tenants(""), await tenants("global: true"), await tenants('tenant: "acme"')]).toEqual([
    [null, "acme"],
    [null],
    ["acme"],
  ]);
});

test("a tenant that the client forgot to set reaches neither a shared role nor all tenants", async () => {
  const { roles, as } = await start();
  const before = await everything(roles);
  const { errors } = await as("root").run(
    'mutation ($tenant: String) { permissionAdminGrant(role: "viewer", permission: "*", ofTenant: $tenant) }',
  );
  expect(errors[0].message).toContain('"ofTenant" has no value.');
  for (const [action, args] of [
    ["RemoveRole", { role: "viewer", ofTenant: null }],
    ["RemoveRole", { role: "viewer", ofTenant: "" }],
    ["Assign", { subject: "bob", role: "viewer", ofTenant: "acme", global: true }],
    ...[{}, { tenant: null }, { tenant: "" }, { allTenants: false }, { tenant: "acme", allTenants: true }].map(
      (where) => ["UnassignAll", { subject: "ann", ...where }],
    ),
  ]) {
    expect([args, await as("root").change(action, args)]).toEqual([args, "BAD_USER_INPUT"]);
  }
  expect(await everything(roles)).toEqual(before);
});

test("all of a subject's assignments are removed, as far as the administrator reaches, or none", async () => {
  const { as, local } = await start();
  const everywhere = { subject: "ann", allTenants: true };
  expect(await as("deputy").change("UnassignAll", everywhere)).toBe("FORBIDDEN salary:read");
  expect(await local.change("UnassignAll", { subject: "ann" })).toBe(1);
  expect(await as("root").change("UnassignAll", everywhere)).toBe(2);
  expect(await as("root").change("UnassignAll", everywhere)).toBe(0);
});
