import { syncPermissions } from "graphql-granular-permissions";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import { describe, expect, it, onTestFinished } from "vitest";
import { isFullRun } from "../support/full-run.js";
import { declaring } from "../catalog/support.js";
import { storeOn, usePostgres } from "../roles/support.js";
import { cli, installPackage } from "./support.js";

const postgres = usePostgres();

async function setUp() {
  const { db, sql, url } = await postgres.migrated();
  const roles = await storeOn(db);
  const holders = async (permission) =>
    (await roles.listHolders(permission)).items.map(({ subject, role }) => `${subject} ${role}`);
  return { db, sql, roles, holders, run: (args) => cli(args, { DATABASE_URL: url }) };
}

describe("make-admin", () => {
  it("makes the first administrator once, and restores them after an unassignment", async () => {
    const { run, roles, holders } = await setUp();
    const first = await run("make-admin ann");
    const [role] = /administrator-[0-9a-f]{12}/.exec(first.out) ?? [""];
    expect(first).toEqual({
      status: 0,
      out: `Created the role "${role}" with "*".\nAssigned "${role}" to "ann".\n"ann" now holds every permission, in every tenant.\n`,
      err: "",
    });
    expect((await run("make-admin ann")).out).toBe('"ann" already holds every permission, in every tenant.\n');
    await roles.unassign("ann", role);
    expect(JSON.parse((await run("make-admin ann --actor ops --json")).out)).toEqual({
      changes: [{ action: "assign", role }],
    });
    expect(await holders("anything")).toEqual([`ann ${role}`]);
    expect((await roles.listHistory()).items.map(({ actor }) => actor)).toEqual([
      "ops",
      null,
      "command line",
      "command line",
    ]);
  });

  it("gives nothing to the other holders of a role that happens to be called owner", async () => {
    const { run, roles, holders } = await setUp();
    await roles.create("owner");
    await roles.assign("shopkeeper", "owner", { tenant: "acme" });
    expect(await run("make-admin ann --role owner")).toMatchObject({
      status: 2,
      err: expect.stringContaining("other holders"),
    });
    expect(await holders("anything")).toEqual([]);

    await roles.create("staff");
    expect((await run("make-admin ann --role staff")).out).toContain('Granted "*" to "staff".');
    expect(await holders("anything")).toEqual(["ann staff"]);
  });

  it("never gives * to a name that a token could carry already, not even one that it made earlier", async () => {
    const { run, roles, holders } = await setUp();
    const made = async () => JSON.parse((await run("make-admin ann --json")).out).changes[0].role;
    const first = await made();
    await roles.revoke(first, "*");
    const second = await made();
    expect(second).not.toBe(first);
    expect(await holders("anything")).toEqual([`ann ${second}`]);
    expect((await roles.listRoles()).items.map(({ name }) => name).sort()).toEqual([first, second].sort());
  });

  it("refuses an id with a stray space or none at all, and works in another schema", async () => {
    const { run, sql } = await setUp();
    for (const subject of ["ann\r", ""]) expect((await run(["make-admin", subject])).status).toBe(2);
    await sql`alter schema public rename to auth`;
    expect((await run("make-admin ann --db-schema auth")).status).toBe(0);
    expect(await sql`select subject from auth.graphql_role_assignments`).toEqual([{ subject: "ann" }]);
  });
});

it("rename-permission keeps the grants once the new name is in the catalog, and is harmless to repeat", async () => {
  const { db, run, roles } = await setUp();
  await syncPermissions(declaring("post:read"), drizzleCatalog(db));
  await roles.create("viewer", { grants: ["post:read"] });
  await roles.create("editor", { grants: ["post:*"] });
  const rename = "rename-permission post:read article:read";
  expect(await run(rename)).toMatchObject({ status: 2, err: expect.stringContaining('no permission "article:read"') });

  await syncPermissions(declaring("article:read"), drizzleCatalog(db));
  expect((await run(rename)).out).toBe('Granted "article:read" to "editor".\nGranted "article:read" to "viewer".\n');
  expect(await run(`${rename} --json`)).toMatchObject({ status: 0, out: '{\n  "granted": []\n}\n' });
  expect((await roles.listRoles()).items.map(({ grants }) => grants)).toEqual([
    ["article:read", "post:*"],
    ["article:read", "post:read"],
  ]);
});

it("rename-permission refuses a misspelt old name, which only wildcards would match", async () => {
  const { db, run, roles } = await setUp();
  await syncPermissions(declaring("post:read", "article:read"), drizzleCatalog(db));
  await roles.create("viewer", { grants: ["post:read"] });
  await roles.create("editor", { grants: ["post:*"] });
  const before = await roles.listRoles();
  expect(await run("rename-permission post:raed article:read")).toMatchObject({
    status: 2,
    err: expect.stringMatching(/Did you mean "post:read"\?.*--force/),
  });
  expect(await roles.listRoles()).toEqual(before);
  expect((await run("rename-permission post:deleted article:read --force")).out).toBe(
    'Granted "article:read" to "editor".\n',
  );
});

it.runIf(isFullRun)("the commands work over pg in a project that has neither postgres nor Drizzle", async () => {
  const { url, sql } = await postgres.migrated();
  const project = installPackage(["pg"]);
  onTestFinished(project.remove);
  const files = { "s.graphql": `type Query { pay: Int @permission(name: "pay:read") }` };
  for (const args of ["sync s.graphql", "make-admin ann"]) {
    expect(await project.spawn(args, files, { DATABASE_URL: url, NODE_PATH: "" })).toMatchObject({
      status: 0,
      err: "",
    });
  }
  expect(await sql`select name from graphql_permissions`).toEqual([{ name: "pay:read" }]);
  expect(await sql`select subject from graphql_role_assignments`).toEqual([{ subject: "ann" }]);
});
