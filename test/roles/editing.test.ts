import { syncPermissions } from "graphql-granular-permissions";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import { describe, expect, test } from "vitest";
import { declaring, lockWaiters } from "../catalog/support.js";
import { driverMatrix } from "../support/full-run.js";
import { DRIVERS, eventually, everyPage, open, storeOn, usePostgres } from "./support.js";

const postgres = usePostgres();

/** A store over the driver. `sql` is the test's own connection, and always one of `postgres`. */
async function start(driver) {
  const { sql, url } = await postgres.migrated();
  const db = open(url, { driver });
  await syncPermissions(declaring("post:read", "post:write", "article:read"), drizzleCatalog(db));
  const roles = await storeOn(db);
  await roles.create("viewer", { grants: ["post:read"] });
  await roles.create("editor", { description: "Edits", grants: ["post:write"], includes: ["viewer"] });
  await roles.create("chief", { includes: ["editor"] });
  await roles.assign("ann", "editor", { tenant: "acme" });
  await roles.assign("bob", "chief");
  return { roles, sql, url };
}

const latest = async (roles, filter = {}) => (await roles.listHistory(filter)).items[0];
const grantsByRole = async (roles) =>
  Object.fromEntries((await roles.listRoles()).items.map((each) => [each.name, each.grants]));

