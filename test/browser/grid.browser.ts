import { syncPermissions } from "graphql-granular-permissions";
import { expect, test } from "vitest";
import { declaring, schemaFrom } from "../catalog/support.js";
import { grantsOf } from "../roles/support.js";
import { box, goTo, holding, photograph, press, see, useConsole } from "./support.js";

const start = useConsole();

const titles = (page) => expect.poll(() => page.locator("[role=rowheader] code").allTextContents());
const focused = (page) => expect.poll(() => page.locator(":focus").getAttribute("aria-label"));

test("the grid tells direct grants from inherited and wildcard ones, and a click grants or revokes", async () => {
  const { roles, open } = await start();
  const page = await open({ actor: "root" });
  await holding(page, "post:read", "viewer").toBe("direct");
  await holding(page, "post:read", "deputy").toBe("inherited");
  await holding(page, "post:read", "owner").toBe("wildcard");
  await holding(page, "salary:read", "viewer").toBe("none");

  await box(page, "salary:read", "viewer").click();
  await holding(page, "salary:read", "viewer").toBe("direct");
  await holding(page, "salary:read", "deputy").toBe("inherited");
  await box(page, "post:*", "viewer").click();
  await holding(page, "post:*", "viewer").toBe("direct");
  await box(page, "post:read", "viewer").click();
  await see(page, "It is still held through the wildcard post:*.");
  await holding(page, "post:read", "viewer").toBe("wildcard");
  expect([...(await roles.expand(["viewer"]))].sort()).toEqual(["post:*", "salary:read"]);
});

test("a refusal shows why and puts the box back", async () => {
  const { roles, hold, open } = await start();
  const page = await open({ actor: "deputy" });
  await holding(page, "salary:read", "viewer").toBe("none");
  const release = hold();
  await box(page, "salary:read", "viewer").click();
  expect(await box(page, "salary:read", "viewer").getAttribute("aria-checked")).toBe("true");
  release();

  await see(page.getByRole("alert"), 'You cannot hand out what you do not hold: "salary:read".');
  await holding(page, "salary:read", "viewer").toBe("none");
  await photograph(page, "refusal");
  await box(page, "salary:read", "payroll").click();
  await see(page.getByRole("alert"), "You cannot take away");
  await holding(page, "salary:read", "payroll").toBe("direct");
  expect(await grantsOf(roles, "deputy")).not.toContain("salary:read");
});

test("a click beside a box does nothing, and making administrators takes a second step", async () => {
  const { roles, open } = await start();
  const page = await open({ actor: "root" });
  await box(page, "salary:read", "viewer")
    .locator("..")
    .click({ position: { x: 5, y: 20 } });
  await box(page, "*", "viewer").click();
  await press(page, "Cancel");
  await box(page, "permission-admin:*", "viewer").click();
  await press(page, "Grant");
  await holding(page, "permission-admin:*", "viewer").toBe("direct");
  expect([...(await roles.expand(["viewer"]))].sort()).toEqual(["permission-admin:*", "post:read"]);
});

test("permissions that are new, retired, unheld or gone are marked, and can be searched for", async () => {
  const { db, catalog, roles, open } = await start();
  await syncPermissions(declaring("report:old", "report:export", "report:gone", "plain"), catalog, { service: "b" });
  await syncPermissions(declaring("report:export", "plain"), catalog, { service: "b" });
  await roles.grant("viewer", "report:old");
  await roles.grant("viewer", "report:gone");
  await db.execute("delete from graphql_permissions where name = 'report:gone'");
  await db.execute("update graphql_permissions set created_at = now() - interval '30 days' where name not like 'rep%'");
  await roles.create("admin", { grants: ["permission-admin:*", "post:*"] });
  await roles.assign("ann", "admin");

  const page = await open({ actor: "ann" });
  const marks = (name) =>
    expect.poll(() => page.getByRole("rowheader").filter({ hasText: name }).locator(".tag").allTextContents());
  await page.getByRole("searchbox").fill("REPORT");
  await titles(page).toEqual(["report:*", "report:export", "report:gone", "report:old"]);
  await marks("report:export").toEqual(["New", "Only *"]);
  await marks("report:old").toEqual(["Retired"]);
  await marks("report:gone").toEqual(["Not in catalog"]);
  await roles.remove("owner");
  await page.getByRole("button", { name: "Refresh" }).click();
  await marks("report:export").toEqual(["New", "No role"]);

  await page.getByRole("searchbox").fill("Query.drafts");
  await titles(page).toEqual(["post:*", "post:write"]);
  await page.getByRole("searchbox").fill("nothing like it");
  await see(page, "No permission matches");
  await page.getByRole("searchbox").fill("");
  await photograph(page, "marks");
  await page.getByRole("button", { name: "Unheld 2" }).click();
  await titles(page).toEqual(["report:*", "report:export", "No prefix", "plain"]);
  await page.getByRole("button", { name: "New 1" }).click();
  await titles(page).toEqual(["report:*", "report:export"]);
});

