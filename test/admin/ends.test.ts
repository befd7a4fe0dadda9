import { wildcards } from "graphql-granular-permissions";
import { expect, test } from "vitest";
import { usePostgres } from "../roles/support.js";
import { LATE, SOON } from "./model.js";
import { adminOn, call, dropNewTables, WRITE } from "./support.js";

const postgres = usePostgres();

/** "deputy" also holds everything, but only until SOON. */
async function start(options?) {
  const started = await adminOn((await postgres.migrated()).db, options);
  await started.roles.assign("deputy", "owner", { until: new Date(SOON) });
  return started;
}

const payroll = { subject: "ann", role: "payroll", global: true };

test("an end is set, replaced and removed, and shows in listings, explanations and the history", async () => {
  const root = (await start()).as("root");
  const ends = async (list) => (await root.read(`${list} { items { until } }`)).items.map(({ until }) => until);
  expect(await root.change("Assign", { ...payroll, until: "2100-01-01T02:00+02:00" })).toBe(true);
  expect(await ends('assignments(subject: "ann")')).toEqual([SOON]);
  expect(await ends('effectivePermissions(subject: "ann")')).toEqual([SOON]);
  expect(await root.change("Assign", { ...payroll, until: LATE })).toBe(true);
  expect(await root.change("Assign", payroll)).toBe(true);
  expect(await ends('history(subject: "ann")')).toEqual([null, LATE, SOON]);
  for (const until of ["2000-01-01T00:00Z", "2100-01-01T00:00", "2100-02-30", "", "tomorrow"]) {
    expect(await root.change("Assign", { ...payroll, until })).toBe("BAD_USER_INPUT");
  }
});

test("what is held for a time is assigned for no longer, and granted to no role", async () => {
  const deputy = (await start()).as("deputy");
  const { errors } = await deputy.run(`mutation { ${call("Assign", payroll)} }`);
  expect(errors[0].message).toBe(
    'You hold "salary:read" only for a time, and cannot hand it out for longer. Give the assignment an end no later than your own.',
  );
  expect(await deputy.change("Assign", { ...payroll, until: "2100-01-01T00:00:00.001Z" })).toBe(
    "FORBIDDEN salary:read",
  );
  expect(await deputy.change("Assign", { subject: "deputy", role: "owner", global: true })).toBe("FORBIDDEN *");
  expect(await deputy.change("Grant", { role: "deputy", permission: "salary:read" })).toBe("FORBIDDEN salary:read");
  expect(await deputy.change("RenameRole", { role: "payroll", name: "staff" })).toBe("FORBIDDEN salary:read");

  expect(await deputy.change("Assign", { ...payroll, until: SOON })).toBe(true);
  expect(await deputy.change("Unassign", payroll)).toBe(true);
  expect(await deputy.change("Assign", { ...payroll, role: "viewer" })).toBe(true);
});

test("an assignment's end also binds an administrator whose token repeats what it gives", async () => {
  const fromToken = () => wildcards(["*"]);
  const { as } = await start({ guard: { authorities: fromToken }, api: { recheck: fromToken } });
  expect(await as("deputy").change("Assign", payroll)).toBe("FORBIDDEN salary:read");
  expect(await as("deputy").change("Assign", { ...payroll, until: SOON })).toBe(true);
  expect(await as("stranger").change("Assign", payroll)).toBe(true);
});

test("an administrator whose assignment has ended changes nothing, whatever the cache says", async () => {
  const { as, db, roles } = await start();
  await roles.assign("stand-in", "owner", { until: new Date(SOON) });
  await roles.authoritiesOf("stand-in");
  await db.execute("update graphql_role_timed_assignments set until = now()");
  expect((await roles.authoritiesOf("stand-in")).has(WRITE)).toBe(true);
  expect(await as("stand-in").change("Revoke", { role: "viewer", permission: "post:read" })).toBe(`FORBIDDEN ${WRITE}`);
});

test("without the new tables the released API works, and the rest says what to do", async () => {
  const { db } = await postgres.migrated();
  await dropNewTables(db);
  const root = (await adminOn(db)).as("root");
  const cure = await root.read("migrationNeeded");
  expect(cure).toMatch(/migrat/);
  for (const source of [
    `mutation { ${call("Assign", { ...payroll, until: SOON })} }`,
    `mutation { ${call("CreateRole", { role: "mine", ofTenant: "acme" })} }`,
    '{ permissionAdmin { roles(ofTenant: "acme") { next } } }',
  ]) {
    expect((await root.run(source)).errors).toMatchObject([{ message: cure, extensions: { code: "BAD_USER_INPUT" } }]);
  }

  expect(await root.change("AssignMany", { subjects: ["ann", "bob"], role: "payroll", global: true })).toHaveLength(2);
  expect(await root.read("history(combined: true, limit: 1) { items { count } }")).toEqual({ items: [{ count: 2 }] });
  expect(await root.read('assignments(subjectPrefix: "an") { items { role until ownRole } }')).toEqual({
    items: [{ role: "payroll", until: null, ownRole: false }],
  });
  expect(await root.change("UnassignAll", { subject: "ann", allTenants: true })).toBe(1);
  expect(await root.change("RemoveRole", { role: "payroll" })).toBe(true);
});