describe.each(driverMatrix(DRIVERS))("over %s", (driver) => {
  describe("rename", () => {
    test("keeps all that the role had, and every instance stops knowing the old name", async () => {
      const { roles, url } = await start(driver);
      const other = await storeOn(open(url, { driver }), { maxStalenessMs: 600_000 });
      await other.expand(["editor"]);
      const [[, stored], assignments] = [(await roles.listRoles()).items, (await roles.listAssignments()).items];

      expect(await roles.rename("editor", "author", { actor: "root" })).toBe(true);
      expect((await roles.listRoles()).items.slice(0, 2)).toEqual([
        { ...stored, name: "author" },
        expect.objectContaining({ includes: ["author"] }),
      ]);
      expect((await roles.listAssignments()).items).toEqual([{ ...assignments[0], role: "author" }, assignments[1]]);
      expect([...(await roles.authoritiesOf("bob"))].sort()).toEqual(["post:read", "post:write"]);
      await eventually(async () => [...(await other.expand(["editor"]))]).toEqual([]);
      for (const role of ["editor", "author"]) {
        expect(await latest(roles, { role })).toMatchObject({
          actor: "root",
          action: "rename",
          role: "author",
          details: { previousName: "editor" },
        });
      }
    });

    test("does not bring back what SQL is revoking at that moment", async () => {
      const { roles, sql } = await start(driver);
      let renamed;
      await sql.begin(async (other) => {
        await other`delete from graphql_role_assignments where subject = 'ann'`;
        await other`delete from graphql_role_grants where permission = 'post:write'`;
        await other`delete from graphql_role_inclusions where role = 'chief'`;
        renamed = roles.rename("editor", "author");
        await eventually(() => lockWaiters(sql)).toBe(1);
      });
      expect(await renamed).toBe(true);
      expect((await roles.listHolders("post:read")).items).toEqual([]);
      expect([...(await roles.expand(["author"]))]).toEqual(["post:read"]);
    });

    test("loses nothing that the application keeps about the role", async () => {
      const { roles, sql } = await start(driver);
      await sql.unsafe(`
      alter table graphql_role_assignments add reason text;
      update graphql_role_assignments set reason = 'hired';
      create table following (role text references graphql_roles on delete cascade on update cascade);
      create table fixed (role text references graphql_roles on delete cascade);
      insert into following values ('editor');
      insert into fixed values ('chief')`);
      await roles.rename("editor", "author");
      await expect(roles.rename("chief", "boss")).rejects.toMatchObject({
        code: "INVALID_INPUT",
        message: expect.stringContaining("ON UPDATE CASCADE"),
      });
      expect(await sql`table following union all table fixed`).toEqual([{ role: "author" }, { role: "chief" }]);
      expect(await sql`select role, reason from graphql_role_assignments order by role`).toEqual([
        { role: "author", reason: "hired" },
        { role: "chief", reason: "hired" },
      ]);
    });

    test("never merges two roles, and needs one that exists", async () => {
      const { roles } = await start(driver);
      const before = await roles.listHistory();
      await expect(roles.rename("editor", "viewer")).rejects.toThrow('There is a role "viewer" already');
      await expect(roles.rename("editr", "author")).rejects.toMatchObject({ code: "UNKNOWN_ROLE" });
      expect(await roles.rename("editor", "editor")).toBe(false);
      expect(await roles.listHistory()).toEqual(before);
    });
  });

  test("describe replaces or removes a description", async () => {
    const { roles } = await start(driver);
    expect([await roles.describe("editor", "Writes"), await roles.describe("editor", "Writes")]).toEqual([true, false]);
    expect(await latest(roles)).toMatchObject({
      action: "describe",
      role: "editor",
      details: { description: "Writes" },
    });
    await roles.describe("editor", null);
    expect((await roles.listRoles()).items.map(({ description }) => description)).toEqual([null, null, null]);
    await expect(roles.describe("editor", undefined as any)).rejects.toMatchObject({ code: "INVALID_INPUT" });
    await expect(roles.describe("editr", "x")).rejects.toMatchObject({ code: "UNKNOWN_ROLE" });
  });

  describe("a new name or description", () => {
    test("must be visible, unlike any other, and of a bounded length", async () => {
      const { roles } = await start(driver);
      for (const name of ["owner", "café", "Pay team", "مدیر"]) await roles.create(name);
      const invisible = [
        "\u200B",
        "\u3164",
        "\u2800",
        "\u0301",
        "own\u200Ber",
        "owner\u200D",
        "own\u200Cer",
        "\u202Erenwo",
        "owner\uFE0F",
        "ow\u00ADner",
        "owner\u{E0061}",
      ];
      const alike = ["\u043Ewner", "ｏｗｎｅｒ", "cafe\u0301", "Pay  team", "مد\u200Cیر"];
      for (const name of [...invisible, ...alike]) {
        await expect(roles.create(name), name).rejects.toMatchObject({ code: "INVALID_NAME" });
        await expect(roles.rename("chief", name), name).rejects.toMatchObject({ code: "INVALID_NAME" });
      }
      await expect(roles.create("own\u200Ber")).rejects.toThrow(
        '"own<U+200B>er" contains the invisible character U+200B',
      );
      await expect(roles.create("long", { description: "x".repeat(4001) })).rejects.toThrow(
        "longer than 4000 characters",
      );
      await expect(roles.describe("chief", "x".repeat(4001))).rejects.toThrow("longer than 4000 characters");
      expect(await roles.describe("chief", "😀".repeat(4000))).toBe(true);
    });

    test("may have the joiners of a script or an emoji", async () => {
      const { roles } = await start(driver);
      for (const name of [
        "برنامه\u200Cنویس",
        "ශ්\u200Dරී",
        "क्\u200Dष",
        "അവന്\u200D",
        "👩🏽\u200D💻 team",
        "❤\uFE0F",
        "葛\u{E0100}城",
        "Viewer",
        "редактор",
      ]) {
        expect(await roles.create(name), name).toBe(true);
      }
    });

    test("is not asked of a role that is stored already, which can be mended", async () => {
      const { roles, sql } = await start(driver);
      const [name, description] = ["own\u200Ber", "x".repeat(5000)];
      await sql`insert into graphql_roles (name, description) values (${name}, ${description})`;
      expect(await roles.create(name, { description })).toBe(false);
      await roles.grant(name, "post:read");
      await roles.assign("cy", name);
      await roles.rename(name, "owner");
      expect([...(await roles.authoritiesOf("cy"))]).toEqual(["post:read"]);
    });
  });

  test("renamePermission adds the new name wherever a role's own grants gave the old one", async () => {
    const { roles } = await start(driver);
    await roles.create("posts", { grants: ["post:*"] });
    await roles.create("owner", { grants: ["*"] });
    await roles.create("postal", { grants: ["post:read:*", "p_st*", "%*"] });
    const before = await grantsByRole(roles);
    await roles.authoritiesOf("bob");

    await expect(roles.renamePermission("post:read", "article:raed")).rejects.toMatchObject({
      code: "UNKNOWN_PERMISSION",
    });
    await expect(roles.renamePermission("post:read", "*")).rejects.toMatchObject({ code: "INVALID_NAME" });
    expect(await roles.renamePermission("post:read", "article:read", { actor: "deploy" })).toBe(true);
    expect(await roles.renamePermission("post:read", "article:read")).toBe(false);
    expect(await grantsByRole(roles)).toEqual({
      ...before,
      viewer: ["article:read", "post:read"],
      posts: ["article:read", "post:*"],
    });
    expect((await roles.authoritiesOf("bob")).has("article:read")).toBe(true);
    expect((await roles.listHistory({ actor: "deploy" })).items).toMatchObject(
      ["viewer", "posts"].map((role) => ({
        action: "grant",
        role,
        permission: "article:read",
        details: { previousName: "post:read" },
      })),
    );
  });

  test("listHolders pages the assignments that give a permission, in one tenant or in all", async () => {
    const { roles } = await start(driver);
    await roles.create("posts", { grants: ["post:*"] });
    await roles.create("other", { grants: ["article:*"] });
    for (const [subject, role, tenant] of [
      ["ann", "editor", "globex"],
      ["cy", "posts", "globex"],
      ["di", "other"],
      ["ed", "viewer"],
    ]) {
      await roles.assign(subject, role, { tenant });
    }
    const holders = async (permission, options = {}) =>
      (await everyPage((page) => roles.listHolders(permission, { ...options, ...page, limit: 2 })))
        .flat()
        .map(({ subject, role, tenant }) => [subject, role, tenant].join());
    expect(await holders("post:read")).toEqual([
      "bob,chief,",
      "ann,editor,acme",
      "ann,editor,globex",
      "cy,posts,globex",
      "ed,viewer,",
    ]);
    expect(await holders("post:write", { tenant: "acme" })).toEqual(["bob,chief,", "ann,editor,acme"]);
    expect(await holders("post:write", { tenant: null })).toEqual(["bob,chief,"]);
    expect(await holders("nothing")).toEqual([]);
    await expect(roles.listHolders("post:*")).rejects.toMatchObject({ code: "INVALID_NAME" });
  });

  test("the history is filtered by actor, permission and time", async () => {
    const { roles, sql } = await start(driver);
    await roles.grant("chief", "post:read", { actor: "root" });
    await sql`update graphql_role_history set at = '2030-01-01T00:00Z'::timestamptz + id * interval '1 day'`;
    const found = async (filter) =>
      (await roles.listHistory(filter)).items.map(({ action, role }) => `${action} ${role}`);
    expect(await found({ actor: "root" })).toEqual(["grant chief"]);
    expect(await found({ permission: "post:read" })).toEqual(["grant chief", "create viewer"]);
    expect(await found({ since: new Date("2030-01-03"), until: new Date("2030-01-05") })).toEqual([
      "create chief",
      "create editor",
    ]);
    for (const since of ["2030-01-03", new Date(NaN)])
      await expect(found({ since })).rejects.toMatchObject({ code: "INVALID_INPUT" });
  });
});
