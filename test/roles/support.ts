import { onTestFinished, vi } from "vitest";
import { open, usePostgres } from "../catalog/support.js";
import { openRoles } from "graphql-granular-permissions/drizzle";

export { applyMigrations, DRIVERS, eventually, migrations, open, usePostgres } from "../catalog/support.js";

export const PERMISSIONS = ["post:read", "post:write", "post:delete", "salary:read"];

/** Long enough that nothing expires during a test, however slow the machine. */
export const PATIENT = { maxStalenessMs: 600_000, timeoutMs: 60_000 };

export async function fillCatalog(db, names = PERMISSIONS) {
  await db.execute(`insert into graphql_permissions (name) values ${names.map((name) => `('${name}')`).join(", ")}`);
}

/** A store that closes when the test ends. */
export async function storeOn(db, options = {}) {
  const roles = await openRoles(db, { ...PATIENT, ...options });
  onTestFinished(() => roles.close());
  return roles;
}

/** A catalog, an editor role that includes a viewer role, and "ann" as an editor. */
export async function seed(db, roles) {
  await fillCatalog(db);
  await roles.create("viewer", { grants: ["post:read"] });
  await roles.create("editor", { grants: ["post:write"], includes: ["viewer"] });
  await roles.assign("ann", "editor");
}

export const holds = async (roles, subject, permission, options?) =>
  (await roles.authoritiesOf(subject, options)).has(permission);

export const grantsOf = async (roles, subject, options?) => [...(await roles.authoritiesOf(subject, options))].sort();

export async function everyPage(list, options = {}) {
  const pages = [await list(options)];
  while (pages.at(-1).next !== null) pages.push(await list({ ...options, after: pages.at(-1).next }));
  return pages.map(({ items }) => items);
}

export const refusal = (code, message?) => ({ name: "RoleError", code, ...(message && { message }) });

/** A store on a pool of its own, and the text of each query that it has sent to the role tables. */
export async function instance(url, options = {}, clientOptions = {}) {
  const queries: string[] = [];
  const debug = (_, text) => text.includes("graphql_role_") && queries.push(text);
  const db = open(url, { debug, ...clientOptions });
  return { db, sql: db.$client, queries, roles: await storeOn(db, options) };
}

/** An `instance` on a new database, with what `seed` makes. */
export async function seeded(options?) {
  const { url } = await usePostgres().migrated();
  const made = await instance(url, options);
  await seed(made.db, made.roles);
  return { ...made, url };
}

/** Whether a look-up is answered from the cache. */
export const isWarm = (lookUp) => {
  if (lookUp instanceof Promise) lookUp.catch(() => undefined);
  return !(lookUp instanceof Promise);
};

/** Keeps `setTimeout` from firing until the test ends, so that a slow machine cannot make a store give up. */
export function stopTimeouts() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
}

/** Lets the stores' monotonic clock leap forward, until the test ends. */
export function leapingClock() {
  const now = performance.now.bind(performance);
  let ahead = 0;
  const spy = vi.spyOn(performance, "now").mockImplementation(() => now() + ahead);
  onTestFinished(() => spy.mockRestore());
  return (ms) => (ahead += ms);
}

export const DAY = 86_400_000;

/** Lets time pass for the stores and for the database, whose clock cannot be moved: there, the ends come nearer. */
export function waiter(db, leap = leapingClock()) {
  return async (ms) => {
    for (const table of ["graphql_role_timed_assignments", "graphql_tenant_role_assignments"]) {
      await db.execute(`update ${table} set until = until - interval '${ms} ms'`);
    }
    leap(ms);
  };
}

/** Assignments in an order that depends on no collation. */
export function sorted(assignments) {
  const keyOf = ({ subject, tenant, role, ownRole }) => [subject, tenant, role, ownRole].join();
  return assignments.toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1));
}
