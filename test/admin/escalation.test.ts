import { wildcards } from "graphql-granular-permissions";
import { describe, expect, test } from "vitest";
import { lockWaiters } from "../catalog/support.js";
import { eventually, open, storeOn, usePostgres } from "../roles/support.js";
import { adminOn, call, everything, READ, WRITE } from "./support.js";

const postgres = usePostgres();
const start = async (options?) => adminOn((await postgres.migrated()).db, options);

describe("an administrator", () => {
  test("neither hands out nor takes away what they do not hold, however deeply it is included", async () => {
    const { roles, as } = await start();
    await roles.create("middle", { includes: ["payroll"] });
    await roles.create("outer", { includes: ["middle"] });
    await roles.create("top", { includes: ["outer"] });
    await roles.assign("ann", "outer");
    const before = await everything(roles);

    for (const [action, args] of [
      ["Grant", { role: "viewer", permission: "salary:read" }],
      ["Revoke", { role: "payroll", permission: "salary:read" }],
      ["CreateRole", { role: "mine", grants: ["post:read", "salary:read"] }],
      ["CreateRole", { role: "mine", includes: ["viewer", "outer"] }],
      ["RemoveRole", { role: "outer" }],
      ["Include", { role: "deputy", includedRole: "outer" }],
      ["Exclude", { role: "top", includedRole: "outer" }],
      ["Assign", { subject: "deputy", role: "outer", global: true }],
      ["Assign", { subject: "deputy", role: "outer", tenant: "acme" }],
      ["Unassign", { subject: "ann", role: "outer", global: true }],
    ]) {
      expect([action, await as("deputy").change(action, args)]).toEqual([action, "FORBIDDEN salary:read"]);
    }
    expect(await everything(roles)).toEqual(before);
  });

  test("hands out a wildcard only with a wildcard that covers it", async () => {
    const { roles, as } = await start();
    const grant = (permission) => as("deputy").change("Grant", { role: "viewer", permission });
    expect(await grant("post:*")).toBe("FORBIDDEN post:*");
    expect(await grant("post:read*")).toBe("FORBIDDEN post:read*");
    expect(await as("deputy").change("Assign", { subject: "x", role: "owner", global: true })).toBe("FORBIDDEN *");

    await roles.grant("deputy", "post:*");
    expect([await grant("post:*"), await grant("post:re*")]).toEqual([true, true]);
    expect([await grant("post*"), await grant("*")]).toEqual(["FORBIDDEN post*", "FORBIDDEN *"]);
  });

  test("is told what is missing, and the guard's audit hook hears of it", async () => {
    const denials: any[] = [];
    const { as } = await start({ guard: { onDenied: (denial) => denials.push(denial) } });
    const { errors } = await as("deputy").run(
      `mutation { ${call("Grant", { role: "viewer", permission: "post:*" })} }`,
    );
    expect(errors[0].message).toBe(
      'You cannot hand out what you do not hold: "post:*". To grant a wildcard, you must hold it or a broader one.',
    );
    expect(denials).toMatchObject([
      { coordinate: "Mutation.permissionAdminGrant", code: "FORBIDDEN", permissions: ["post:*"] },
    ]);
  });

  test("is held to what the guard was told, even if their roles give more", async () => {
    const { as } = await start({ guard: { authorities: () => [WRITE, "post:read"] } });
    expect(await as("root").change("Grant", { role: "payroll", permission: "post:read" })).toBe(true);
    expect(await as("root").change("Grant", { role: "payroll", permission: "post:write" })).toBe(
      "FORBIDDEN post:write",
    );
  });
});

describe("authorities that do not come from assignments", () => {
  const fromContext = ({ held }) => held;

  test("are refused, with the cure, until the server says how to recheck them", async () => {
    const { as } = await start({ guard: { authorities: fromContext } });
    const { errors } = await as("stranger", { held: [READ] }).run("{ permissionAdmin { actor } }");
    expect(errors[0].message).toContain('needs the "recheck" option');
  });

  test("hold a wildcard only through wildcards()", async () => {
    const { as } = await start({ guard: { authorities: fromContext }, api: { recheck: fromContext } });
    const grant = (held, permission) => as("stranger", { held }).change("Grant", { role: "viewer", permission });
    for (const held of [[WRITE, "*"], `${WRITE} *`, new Set([WRITE, "*"]), { has: () => true }]) {
      expect(await grant(held, "*")).toBe("FORBIDDEN *");
    }
    expect(await grant([WRITE, "*"], "salary:read")).toBe("FORBIDDEN salary:read");
    expect(await grant([WRITE, "salary:read"], "salary:read")).toBe(true);
    expect(await grant(wildcards(["*"]), "*")).toBe(true);
  });

  test("are rechecked against the stored roles that a token names", async () => {
    const { roles, as } = await start({
      guard: { authorities: ({ names }) => roles.expand(names) },
      api: { recheck: ({ names }, current) => current.expand(names) },
    });
    const args = { role: "deputy", permission: "post:write" };
    const { data } = await as("stranger", { names: ["deputy"] }).run(
      `mutation { revoke: ${call("Revoke", args)} regain: ${call("Grant", args)} }`,
    );
    expect(data).toEqual({ revoke: true, regain: null });
  });
});

describe("rights that were just revoked", () => {
  test("do not count later in the same operation", async () => {
    const { as } = await start();
    const args = { subject: "deputy", role: "deputy", global: true };
    const { data, errors } = await as("deputy").run(
      `mutation { leave: ${call("Unassign", args)} regain: ${call("Assign", args)} }`,
    );
    expect(data).toEqual({ leave: true, regain: null });
    expect(errors[0].extensions).toEqual({ code: "FORBIDDEN", permissions: [WRITE] });
  });

  test("do not count on an instance whose cache has not heard yet", async () => {
    const { db, url } = await postgres.migrated();
    const { roles, as } = await adminOn(db, { store: { listen: false } });
    await roles.authoritiesOf("deputy");
    await (await storeOn(open(url))).unassign("deputy", "deputy");

    expect((await roles.authoritiesOf("deputy")).has(WRITE)).toBe(true);
    const args = { subject: "deputy", role: "deputy", global: true };
    expect(await as("deputy").change("Assign", args)).toBe(`FORBIDDEN ${WRITE}`);
  });
});

test("an assignment that waits behind a grant is judged by the role as the grant left it", async () => {
  const { db, sql } = await postgres.migrated();
  const { as } = await adminOn(db);
  let assigning;
  await sql.begin(async (other) => {
    await other`select from graphql_role_state for update`;
    assigning = as("deputy").change("Assign", { subject: "friend", role: "viewer", global: true });
    await eventually(() => lockWaiters(sql)).toBe(1);
    await other`delete from graphql_role_inclusions where included_role = 'viewer'`;
    await other`insert into graphql_role_grants values ('deputy', 'post:read'), ('viewer', 'salary:read')`;
  });
  expect(await assigning).toBe("FORBIDDEN salary:read");
});
