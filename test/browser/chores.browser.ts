import { readFileSync } from "node:fs";
import { syncPermissions } from "graphql-granular-permissions";
import { expect, test } from "vitest";
import { declaring } from "../catalog/support.js";
import { box, goTo, holding, membersOf, photograph, press, see, tableOf, useConsole } from "./support.js";

const start = useConsole();
const ANY = expect.any(String);

async function exported(page) {
  const download = page.waitForEvent("download");
  await press(page, "Export CSV");
  return readFileSync(await (await download).path(), "utf8");
}

test("a role's card shows its grants and members, and it is renamed, described and removed", async () => {
  const { roles, open } = await start();
  for (const subject of ["ann", "bob", "cy", "di", "ed", "flo"]) await roles.assign(subject, "viewer");
  const page = await open({ actor: "root" }, "#roles");
  const card = (name) => page.getByRole("article", { name });
  await expect
    .poll(() => card("viewer").getByRole("link").allTextContents())
    .toEqual(["post:read", "ann", "bob", "cy", "di", "ed", "See all"]);
  await photograph(page, "cards");

  await press(page, "Rename viewer");
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name").fill("payroll");
  await see(dialog, "tokens and code may still carry the name viewer");
  await press(page, "Save");
  await see(dialog, 'There is a role "payroll" already');
  await photograph(page, "rename-role");
  await dialog.getByLabel("Name").fill("reader ");
  await press(page, "Save");
  await press(page, "Describe reader");
  await dialog.getByLabel("Description").fill("Reads posts");
  await press(page, "Save");
  await see(card("reader"), "Reads posts");
  await see(card("deputy"), "reader");

  await press(page, "Remove reader");
  await see(dialog, "8 people lose it, 2 of them through other roles. It is included in 1 role: deputy.");
  await press(page, "Cancel");
  await card("reader").getByRole("link", { name: "See all" }).click();
  await page.getByRole("heading", { name: "Assignments" }).waitFor();
  await tableOf(page).toHaveLength(6);
  await goTo(page, "History");
  await tableOf(page).toContainEqual([ANY, "root", "Renamed viewer to reader"]);
});

test("a retired permission is renamed, also for a role that held it by a wildcard", async () => {
  const { catalog, roles, open } = await start();
  await syncPermissions(declaring("report:view"), catalog, { service: "b" });
  await roles.grant("viewer", "report:view");
  await roles.grant("payroll", "report:*");
  await syncPermissions(declaring("summary:read"), catalog, { service: "b" });
  const page = await open({ actor: "root" });
  await page.getByRole("rowheader").getByText("Rename").click();
  await page.getByLabel("New name").selectOption("summary:read");
  await see(page, "2 roles will get it: payroll, viewer.");
  await photograph(page, "rename-permission");
  await press(page, "Grant the new name");
  await holding(page, "summary:read", "payroll").toBe("direct");
  await holding(page, "summary:read", "viewer").toBe("direct");
  await holding(page, "report:view", "viewer").toBe("direct");
  await photograph(page, "renamed-permission");
});

test("a pasted list is previewed, assigned and undone", async () => {
  const { roles, open } = await start();
  await roles.assign("bob", "payroll");
  const page = await open({ actor: "root" }, "#assignments");
  const [subjects, preview] = [
    page.getByLabel("Subject", { exact: true }),
    page.getByRole("region", { name: "Preview" }),
  ];
  await page.getByLabel("Role", { exact: true }).selectOption("payroll");
  await subjects.fill("ann\tAnn A\nbob\tBob B");
  await see(preview, "Line 1 has 2 columns.");
  await press(page, "Assign");
  await see(page.getByRole("alert"), "Copy only the column of ids.");
  await page.keyboard.press("Escape");

  await subjects.fill("User ID\r\nalice, bob, carol\r\ndave \r\n\r\nalice\r\n");
  await see(preview, "5 subjects will get payroll in every tenant. Skipping 1 repeat.");
  await photograph(page, "pasted-list");
  await press(page, "Assign");
  await see(page.getByRole("dialog"), "“User ID” looks like a column's heading");
  await press(page, "Cancel");
  await press(page, "Leave out User ID");
  await press(page, "Assign");
  await see(page.getByRole("status"), "alice, carol, dave now have payroll. 1 had it already.");
  await membersOf(roles, "payroll").toEqual(["alice", "bob", "carol", "dave"]);
  await photograph(page, "undo");
  await press(page, "Undo");
  await membersOf(roles, "payroll").toEqual(["bob"]);
});

test("a stored id with a space at its end is shown as such, and its unassignment is undone exactly", async () => {
  const { roles, open } = await start();
  await roles.assign("dave ", "payroll", { tenant: "acme" });
  const page = await open({ actor: "root" }, "#assignments?role=payroll");
  await tableOf(page).toEqual([["dave␣", "payroll", "acme", ANY, "Unassign"]]);
  await page.getByRole("button", { name: "Unassign" }).click();
  await membersOf(roles, "payroll").toEqual([]);
  await press(page, "Undo");
  await page.getByRole("link", { name: "dave" }).click();
  await see(page, "dave␣ holds 1 permission");
});

