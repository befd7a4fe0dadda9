import { onTestFinished } from "vitest";
import { openRoles } from "graphql-granular-permissions/drizzle";

export { eventually, migrations, open, usePostgres } from "../catalog/support.js";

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
