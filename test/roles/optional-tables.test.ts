import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { administrationOf } from "../../src/roles/administration.js";
import { warnings } from "../postgres/support.js";
import { grantsOf, instance, leapingClock, migrations, PATIENT, refusal, seeded } from "./support.js";

const OPTIONAL = `graphql_role_timed_assignments, graphql_tenant_roles, graphql_tenant_role_grants,
  graphql_tenant_role_inclusions, graphql_tenant_role_assignments`;
const until = new Date("2999-01-01");

async function expectReleasedToWork(roles) {
  const changes = [
    () => roles.create("clerk", { includes: ["viewer"] }),
    () => roles.grant("clerk", "salary:read"),
    () => roles.renamePermission("salary:read", "post:delete"),
    () => roles.assign("dee", "clerk"),
    () => roles.rename("clerk", "teller"),
  ];
  for (const change of changes) expect(await change()).toBe(true);
  expect(await grantsOf(roles, "dee")).toEqual(["post:delete", "post:read", "salary:read"]);
  expect((await roles.listHolders("salary:read")).items).toEqual([
    { subject: "dee", role: "teller", tenant: null, until: null },
  ]);
  expect((await roles.listAssignments({ subject: "dee" })).items).toHaveLength(1);
  expect(await administrationOf(roles).readRoleUse("teller", undefined)).toMatchObject({ members: 1 });
  expect([await roles.unassign("dee", "teller"), await roles.remove("teller")]).toEqual([true, true]);
}

async function expectRefusals(attempts, cure) {
  for (const attempt of attempts) {
    await expect(attempt()).rejects.toMatchObject(refusal("INVALID_INPUT", expect.stringMatching(cure)));
  }
}

const newChanges = (roles) => [
  () => roles.assign("ann", "editor", { until }),
  () => roles.ofTenant("acme").create("own"),
];

/** A store of a database user who has all rights but those that are revoked. */
async function withoutRights({ url, sql }, revoked) {
  const user = `user_${randomUUID().slice(0, 8)}`;
  await sql.unsafe(
    `create role ${user}; grant all on all tables in schema public to ${user}; revoke ${revoked} from ${user}`,
  );
  return { user, ...(await instance(url, {}, { connection: { role: user } })) };
}

test("unmigrated, all that was released works, the new calls give the cure, and the migration needs no restart", async () => {
  const leap = leapingClock();
  const { url, sql, roles } = await seeded();
  await sql.unsafe(`drop table ${OPTIONAL}`);
  expect(await grantsOf(roles, "ann")).toEqual(["post:read", "post:write"]);
  await expectReleasedToWork(roles);
  await expectRefusals(
    [...newChanges(roles), roles.ofTenant("acme").listRoles],
    /drizzle-kit migrate.*graphql-permissions migrate/,
  );
  expect(await administrationOf(roles).migrationProblem()).toContain("drizzle-kit migrate");
  expect(await roles.unassignAll("ann")).toBe(1);

  const idle = (await instance(url, { listen: false })).roles;
  expect(await grantsOf(idle, "ann")).toEqual([]);
  await sql.unsafe(readFileSync(`${migrations.migrationsFolder}/0003_ends_and_tenant_roles.sql`, "utf8"));
  for (const change of newChanges(roles)) expect(await change()).toBe(true);
  expect(await administrationOf(roles).migrationProblem()).toBeUndefined();
  leap(PATIENT.maxStalenessMs);
  expect(await grantsOf(idle, "ann")).toEqual(["post:read", "post:write"]);
});

test("a user who may not read the new tables is warned, sees nothing in them, and gains them by a GRANT", async () => {
  const warned = warnings();
  const owner = await seeded();
  for (const subject of ["bob", "cy"]) await owner.roles.assign(subject, "viewer", { until });
  const { user, roles } = await withoutRights(owner, `all on ${OPTIONAL}`);
  expect(warned).toEqual([expect.stringContaining("grant select, insert, update, delete on")]);
  await expectReleasedToWork(roles);
  await expectRefusals([...newChanges(roles), () => roles.unassignAll("bob")], /may not use\. Run: grant/);
  expect(await grantsOf(roles, "bob")).toEqual([]);

  const cure = (await administrationOf(roles).migrationProblem())!.split("Run: ")[1];
  await owner.sql.unsafe(cure.replaceAll("THE_USER", user));
  expect(await grantsOf(roles, "cy")).toEqual(["post:read"]);
  expect(await roles.unassignAll("bob")).toBe(1);
});

test("a user is warned once when a migration adds tables that it may not read", async () => {
  const warned = warnings();
  const owner = await seeded();
  await owner.sql.unsafe(`drop table ${OPTIONAL}`);
  const { roles } = await withoutRights(owner, "truncate on graphql_roles");
  expect(warned).toEqual([]);
  await owner.sql.unsafe(readFileSync(`${migrations.migrationsFolder}/0003_ends_and_tenant_roles.sql`, "utf8"));
  await expectReleasedToWork(roles);
  expect(warned).toEqual([expect.stringContaining("its unassign cannot remove them")]);
});

test.each(["viewer", "renamed"])("such a user's rename brings back nothing that it unassigned: %s", async (name) => {
  warnings();
  const owner = await seeded();
  for (const subject of ["bob", "cy"]) await owner.roles.assign(subject, "viewer", { until });
  await owner.roles.rename("viewer", name);
  const { roles } = await withoutRights(owner, `all on ${OPTIONAL}`);
  for (const change of [roles.assign, roles.unassign]) expect(await change("bob", name)).toBe(true);
  await roles.rename(name, "reader");
  expect((await owner.roles.listAssignments({ role: "reader" })).items).toMatchObject([{ subject: "cy" }]);
  expect(await grantsOf(owner.roles, "bob")).toEqual([]);
});

test("such a user's renamePermission refuses to leave a tenant's role behind", async () => {
  warnings();
  const owner = await seeded();
  const acme = owner.roles.ofTenant("acme");
  await acme.create("own", { grants: ["post:write", "*"] });
  await acme.grant("own", "post:read");
  const { roles } = await withoutRights(owner, `all on ${OPTIONAL}`);
  const before = await owner.roles.listRoles();
  const renamings = ["post:read", "post:write"].map((old) => () => roles.renamePermission(old, "post:delete"));
  await expectRefusals(renamings, /may not use\. Run: grant/);
  expect(await owner.roles.listRoles()).toEqual(before);
  await expectReleasedToWork(roles);
});

test("a user who may only read them never reports an assignment as gone that is not", async () => {
  const owner = await seeded();
  await owner.roles.assign("bob", "viewer", { until });
  const { roles } = await withoutRights(owner, `insert, update, delete on ${OPTIONAL}`);
  await expectReleasedToWork(roles);
  await expectRefusals([...newChanges(roles), () => roles.unassign("bob", "viewer")], /may not use/);
  expect(await grantsOf(roles, "bob")).toEqual(["post:read"]);
});

test("a user who only looks up needs no right to the history", async () => {
  warnings();
  const owner = await seeded();
  await owner.roles.assign("bob", "viewer", { until });
  const { roles, user } = await withoutRights(owner, "all on graphql_role_history");
  expect(await grantsOf(roles, "bob")).toEqual(["post:read"]);
  await owner.sql.unsafe(`revoke all on ${OPTIONAL} from ${user}`);
  expect(await grantsOf(roles, "ann")).toEqual(["post:read", "post:write"]);
  await owner.sql`drop table graphql_role_history`;
  expect(await grantsOf(owner.roles, "bob")).toEqual(["post:read"]);
});
