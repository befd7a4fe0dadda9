import { expect, test } from "vitest";
import { administrationOf } from "../../src/roles/administration.js";
import { goTo, membersOf, photograph, press, see, tableOf, useConsole } from "./support.js";

const start = useConsole();
const ANY = expect.any(String);
const END = new Date("2100-01-01T00:00Z");

const assignmentsOf = (roles, subject) =>
  expect.poll(async () =>
    (await administrationOf(roles).listAssignments({ subject })).items.map(({ role, tenant, until, ownRole }) =>
      [ownRole && "own", role, tenant, until?.toISOString()].filter(Boolean).join(" "),
    ),
  );

async function fillIn(page, values) {
  for (const [label, value] of Object.entries<string>(values)) {
    const control = page.getByLabel(label, { exact: true });
    await (label === "Role" ? control.selectOption({ label: value }) : control.fill(value));
  }
}

test("a look-up shows what someone holds in every tenant, and one action removes it all", async () => {
  const { roles, open } = await start();
  await roles.assign("ann", "owner", { tenant: "acme" });
  await roles.assign("ann", "payroll", { tenant: "globex", until: END });
  await roles.ofTenant("globex").create("viewer", { grants: ["post:write"] });
  await roles.ofTenant("globex").assign("ann", "viewer");
  await roles.assign("anna", "viewer");
  const all = ["owner acme", `payroll globex ${END.toISOString()}`, "own viewer globex"];

  const local = await open({ actor: "acme-admin", tenant: "acme" }, "#look-up?subject=ann");
  await see(local, "ann has 1 assignment");
  expect(await local.getByRole("main").textContent()).not.toMatch(/globex|anna/);

  const page = await open({ actor: "root" }, "#look-up?subject=an");
  await page.getByRole("link", { name: "ann", exact: true }).click();
  await see(page, "ann has 3 assignments");
  await see(page, "ann holds 5 permissions");
  await tableOf(page).toContainEqual(["salary:read", "owner", "Wildcard *", "acme"]);
  await tableOf(page).toContainEqual(["post:write", "viewer", "By name", "globexOwn role"]);
  await tableOf(page).toContainEqual(["salary:read", "payroll", "By name", "globex"]);
  await see(page.getByRole("region", { name: "Assigned roles" }), /Until .*(2100|2099)/);
  await photograph(page, "look-up-everything");
  await press(page, "Remove all access");
  await see(page.getByRole("dialog"), "This removes 3 assignments, in all tenants.");
  await press(page, "Remove access");
  await see(page, "ann holds 0 permissions");
  await assignmentsOf(roles, "ann").toEqual([]);
  await page.keyboard.press("Control+z");
  await assignmentsOf(roles, "ann").toEqual(all);
});

test("an unassignment says how they still have the role", async () => {
  const { roles, open } = await start();
  await roles.ofTenant("acme").create("staff", { includes: ["deputy"] });
  await roles.ofTenant("acme").assign("bob", "staff");
  await roles.assign("ann", "viewer");
  for (const subject of ["ann", "bob", "cy", "di"]) await roles.assign(subject, "viewer", { tenant: "acme" });
  const page = await open({ actor: "root" }, "#assignments?role=viewer&tenant=acme");
  const status = page.getByRole("status");
  await press(page, "Unassign viewer from ann");
  await see(status, "Unassigned viewer from ann. They still have it in every tenant.");
  await press(page, "Unassign viewer from di");
  await see(status, /^Unassigned viewer from di\.$/);

  await page.getByRole("link", { name: "Take a role away" }).click();
  await page.getByRole("button", { name: "Unassign", exact: true }).waitFor();
  await fillIn(page, { Subject: "bob\ncy\nnobody", Tenant: "acme", Role: "viewer" });
  await see(page, "3 subjects will lose viewer, as assigned in acme.");
  await photograph(page, "unassign-list");
  await press(page, "Unassign");
  await see(status, "from bob, cy. 1 had no such assignment. 1 still has it: bob through staff in acme.");
  await photograph(page, "still-held");
  await membersOf(roles, "viewer").toEqual(["ann"]);
  await page.keyboard.press("Control+z");
  await membersOf(roles, "viewer").toEqual(["ann", "bob", "cy"]);
});

