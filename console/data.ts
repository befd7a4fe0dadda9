import { readAdmin, readAll } from "./api.js";

export interface Viewer {
  actor: string;
  tenant: string | null;
  canChange: boolean;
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
}

/** What a view is given. */
export interface Visit {
  readonly viewer: Viewer;
  /** From the address's fragment. */
  readonly parameters: URLSearchParams;
  /** Aborts when the view is left. */
  readonly signal: AbortSignal;
}

export const readViewer = (): Promise<Viewer> => readAdmin("actor tenant canChange");

export const readRoles = (): Promise<Role[]> => readAll("roles", "name description grants includes");

export const readPermissions = (): Promise<Permission[]> =>
  readAll("permissions", "name description createdAt retiredAt usages { service coordinates }");

export const canEditRoles = ({ canChange, tenant }: Viewer): boolean => canChange && tenant === null;

export function whyReadOnly({ canChange }: Viewer): string {
  return canChange
    ? "All tenants share the roles, so only a global administrator can edit them."
    : "Making changes takes the permission permission-admin:write.";
}
