// What the listings of assignments share. Their order ends with whether the role is a tenant's own.
import type { Row } from "../../postgres/driver.js";
import type { Tenants } from "../administration.js";
import { checkId, EVERY_TENANT } from "../ids.js";
import { pageRequest } from "../pages.js";
import type { PermissionHolder } from "../store-types.js";
import { arrayOf, dateOf } from "./sql.js";

const KEY = [/^/, /^/, /^/];

/** `after` has three columns of the order, and then "true" or "false". */
export function assignmentsAfter(options: Record<string, unknown>): { limit: number; after: string[] } {
  const { limit, after = ["", "", ""] } = pageRequest(options, KEY, [...KEY, /^true$/]);
  return { limit, after: after.length === KEY.length ? [...after, "false"] : after };
}

/** After a shared role the key has three parts, as in earlier releases, so that any instance can give the next page. */
export function assignmentKey({ ownRole }: PermissionHolder, columns: string[]): string[] {
  return ownRole ? [...columns, "true"] : columns;
}

export function assignmentOf([subject, tenant, role, own, until = null]: Row): PermissionHolder {
  return {
    subject: subject as string,
    role: role as string,
    tenant: tenant === EVERY_TENANT ? null : (tenant as string),
    until: dateOf(until),
    ...(own === "true" && { ownRole: true }),
  };
}

export function tenantsParameter(tenants: Tenants): string | null {
  return tenants ? arrayOf(tenants.map((each) => (each === null ? EVERY_TENANT : checkId("The tenant", each)))) : null;
}