test("a list that can be read in two ways is assigned only once a way is chosen", async () => {
  const { roles, open } = await start();
  const page = await open({ actor: "root" }, "#assignments");
  await fillIn(page, { Subject: "1,234", Role: "payroll" });
  await photograph(page, "two-readings");
  await press(page, "Assign");
  await see(page.getByRole("alert"), "1,234 may be one id, or 2.");
  await page.getByLabel("How to read the list").selectOption("numbers");
  await press(page, "Assign");
  await membersOf(roles, "payroll").toEqual(["1234"]);
});

test("10,000 UUIDs get past Express's default limit, and a failure on the way says how far they came", async () => {
  const { db, intercept, open } = await start();
  const members = () =>
    expect.poll(async () => (await db.execute("select from graphql_role_assignments where role = 'payroll'")).length);
  const ids = Array.from({ length: 10_000 }, (_, n) => `00000000-0000-4000-8000-${String(n).padStart(12, "0")}`);
  const page = await open({ actor: "root" }, "#assignments");
  await fillIn(page, { Role: "payroll" });
  await page.getByLabel("Subject", { exact: true }).evaluate((control: any, text) => {
    control.value = text;
    control.dispatchEvent(new Event("input"));
  }, ids.join("\n"));

  let parts = 0;
  intercept.before = ({ body }, response) =>
    body.query.includes("AssignMany") && ++parts === 2 && response.sendStatus(502);
  await press(page, "Assign");
  await see(page.getByRole("alert"), "The first 2,500 of 10,000 went through.");
  await members().toBe(2500);
  await press(page, "Assign");
  await see(page.getByRole("status"), "7,500 subjects now have payroll. 2,500 had it already.");
  await members().toBe(10_000);
  await press(page, "Undo");
  await members().toBe(2500);
});

test("a bulk change is one line in the history, and ids are found by their start", async () => {
  const { as, open } = await start();
  const subjects = Array.from({ length: 120 }, (_, n) => `u${n}`);
  await as("root").change("AssignMany", { subjects, role: "payroll", tenant: "acme" });
  const page = await open({ actor: "root" }, "#history?actor=root");
  await tableOf(page).toEqual([[ANY, "root", "Assigned payroll to 120 subjects in acme"]]);
  await press(page, "120 subjects");
  await tableOf(page.getByRole("dialog")).toHaveLength(120);
  await photograph(page, "bulk-subjects");
  await press(page, "Close");
  await goTo(page, "Assignments");
  await page.getByLabel("Filter by subject").fill("u11");
  await press(page, "Filter");
  await tableOf(page).toHaveLength(11);
});

test("an assignment ends at a time in the reader's zone, and its end is replaced only after asking", async () => {
  const { roles, open } = await start();
  await roles.assign("bob", "payroll");
  const page = await open({ actor: "root" }, "#assignments", { timezoneId: "Asia/Tokyo", locale: "en-GB" });
  await fillIn(page, { Subject: "ann\nbob", Role: "payroll", "Until (optional)": "2100-01-01T09:00" });
  await see(page, "2 subjects will get payroll in every tenant until 1 Jan 2100, 09:00.");
  await press(page, "Assign");
  await see(page.getByRole("dialog"), "bob has it with no end. They will have it until 1 Jan 2100, 09:00.");
  await press(page, "Change the end");
  await tableOf(page).toContainEqual(["ann", "payrollUntil 1 Jan 2100, 09:00", "Every tenant", ANY, "Unassign"]);
  await assignmentsOf(roles, "bob").toEqual([`payroll ${END.toISOString()}`]);
  await photograph(page, "until");
  await press(page, "Undo");
  await assignmentsOf(roles, "bob").toEqual(["payroll"]);
  await assignmentsOf(roles, "ann").toEqual([]);
  await goTo(page, "History");
  await see(page, "Assigned payroll to 2 subjects until 1 Jan 2100, 09:00");
});

