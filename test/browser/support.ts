import { join } from "node:path";
import express from "express";
import { graphql } from "graphql";
import { adminConsole } from "graphql-granular-permissions/admin";
import { chromium, type Browser, type Locator, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { adminOn, dropNewTables, serve } from "../admin/support.js";
import { usePostgres } from "../roles/support.js";

const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

/** Runs a Chromium for the test file. Each page fails its test on a script error, a CSP violation or an outside request. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    const args = [...QUIET, "--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
    browser = await chromium.launch({ executablePath: process.env.CHROMIUM_PATH, args });
  });
  afterAll(() => browser.close());

  return async (url, cookies = {}, device = {}) => {
    const { origin } = new URL(url);
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...device });
    const errors: string[] = [];
    context.on("weberror", (error) => errors.push(String(error.error())));
    await context.route(
      (target) => target.origin !== origin,
      (route) => {
        errors.push(`Outside request: ${route.request().url()}`);
        return route.abort();
      },
    );
    await context.exposeFunction("reportViolation", (text) => errors.push(`CSP violation: ${text}`));
    await context.addInitScript(
      `addEventListener("securitypolicyviolation", (event) => reportViolation(event.violatedDirective))`,
    );
    await context.addCookies(Object.entries<string>(cookies).map(([name, value]) => ({ name, value, url: origin })));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
}

/** The admin API and the console over PostgreSQL. The actor is named by a cookie, or by the bearer token "token-NAME". */
export function useConsole() {
  const postgres = usePostgres();
  const openPage = useBrowser();

  return async ({ liveRulesOn, isMigrated = true, ...options }: any = {}) => {
    const { db } = await postgres.migrated();
    if (!isMigrated) await dropNewTables(db);
    const admin = await adminOn(db, { api: { onError: () => undefined }, liveRulesOn });
    const requests: express.Request[] = [];
    /** While `before` is set, each request to the API waits for it, and it may answer instead. */
    const intercept: { before?: (request, response) => unknown } = {};
    const app = express()
      .use((request, _, next) => next(void requests.push(request)))
      .use("/tools/access", adminConsole({ endpoint: "/api", ...options }))
      .post("/api", express.json(), async (request, response) => {
        await intercept.before?.(request, response);
        if (response.headersSent || request.socket.destroyed) return;
        const cookies = new URLSearchParams(request.headers.cookie?.replaceAll("; ", "&"));
        const actor = /^Bearer token-(.+)/.exec(request.headers.authorization ?? "")?.[1] ?? cookies.get("actor");
        const contextValue = { actor, tenant: cookies.get("tenant") };
        const { query: source, variables: variableValues } = request.body;
        response.json(await graphql({ schema: admin.schema, source, variableValues, contextValue }));
      });
    const origin = await serve(app);
    const open = (cookies, rest = "", device = {}) => openPage(`${origin}/tools/access${rest}`, cookies, device);
    /** Keeps the API's answers back until the returned function is called. */
    function hold() {
      let release;
      const released = new Promise((resolve) => (release = resolve));
      intercept.before = () => released;
      return release;
    }
    return { ...admin, requests, intercept, hold, open };
  };
}

export const box = (page: Page, grant, role) =>
  page.getByRole("checkbox", { name: `${grant} for ${role}`, exact: true });

/** How the box is drawn, once no change to it is under way. */
export const holding = (page: Page, grant, role) =>
  expect.poll(() => box(page, grant, role).evaluate((element) => element.ariaBusy ?? element.dataset.holding));

export const see = (page, text) => page.getByText(text).visible().first().waitFor();

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

export const goTo = async (page: Page, name) => {
  await page.getByRole("link", { name, exact: true }).click();
  await page.getByRole("heading", { name, level: 1 }).waitFor();
};

export const tableOf = (page: Page | Locator) =>
  expect.poll(() =>
    page.locator("tbody tr").evaluateAll((rows) => rows.map((row) => [...row.children].map((td) => td.textContent))),
  );

export const membersOf = (roles, role) =>
  expect.poll(async () => (await roles.listAssignments({ role })).items.map(({ subject }) => subject));

/** With SCREENSHOTS set to a folder, saves the page there in light, in dark and at a phone's width. */
export async function photograph(page: Page, name) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  const viewport = page.viewportSize()!;
  for (const [variant, colorScheme, width] of [
    ["narrow", "light", 375],
    ["dark", "dark", 1280],
    ["light", "light", 1280],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    await page.screenshot({ path: join(folder, `${name}-${variant}.png`) });
  }
  await page.setViewportSize(viewport);
}