test("a grant and a revocation are undone, if the administrator still may", async () => {
  const { roles, open } = await start();
  const page = await open({ actor: "deputy" });
  await box(page, "post:write", "payroll").click();
  await press(page, "Undo");
  await see(page, "Revoked post:write from payroll.");
  await box(page, "post:write", "deputy").click();
  await press(page, "Undo");
  await see(page.getByRole("alert"), "You cannot hand out what you do not hold");
  await holding(page, "post:write", "deputy").toBe("none");
  expect((await roles.listHistory({ actor: "deputy" })).items.map(({ action }) => action)).toEqual([
    "revoke",
    "revoke",
    "grant",
  ]);
});

test("one click shows who holds a permission, with the chain of roles, a page at a time", async () => {
  const { db, open } = await start();
  await db.execute("insert into graphql_role_assignments select 'u' || n, '', 'viewer' from generate_series(1, 60) n");
  const page = await open({ actor: "auditor" });
  await page.getByRole("rowheader", { name: "post:read" }).click();
  await tableOf(page).toContainEqual(["acme-admin", "deputyviewer", "By name", "acme"]);
  await tableOf(page).toContainEqual(["root", "owner", "Wildcard *", "Every tenant"]);
  await photograph(page, "holders");
  await press(page, "Show more");
  await tableOf(page).toHaveLength(63);
});

test("the history is filtered by actor, permission and the reader's own day, and exported as filtered", async () => {
  const { db, roles, open } = await start();
  await roles.grant("viewer", "post:write", { actor: "=cmd|給与" });
  await roles.revoke("viewer", "post:write", { actor: "root" });
  await db.execute("update graphql_role_history set at = '2030-03-04T16:00Z' where action = 'grant'");
  const page = await open({ actor: "root" }, "#history", { timezoneId: "Asia/Tokyo" });
  const filter = async (values) => {
    for (const [label, value] of Object.entries<string>(values))
      await page.getByLabel(label, { exact: true }).fill(value);
    await press(page, "Filter");
  };
  await filter({ "Filter by permission": "post:write " });
  await tableOf(page).toHaveLength(3);
  await photograph(page, "history-filters");
  await filter({ "Filter by actor": "root" });
  await tableOf(page).toEqual([[ANY, "root", "Revoked post:write from viewer"]]);
  await filter({ "Filter by actor": "", From: "2030-03-05", To: "2030-03-05" });
  await tableOf(page).toEqual([[ANY, "=cmd|給与", "Granted post:write to viewer"]]);
  expect(await exported(page)).toBe(
    '\uFEFF"Time (UTC)","Actor","Action","Role","Permission","Included role","Subject","Tenant","Details"\r\n' +
      `2030-03-04 16:00:00,"'=cmd|給与","grant","viewer","post:write",,,,\r\n`,
  );
});

test("the grid is exported with the separator of the reader's locale", async () => {
  const { open } = await start();
  const lines = (await exported(await open({ actor: "auditor" }, "", { locale: "de-DE" })))
    .replaceAll('"', "")
    .split("\r\n");
  expect(lines[0]).toBe("\uFEFFPermission;Description;Status;Use;auditor;deputy;owner;payroll;viewer");
  expect(lines).toContain("*;;Wildcard;;;;granted directly;;");
  expect(lines).toContain(
    "post:read;Read posts;In use;Guards Query.posts;;inherited from viewer;held through the wildcard *;;granted directly",
  );
});

test("a long export shows its progress, and saves no file unless it is whole", async () => {
  const { db, intercept, open } = await start();
  await db.execute(
    "insert into graphql_role_assignments select 'u' || n, '', 'viewer' from generate_series(1, 2500) n",
  );
  const page = await open({ actor: "root" }, "#assignments");
  await tableOf(page).toHaveLength(50);
  let [downloads, fail] = [0, undefined as any];
  const failing = new Promise((resolve) => (fail = resolve));
  page.on("download", () => downloads++);
  intercept.before = (request, response) =>
    request.body.variables.after && failing.then(() => response.sendStatus(502));
  await press(page, "Export CSV");
  await see(page.getByRole("dialog"), "1,000 rows so far");
  await photograph(page, "export");
  fail();
  await see(page.getByRole("alert"), "No file was saved.");

  intercept.before = undefined;
  expect((await exported(page)).match(/\r\n/g)).toHaveLength(2505);
  expect(downloads).toBe(1);
});

test("on a phone, role names keep their words whole, and a tap on an inherited box explains before it grants", async () => {
  const { roles, open } = await start();
  for (const name of ["administrators", "billing_supervisor", "Customer Support Engineers"]) await roles.create(name);
  const page = await open({ actor: "root" }, "", {
    viewport: { width: 390, height: 800 },
    hasTouch: true,
    isMobile: true,
  });
  await see(page, "Tap a box");
  const isCut = (names) =>
    names
      .filter((name) => name.scrollWidth > name.clientWidth || name.scrollHeight > name.clientHeight + 1)
      .map((name) => name.textContent);
  expect(await page.locator("[role=columnheader] span").evaluateAll(isCut)).toEqual([]);
  expect(
    await page
      .getByRole("columnheader", { name: "administrators" })
      .locator("span")
      .evaluate((name) => name.clientHeight),
  ).toBeLessThan(20);
  await photograph(page, "phone");

  await box(page, "post:read", "deputy").tap();
  await see(page.getByRole("dialog"), "It is inherited from viewer");
  await photograph(page, "inherited");
  await press(page, "Cancel");
  await holding(page, "post:read", "deputy").toBe("inherited");
  await box(page, "post:read", "deputy").tap();
  await press(page, "Grant directly too");
  await holding(page, "post:read", "deputy").toBe("direct");
});