test("a tenant's administrator makes a role of their own, apart from the shared one of its name", async () => {
  const { roles, open } = await start();
  const shared = await roles.listRoles();
  const page = await open({ actor: "acme-admin", tenant: "acme" }, "#roles");
  await page.getByRole("link", { name: "Your tenant's own roles" }).click();
  await fillIn(page, { Name: "viewer" });
  await press(page, "Create role");
  const card = page.getByRole("article", { name: "viewer" });
  await card.getByRole("combobox").selectOption("viewer");
  await press(card, "Include");
  await see(page, "viewer now includes viewer.");
  await press(card, "Grant to viewer");
  await fillIn(page, { Permission: "salary:read" });
  await press(page, "Grant");
  await see(page.getByRole("dialog"), "You cannot hand out what you do not hold");
  await photograph(page, "grant-dialog");
  await fillIn(page, { Permission: "post:write" });
  await press(page, "Grant");
  await see(page, "Granted post:write to viewer.");
  await photograph(page, "own-roles");

  await goTo(page, "Assignments");
  await fillIn(page, { Subject: "bob", Role: "viewer (own role)" });
  await press(page, "Assign");
  await assignmentsOf(roles, "bob").toEqual(["own viewer acme"]);
  await goTo(page, "History");
  await tableOf(page).toContainEqual([ANY, "acme-admin", "Granted post:write to viewerOwn role in acme"]);
  await photograph(page, "own-history");

  const operator = await open({ actor: "root" }, "#roles?tenant");
  await fillIn(operator, { Tenant: "acme" });
  await press(operator, "Show roles");
  await see(operator.getByRole("article"), "bob");
  await photograph(operator, "own-roles-operator");
  await press(operator, "Remove viewer");
  await see(operator.getByRole("dialog"), "1 person loses it.");
  await press(operator, "Remove role");
  await assignmentsOf(roles, "bob").toEqual([]);
  expect(await roles.listRoles()).toEqual(shared);
});

test("a grant is revoked on a role's card, and undone from the keyboard, but not while typing", async () => {
  const { roles, open, requests } = await start();
  await roles.grant("deputy", "post:read");
  const page = await open({ actor: "root" }, "#roles");
  const revoke = page.getByRole("article", { name: "deputy" }).getByRole("button", { name: "Revoke post:read" });
  await revoke.press("Enter");
  await see(page, "Revoked post:read from deputy. It is still inherited from viewer.");
  await page.getByLabel("Name", { exact: true }).press("Control+z");
  expect(await page.getByRole("button", { name: "Undo" }).count()).toBe(1);
  await page.getByRole("button", { name: "Create role" }).press("Control+z");
  await revoke.waitFor();
  expect(requests.filter(({ body }) => body?.query.includes("permissionAdminGrant"))).toHaveLength(1);
});

test("before the migration the console says what to do, and the rest of it works", async () => {
  const { roles, open } = await start({ isMigrated: false });
  const page = await open({ actor: "root" }, "#assignments");
  await see(page.getByRole("note"), /migrat/);
  expect(await page.getByLabel("Until").isDisabled()).toBe(true);
  await fillIn(page, { Subject: "ann", Tenant: "acme", Role: "viewer" });
  await press(page, "Assign");
  await photograph(page, "not-migrated");
  await page.getByRole("link", { name: "ann" }).click();
  await press(page, "Remove all access");
  await press(page, "Remove access");
  await see(page, "Removed 1 assignment of ann.");
  await assignmentsOf(roles, "ann").toEqual([]);
  await goTo(page, "History");
  await see(page, "Unassigned viewer from ann in acme");
  await goTo(page, "Roles");
  await see(page.getByRole("article", { name: "owner" }), "root");
  await page.getByRole("link", { name: "A tenant's own roles" }).click();
  await see(page, "The database needs a migration");
});

test("at 375 px the five views share one line", async () => {
  const page = await (await start()).open({ actor: "root" }, "#look-up", { viewport: { width: 375, height: 700 } });
  await see(page, "Look someone up");
  const tabs = page.getByRole("navigation").getByRole("link");
  const tops = await tabs.evaluateAll((all) => all.map((tab) => tab.offsetTop));
  expect(tops).toEqual(Array(5).fill(tops[0]));
});

test("at 375 px nothing in the header is cut off or overlaps", async () => {
  const { roles, open } = await start({ liveRulesOn: ["Query.*"] });
  await roles.assign("alexandra@example.com", "owner");
  const page = await open({}, "#assignments", { viewport: { width: 375, height: 700 } });
  await page.getByLabel("Bearer token").fill("token-alexandra@example.com");
  await press(page, "Use token");
  await see(page, "Forget token");
  await photograph(page, "header");
  const faults = await page.locator("header :is(.brand, button, a, strong, small)").evaluateAll((elements) =>
    elements
      .filter((each) => {
        const { left, right, top, bottom } = each.getBoundingClientRect();
        const overlaps = elements
          .filter((other) => other !== each)
          .map((other) => other.getBoundingClientRect())
          .some((box) => box.left < right - 1 && box.right > left + 1 && box.top < bottom - 1 && box.bottom > top + 1);
        return overlaps || left < 0 || right > 375 || (each.scrollWidth > each.clientWidth && !each.matches(".brand"));
      })
      .map((each) => each.textContent),
  );
  expect(faults).toEqual([]);
});
