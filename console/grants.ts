// What the grid and a role's card both say about a grant.
import { confirmed } from "./dialog.js";
import { code, strong, type Child } from "./dom.js";
import { covers, describeHolding, type Holding } from "./grid/holdings.js";

/** One slip with such a grant would make an administrator of everyone with the role, or lock the last one out. */
export function powerWarning(permission: string, isGrant: boolean): string | undefined {
  if (!covers(permission, "permission-admin:write")) return undefined;
  if (!isGrant) return "Administrators who rely on this grant can no longer make changes. That may include you.";
  return `Everyone with this role will hold ${permission === "*" ? "every permission, and " : ""}the right to hand out what they hold.`;
}

export async function confirmPower(role: string, permission: string, isGrant: boolean): Promise<boolean> {
  const warning = powerWarning(permission, isGrant);
  const title = isGrant ? `Grant ${permission} to ${role}?` : `Revoke ${permission} from ${role}?`;
  return warning === undefined || confirmed(title, warning, isGrant ? "Grant" : "Revoke");
}

export function grantFailure(role: string, permission: string, isGrant: boolean): string {
  return isGrant ? `Could not grant ${permission} to ${role}` : `Could not revoke ${permission} from ${role}`;
}

/** `left` is how the role holds the permission after the change. */
export function grantMessage(role: string, permission: string, isGrant: boolean, left: Holding): Child[] {
  if (isGrant) return ["Granted ", code(permission), " to ", strong(role), "."];
  const still = left.kind !== "none" && ` It is still ${describeHolding(left, permission)}.`;
  return ["Revoked ", code(permission), " from ", strong(role), ".", still];
}
