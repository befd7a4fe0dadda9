import { buildSchema, graphql } from "graphql";
import { memoryCatalog, permissionTypeDefs, protectSchema, syncPermissions } from "graphql-granular-permissions";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import * as tables from "graphql-granular-permissions/tables/roles";
import postgres from "postgres";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { administrationOf } from "../../src/roles/administration.js";
import { declaring } from "../catalog/support.js";
import { driverMatrix } from "../support/full-run.js";
import { usePglite } from "../support/pglite.js";
import { eventually, everyPage, grantsOf, holds, open, refusal } from "./support.js";
import { seed, storeOn, usePostgres } from "./support.js";

const server = usePostgres();
let url;

async function connect(options?) {
  url ??= (await server.migrated()).url;
  return open(url, options);
}

const databases = {
  postgres: connect,
  pg: () => connect({ driver: "pg" }),
  "one unprepared, transforming connection": () =>
    connect({ max: 1, prepare: false, fetch_types: false, transform: postgres.pascal }),
  PGlite: usePglite(),
};

describe.each(driverMatrix(Object.keys(databases)))("on %s", (kind) => {
  let db, roles;
  beforeEach(async () => {
    db = await databases[kind]();
    await db.execute("truncate graphql_permissions, graphql_roles, graphql_role_history, graphql_role_state cascade");
    roles = await storeOn(db);
    await seed(db, roles);
  });
  const history = async (filter?) => (await roles.listHistory(filter)).items;

  test("each change is in force at once, is recorded once, and is harmless to repeat", async () => {
    const steps = [
      ["create", ["hr", { grants: ["salary:read"] }], ["post:read", "post:write"]],
      ["include", ["viewer", "hr"], ["post:read", "post:write", "salary:read"]],
      ["exclude", ["viewer", "hr"], ["post:read", "post:write"]],
      ["grant", ["viewer", "post:*"], ["post:*", "post:read", "post:write"]],
      ["revoke", ["viewer", "post:*"], ["post:read", "post:write"]],
      ["assign", ["ann", "hr"], ["post:read", "post:write", "salary:read"]],
      ["unassign", ["ann", "hr"], ["post:read", "post:write"]],
      ["remove", ["hr"], ["post:read", "post:write"]],
    ] as const;
    for (const [action, args, held] of steps) {
      expect(await roles[action](...args)).toBe(true);
      expect(await grantsOf(roles, "ann")).toEqual(held);
      expect(await roles[action](...args)).toBe(false);
    }
    const actions = (await history()).map(({ action }) => action);
    expect(actions.reverse().slice(3)).toEqual(steps.map(([action]) => action));
  });

  test("creating a role again does not bring back what was revoked since", async () => {
    await roles.revoke("viewer", "post:read");
    expect(await roles.create("viewer", { grants: ["post:read"] })).toBe(false);
    expect(await holds(roles, "ann", "post:read")).toBe(false);
  });

  test("a role made under a removed role's name inherits nothing, and the history says what went", async () => {
    await roles.assign("bob", "viewer", { tenant: "acme" });
    await roles.authoritiesOf("ann");
    await roles.remove("viewer");
    expect(await grantsOf(roles, "ann")).toEqual(["post:write"]);
    expect((await history())[0].details).toEqual({
      description: null,
      grants: ["post:read"],
      includes: [],
      includedBy: ["editor"],
      assignments: 1,
    });
    await roles.create("viewer", { grants: ["*"] });
    expect(await grantsOf(roles, "ann")).toEqual(["post:write"]);
    expect(await grantsOf(roles, "bob", { tenant: "acme" })).toEqual([]);
  });

  test("a removal is in the history of every subject, tenant and role that loses by it", async () => {
    await roles.assign("bob", "viewer", { tenant: "acme" });
    await roles.assign("cy", "viewer");
    await roles.remove("viewer", { actor: "root" });
    const lost = { action: "unassign", role: "viewer", actor: "root" };
    expect(await history({ tenant: "acme" })).toMatchObject([{ ...lost, subject: "bob" }, { action: "assign" }]);
    expect(await history({ subject: "cy" })).toMatchObject([{ ...lost, tenant: null }, { action: "assign" }]);
    expect((await history({ role: "editor" }))[0]).toMatchObject({ action: "exclude", includedRole: "viewer" });
  });

  test("taking anything from a role that is gone finds nothing to do", async () => {
    await roles.remove("editor");
    const before = await history();
    expect(await roles.unassign("ann", "editor")).toBe(false);
    expect(await roles.revoke("editor", "post:write")).toBe(false);
    expect(await roles.exclude("editor", "viewer")).toBe(false);
    expect(await history()).toEqual(before);
  });

  test("each listed assignment can be passed to unassign", async () => {
    await roles.assign("ann", "editor", { tenant: "acme" });
    for (const { subject, role, tenant } of (await roles.listAssignments()).items) {
      expect(await roles.unassign(subject, role, { tenant })).toBe(true);
    }
    expect((await roles.listAssignments()).items).toEqual([]);
  });

  test("calls in a transaction that holds the only connection fail, and are not made later", async () => {
    if (kind === "postgres" || kind === "pg") db = await connect({ driver: kind, max: 1 });
    const impatient = await storeOn(db, { timeoutMs: 100 });
    const calls = () => [impatient.assign("bob", "editor"), impatient.listRoles(), impatient.authoritiesOf("bob")];
    const failures = await db.transaction(() => Promise.allSettled(calls()));
    for (const { reason } of failures) expect(reason.message).toContain("inside db.transaction(), move it out");
    expect(await impatient.assign("cy", "editor")).toBe(true);
    expect(await history({ subject: "bob" })).toEqual([]);
  });

  test("renaming, describing and finding holders keep any text as it is", async () => {
    const odd = `{a,"b"} \\ 'c' NULL`;
    await roles.assign(odd, "editor", { tenant: odd });
    await roles.rename("editor", odd);
    await roles.describe(odd, odd);
    await roles.renamePermission("post:write", "post:delete");
    expect((await roles.listHolders("post:delete", { tenant: odd })).items).toEqual(
      expect.arrayContaining([{ subject: odd, role: odd, tenant: odd, until: null }]),
    );
    expect(await history({ role: odd, since: new Date(0) })).toMatchObject([
      { action: "grant", details: { previousName: "post:write" } },
      { action: "describe", details: { description: odd } },
      { action: "rename", details: { previousName: "editor" } },
    ]);
    expect(await history({ permission: "post:write" })).toHaveLength(2);
  });

  test("a tenant's assignment holds there alone, and one without a tenant holds everywhere", async () => {
    await roles.assign("bob", "viewer");
    await roles.assign("bob", "editor", { tenant: "acme" });
    expect(await grantsOf(roles, "bob", { tenant: "acme" })).toEqual(["post:read", "post:write"]);
    for (const tenant of ["globex", "Acme", undefined, null]) {
      expect(await grantsOf(roles, "bob", { tenant })).toEqual(["post:read"]);
    }
    expect(await roles.unassign("bob", "editor")).toBe(false);
    expect(await roles.unassign("bob", "viewer", { tenant: "acme" })).toBe(false);
  });

  test("ids and role names are opaque text", async () => {
    const ids = ["a", "a:b", "b", " a", "é", "e\u0301", "\ufffd", "__proto__", "null", "'; --", '{"a",b}\\', "😀", "1"];
    ids.push("\ufeff", "\ufeffa");
    await roles.create("__proto__", { grants: ["salary:read"], description: "<b>'$1\\" });
    for (const id of ids) await roles.assign(id, "__proto__", { tenant: id });
    for (const subject of ids) {
      const answers = await Promise.all(ids.map((tenant) => holds(roles, subject, "salary:read", { tenant })));
      expect(answers).toEqual(ids.map((tenant) => tenant === subject));
    }
  });

  test("the longest ids and role name fit, however badly they compress", async () => {
    const text = (length, step) =>
      String.fromCodePoint(...Array.from({ length }, (_, n) => 0x20000 + ((n * n * step) % 40_000)));
    const [subject, tenant, role] = [text(192, 7919), text(192, 104_729), text(200, 613)];
    await roles.create(role, { grants: ["*"] });
    await roles.assign(subject, role, { tenant });
    expect(await holds(roles, subject, "x", { tenant })).toBe(true);
  });

  test("an id that cannot be stored as it is is refused, in changes and in look-ups", async () => {
    for (const id of ["", "a\0", "\ud800", "x".repeat(769), 1.5, NaN, 2 ** 53, true, {}]) {
      for (const attempt of [
        () => roles.assign(id, "viewer"),
        () => roles.assign("bob", "viewer", { tenant: id }),
        () => roles.assign("bob", "viewer", { actor: id }),
        () => roles.authoritiesOf(id),
        () => roles.authoritiesOf("ann", { tenant: id }),
        () => roles.listAssignments({ tenant: id }),
      ]) {
        await expect(attempt()).rejects.toMatchObject(refusal("INVALID_INPUT"));
      }
    }
  });

  test("no slip in the options makes a global assignment", async () => {
    await expect(roles.assign("bob", "editor", { tenantId: "acme" })).rejects.toThrow('Did you mean "tenant"?');
    for (const options of ["acme", null, ["acme"], { tenant: null }, new Map(), Promise.resolve({ tenant: "a" })]) {
      await expect(roles.assign("bob", "editor", options)).rejects.toMatchObject(refusal("INVALID_INPUT"));
    }
    await expect(roles.grant("viewer", "*", { tenant: "acme" })).rejects.toThrow('Unknown option "tenant"');
    expect(await history()).toHaveLength(3);
  });

  test("a refusal names the mistake and leaves no trace", async () => {
    const before = await roles.listRoles();
    for (const [attempt, code, message] of [
      [() => roles.grant("viewer", "post:raed"), "UNKNOWN_PERMISSION", 'Did you mean "post:read"?'],
      [() => roles.create("x", { grants: ["post:read", "nope"] }), "UNKNOWN_PERMISSION", 'no permission "nope"'],
      [() => roles.assign("bob", "editr"), "UNKNOWN_ROLE", 'There is no role "editr". Did you mean "editor"?'],
      [() => roles.grant("editr", "*"), "UNKNOWN_ROLE", 'Did you mean "editor"?'],
      [() => roles.create("x", { includes: ["viewr"] }), "UNKNOWN_ROLE", 'Did you mean "viewer"?'],
      [() => roles.include("viewer", "editor"), "ROLE_CYCLE", '"viewer" → "editor" → "viewer"'],
      [() => roles.create("x", { includes: ["x"] }), "ROLE_CYCLE", '"x" → "x"'],
      [() => roles.grant("viewer", "*:read"), "INVALID_NAME", "not at its end"],
      [() => roles.create("a\0"), "INVALID_NAME", "control character"],
      [() => roles.create("x", { description: "\0" }), "INVALID_INPUT", "NUL"],
    ] as const) {
      await expect(attempt()).rejects.toMatchObject(refusal(code, expect.stringContaining(message)));
    }
    expect(await roles.listRoles()).toEqual(before);
    expect(await history()).toHaveLength(3);
  });

  test("a change whose history row cannot be written is undone, and fails as a fault", async () => {
    await db.execute("alter table graphql_role_history add constraint broken check (actor <> 'x')");
    await expect(roles.assign("bob", "editor", { actor: "x" })).rejects.toMatchObject({ code: "23514" });
    await db.execute("alter table graphql_role_history drop constraint broken");
    expect(await grantsOf(roles, "bob")).toEqual([]);
  });

  test.each(["retire", "delete", "keep"])("grants survive a deploy and its rollback with stale: %s", async (stale) => {
    const deploy = (...names) => syncPermissions(declaring(...names), drizzleCatalog(db), { stale } as any);
    await deploy("post:read", "post:write");
    await deploy("article:read");
    await roles.grant("viewer", "article:read");
    expect(await roles.grant("viewer", "post:read")).toBe(false);
    await deploy("post:read");
    expect(await grantsOf(await storeOn(db), "ann")).toEqual(["article:read", "post:read", "post:write"]);
    expect(await roles.revoke("editor", "post:write")).toBe(true);
  });

  test("a retired name can be granted, for the release that is still running", async () => {
    await db.execute("update graphql_permissions set retired_at = now()");
    expect(await roles.grant("viewer", "salary:read")).toBe(true);
  });

  test("grants are checked against the user's own catalog if there is one", async () => {
    const catalog = memoryCatalog();
    await syncPermissions(declaring("own:read"), catalog);
    const own = await storeOn(db, { catalog });
    expect(await own.grant("viewer", "own:read")).toBe(true);
    await expect(own.grant("viewer", "salary:read")).rejects.toMatchObject(refusal("UNKNOWN_PERMISSION"));
    expect(await (await storeOn(db, { catalog: drizzleCatalog(db) })).grant("viewer", "salary:read")).toBe(true);
  });

  test("explain gives a shortest chain, the grant and the assignment's tenant", async () => {
    await roles.create("owner", { grants: ["*", "post:*"], includes: ["editor"] });
    await roles.assign("ann", "owner", { tenant: "acme" });
    expect(await roles.explain("ann", "post:read")).toEqual({
      held: true,
      chain: ["editor", "viewer"],
      grant: "post:read",
      tenant: null,
    });
    expect(await roles.explain("ann", "post:read", { tenant: "acme" })).toEqual({
      held: true,
      chain: ["owner"],
      grant: "post:*",
      tenant: "acme",
    });
    expect(await roles.explain("ann", "post:delete", { tenant: "globex" })).toEqual({ held: false });
  });

  test("expand maps a token's role names, and an anonymous caller stays anonymous", async () => {
    expect([...(await roles.expand(["editor", "constructor", "a\0"]))].sort()).toEqual(["post:read", "post:write"]);
    await roles.revoke("editor", "post:write");
    expect([...(await roles.expand(["editor"]))]).toEqual(["post:read"]);
    expect([roles.expand(undefined), roles.authoritiesOf(null)]).toEqual([undefined, undefined]);
  });

  test("a grant opens a guarded field without a restart", async () => {
    const schema = protectSchema(
      buildSchema(`${permissionTypeDefs} type Query { salary: Int @permission(name: "salary:read") }`),
      { authorities: ({ user }: any) => roles.authoritiesOf(user) },
    );
    const ask = async (user) => {
      const result = await graphql({ schema, source: "{ salary }", rootValue: { salary: 1 }, contextValue: { user } });
      return result.errors?.[0].extensions.code ?? result.data!.salary;
    };
    expect([await ask(undefined), await ask("ann")]).toEqual(["UNAUTHENTICATED", "FORBIDDEN"]);
    await roles.grant("viewer", "salary:*");
    expect([await ask("ann"), await ask("ann"), await ask("bob")]).toEqual([1, 1, "FORBIDDEN"]);
  });

  test("another store on the database hears of a change, also after a third has closed", async () => {
    const other = await storeOn(db);
    await (await storeOn(db)).close();
    expect(await holds(other, "ann", "post:read")).toBe(true);
    await roles.revoke("viewer", "post:read");
    await eventually(() => holds(other, "ann", "post:read")).toBe(false);
    await roles.unassign("ann", "editor");
    await eventually(() => grantsOf(other, "ann")).toEqual([]);
  });

  test("roles, assignments and permissions are listed in pages", async () => {
    await roles.create("all", { description: "Everything", grants: ["post:*"], includes: ["viewer"] });
    for (const tenant of ["acme", "globex"]) await roles.assign("ann", "all", { tenant });
    await roles.assign("bob", "all");
    const rolePages = await everyPage(roles.listRoles, { limit: 2 });
    expect(rolePages.map((page) => page.map(({ name }) => name))).toEqual([["all", "editor"], ["viewer"]]);
    expect(rolePages[0][0]).toEqual({
      name: "all",
      description: "Everything",
      grants: ["post:*"],
      includes: ["viewer"],
      createdAt: expect.any(Date),
    });

    const listed = async (filter) =>
      (await everyPage(roles.listAssignments, { limit: 1, ...filter })).flat().map((a) => `${a.subject}@${a.tenant}`);
    expect(await listed({})).toEqual(["ann@null", "ann@acme", "ann@globex", "bob@null"]);
    expect(await listed({ tenant: "acme" })).toEqual(["ann@acme"]);
    expect(await listed({ tenant: null })).toEqual(["ann@null", "bob@null"]);
    expect(await listed({ role: "all", subject: "ann" })).toEqual(["ann@acme", "ann@globex"]);

    const permissions = (options) => roles.listPermissions("ann", options);
    expect(await everyPage(permissions)).toEqual([["post:read", "post:write"]]);
    expect(await everyPage(permissions, { tenant: "acme", limit: 2 })).toEqual([
      ["post:delete", "post:read"],
      ["post:write"],
    ]);
  });

  test("the history says who did what and when, newest first", async () => {
    for (let n = 0; n < 9; n++) await roles.assign(`user-${n}`, "viewer", { tenant: "acme", actor: "root" });
    const entries = (await everyPage(roles.listHistory, { tenant: "acme", limit: 2 })).flat();
    expect(entries.map(({ subject }) => subject.at(-1)).join("")).toBe("876543210");
    const rows = await db.select().from(tables.graphqlRoleHistory);
    expect(entries[0]).toEqual({
      id: expect.stringMatching(/^\d+$/),
      at: rows.find(({ subject }) => subject === "user-8").at,
      actor: "root",
      action: "assign",
      role: "viewer",
      permission: null,
      includedRole: null,
      subject: "user-8",
      tenant: "acme",
      details: null,
    });
    expect(await history({ tenant: null })).toHaveLength(3);
  });

  test("a limit or a cursor that no page gave is refused", async () => {
    const { next } = await roles.listRoles({ limit: 1 });
    for (const options of [{ limit: 0 }, { limit: 1001 }, { limit: "1" }, { after: "x" }, { after: next }]) {
      await expect(roles.listHistory(options)).rejects.toMatchObject(refusal("INVALID_INPUT"));
    }
  });

  test("an approval sees which grants each change affects, and can refuse it", async () => {
    const approve = vi.fn(async ({ change, affectedGrants, authoritiesOf }) => {
      const held = await authoritiesOf(change.actor);
      const beyond = affectedGrants.filter((grant) => !held.covers(grant));
      if (beyond.length > 0) throw new Error(`beyond: ${beyond.sort().join(" ")}`);
    });
    await roles.create("hr", { grants: ["salary:*"] });
    await roles.create("boss", { includes: ["hr", "editor"] });
    const asAnn = administrationOf(roles).changes(approve);
    const actor = "ann";
    expect(await asAnn.assign("bob", "editor", { actor })).toBe(true);
    await expect(asAnn.grant("viewer", "post:*", { actor })).rejects.toThrow("beyond: post:*");
    await expect(asAnn.assign("bob", "boss", { actor })).rejects.toThrow("beyond: salary:*");
    await expect(asAnn.include("viewer", "hr", { actor })).rejects.toThrow("beyond: salary:*");
    await expect(asAnn.create("x", { grants: ["*"], includes: ["boss"], actor })).rejects.toThrow("beyond: * salary:*");
    expect(await grantsOf(roles, "bob")).toEqual(["post:read", "post:write"]);
    expect(() => administrationOf({} as any).changes(approve)).toThrow("what openRoles resolves to");
  });

  test("a closed store answers nothing, and leaves the client open", async () => {
    await roles.authoritiesOf("ann");
    await Promise.all([roles.close(), roles.close()]);
    for (const attempt of [roles.authoritiesOf("ann"), roles.expand([]), roles.create("x"), roles.listRoles()]) {
      await expect(attempt).rejects.toThrow("The role store is closed.");
    }
    expect(await db.select().from(tables.graphqlRoles)).toHaveLength(2);
  });
});