test("the grid works by keyboard alone, as one tab stop", async () => {
  const { roles, open } = await start();
  const page = await open({ actor: "root" });
  const type = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await page.getByRole("grid").waitFor();
  await type("/", ..."salary", "ArrowDown", "ArrowDown", "End");
  await focused(page).toBe("salary:read for viewer");
  await type("Space");
  await holding(page, "salary:read", "viewer").toBe("direct");
  await type("ArrowLeft", "Enter");
  await holding(page, "salary:read", "payroll").toBe("none");
  expect((await roles.listHistory({ limit: 2 })).items.map(({ action }) => action)).toEqual(["revoke", "grant"]);

  await type("Shift+Tab");
  expect(await page.locator(":focus").textContent()).toBe("Retired 0");
  await type("Tab");
  await focused(page).toBe("salary:read for payroll");
  await type("Control+Home", "Enter");
  await titles(page).toEqual(["salary:*"]);
  await type("Enter");
  await titles(page).toEqual(["salary:*", "salary:read"]);
});

test("markup in names and descriptions is shown as text in every view", async () => {
  const { catalog, roles, open } = await start();
  const [name, markup] = ["<svg/onload=alert(1)>:x", "<img src=x onerror=alert(1)>"];
  const sdl = `type Query { f: Int @permission(name: "${name}", description: "${markup}") }`;
  await syncPermissions(schemaFrom(sdl), catalog, { service: markup });
  await roles.create(markup, { description: markup, grants: [name, "*"], actor: markup });
  await roles.assign(markup, markup, { tenant: markup });

  const page = await open({ actor: "root" });
  const isText = async () => {
    await see(page.getByRole("main"), markup);
    expect(await page.locator("img, svg").count()).toBe(0);
  };
  await box(page, name, markup).click();
  await see(page.getByRole("status"), `Revoked ${name} from ${markup}.`);
  await isText();
  for (const view of ["Roles", "History", "Assignments"]) {
    await goTo(page, view);
    await isText();
  }
  await page.getByRole("link", { name: markup }).click();
  await see(page, `${markup} holds 6 permissions`);
  await isText();
});

test("2,000 permissions and 50 roles keep the page small, and every cell within reach", async () => {
  const { catalog, roles, open } = await start();
  const names = Array.from({ length: 1995 }, (_, index) => `thing${100 + (index % 100)}:action${1000 + index}`);
  await syncPermissions(declaring(...names), catalog, { service: "big" });
  for (let index = 10; index < 55; index++) {
    const grants = [`thing1${index}:*`, ...names.filter((_, each) => each % 11 === index % 11)];
    await roles.create(`zone ${index}`, { grants, includes: index > 10 ? [`zone ${index - 1}`] : [] });
  }

  const page = await open({ actor: "root" });
  await see(page, "2,000 permissions and 50 roles.");
  const isSmall = async () => expect(await page.locator("*").count()).toBeLessThan(3000);
  await box(page, "post:read", "viewer").focus();
  await isSmall();
  await page.getByRole("grid").evaluate((grid) => (grid.scrollTop = grid.scrollHeight / 2));
  await titles(page).toContainEqual(expect.stringMatching(/^thing1(49|50):/));
  await isSmall();
  await focused(page).toBe("post:read for viewer");

  await page.keyboard.press("Control+End");
  await focused(page).toBe("thing199:action2899 for zone 54");
  const isOnTop = (element) => {
    const { x, y } = element.getBoundingClientRect();
    return element.ownerDocument.elementFromPoint(x + 10, y + 10) === element;
  };
  expect(await page.locator(":focus").evaluate(isOnTop)).toBe(true);
  for (let step = 0; step < 15; step++) await page.keyboard.press("ArrowUp");
  for (let step = 0; step < 15; step++) await page.keyboard.press("ArrowLeft");
  expect(await page.locator(":focus").evaluate(isOnTop)).toBe(true);
  await isSmall();
  await photograph(page, "large");
});
