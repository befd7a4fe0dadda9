import { randomBytes } from "node:crypto";
import type { ChangeOf, RoleChange } from "../change.js";
import { quote } from "../input.js";
import { RoleError } from "../role-error.js";
import { fromEach, sourcesOf } from "./assignment-sources.js";
import type { Locked } from "./locked.js";
import { requireReadable } from "./optional-tables.js";
import { readsOptional } from "./tables.js";

const GENERATED_NAME = "^administrator-[0-9a-f]{12}$";

/** The changes after which the subject holds `*` in every tenant, and nobody else has gained anything. */
export async function stepsToAdministrator(
  locked: Locked,
  change: ChangeOf<"makeAdministrator">,
): Promise<RoleChange[]> {
  const { subject } = change;
  const assign = (role: string): RoleChange => ({
    action: "assign",
    role,
    subjects: [subject],
    tenant: null,
    until: null,
  });
  if (change.role === undefined && (await holdsEverything(locked, subject))) return [];
  const role = change.role ?? (await defaultRole(locked));
  const hierarchy = await locked.rolesFrom([role]);
  if (!hierarchy.roles.has(role)) {
    return [{ action: "create", role, description: "Holds everything", grants: ["*"], includes: [] }, assign(role)];
  }
  if (hierarchy.expand([role]).covers("*")) return [assign(role)];
  if (await isHeldByOthers(locked, role, subject)) {
    const message = `Granting "*" to ${quote(role)} would give it to the role's other holders too. Name a new role.`;
    throw new RoleError("INVALID_INPUT", message);
  }
  return [{ action: "grant", role, permission: "*" }, assign(role)];
}

// Tokens may name any role, which no table shows. So a new one gets a name that nobody has issued or can guess.
async function defaultRole({ query, tables }: Locked): Promise<string> {
  const [earlier] = await query(
    `select role from ${tables.grants} where permission = '*' and role ~ $1 order by role limit 1`,
    [GENERATED_NAME],
  );
  return earlier?.[0] ?? `administrator-${randomBytes(6).toString("hex")}`;
}

async function holdsEverything({ query, tables, rolesFrom }: Locked, subject: string): Promise<boolean> {
  const rows = await query(`select role from ${tables.assignments} where subject = $1 and tenant = ''`, [subject]);
  const names = rows.map(([role]) => role as string);
  return (await rolesFrom(names)).expand(names).covers("*");
}

async function isHeldByOthers({ query, tables }: Locked, role: string, subject: string): Promise<boolean> {
  // Tables that cannot be read may hide a holder.
  if (tables.access !== "missing") requireReadable(tables);
  const inclusions = readsOptional(tables) ? [tables.inclusions, tables.ownInclusions] : [tables.inclusions];
  const rows = await query(
    `${fromEach(sourcesOf(tables).shared, (source) => `select role from ${source} where role = $1 and subject <> $2`)}
     union all ${fromEach(inclusions, (table) => `select role from ${table} where included_role = $1`)} limit 1`,
    [role, subject],
  );
  return rows.length > 0;
}
