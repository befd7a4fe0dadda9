import { readAdmin, readAll, type Variables } from "./api.js";
import { someOf } from "./dom.js";

export interface Viewer {
  actor: string;
  tenant: string | null;
  canChange: boolean;
  features: string[];
  /** What to do before assignments can end and tenants have roles, or null if they can. */
  migrationNeeded: string | null;
}

export interface Permission {
  name: string;
  description: string | null;
  createdAt: string | null;
  retiredAt: string | null;
  usages: { service: string; coordinates: string[] }[];
}

export interface Role {
  name: string;
  description: string | null;
  grants: string[];
  includes: string[];
  /** Whose own role it is, or null for a shared one. */
  tenant: string | null;
}

/** What a view is given. */
export interface Visit {
  readonly viewer: Viewer;
  /** From the address's fragment. */
  readonly parameters: URLSearchParams;
  /** Aborts when the view is left. */
  readonly signal: AbortSignal;
}

export const readViewer = (): Promise<Viewer> => readAdmin("actor tenant canChange features migrationNeeded");

/** A tenant's own roles, or without one the shared roles. */
export const readRoles = (tenant: string | null = null): Promise<Role[]> =>
  readAll("roles", "name description grants includes tenant", { ofTenant: tenant ?? undefined });

export const roleArguments = ({ name, tenant }: Pick<Role, "name" | "tenant">): Variables => ({
  role: name,
  ofTenant: tenant ?? undefined,
});

export const readPermissions = (): Promise<Permission[]> =>
  readAll("permissions", "name description createdAt retiredAt usages { service coordinates }");

export const canEditRoles = ({ canChange, tenant }: Viewer): boolean => canChange && tenant === null;

export const hasLiveRules = ({ features, tenant }: Viewer): boolean =>
  features.includes("liveRules") && tenant === null;

export function whyReadOnly({ canChange }: Viewer): string {
  return canChange
    ? "All tenants share these roles, so only a global administrator can edit them."
    : "To make changes, you need the permission permission-admin:write.";
}

/** A sentence on where a permission is required, or nothing. */
export function guardsOf(permission: Permission | undefined, coordinatesShown = 6): string {
  const usages = (permission?.usages ?? []).map(
    ({ service, coordinates }) =>
      someOf(coordinates, coordinatesShown) + (service === "default" ? "" : ` in ${service}`),
  );
  return usages.length > 0 ? `Guards ${usages.join("; ")}` : "";
}
