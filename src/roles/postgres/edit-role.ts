import { sqlStateOf } from "../../postgres/driver.js";
import type { ChangeOf, Effect } from "../change.js";
import { quote } from "../input.js";
import { appearanceOf, checkDistinct, checkVisible, isPlainName } from "../new-role.js";
import { RoleError } from "../role-error.js";
import { settleTimed } from "./assignments.js";
import { editDetails } from "./history.js";
import type { Locked } from "./locked.js";

const UNIQUE_VIOLATION = "23505";
/** PostgreSQL 18 has a state of its own for a key with RESTRICT. */
const FOREIGN_KEY_VIOLATIONS = ["23503", "23001"];

/** Refuses a name that nobody could see, or tell from that of another role than `replaced`. */
export async function checkNewName({ query, tables }: Locked, name: string, replaced?: string): Promise<void> {
  if (isPlainName(name)) return;
  checkVisible(name);
  const rows = await query(`select name from ${tables.roles} where name = $1 or name ~ '[^ -~]|  '`, [
    appearanceOf(name),
  ]);
  checkDistinct(
    name,
    rows.map(([other]) => other as string).filter((other) => other !== replaced),
  );
}

/**
 * The rows are updated, not copied: a copy would bring back what SQL is deleting meanwhile, and deleting the original
 * would cascade to the application's own tables. Only the optional tables' keys follow, so one statement updates the rest.
 */
export async function renameRole(locked: Locked, { role, name }: ChangeOf<"rename">): Promise<Effect[]> {
  if (name === role) return [];
  const { query, tables } = locked;
  await checkNewName(locked, name, role);
  // The row's lock keeps plain SQL from adding anything that the next statement would not see.
  const found = await query(`select name from ${tables.roles} where name = $1 for update`, [role]);
  if (found.length === 0) throw new RoleError("UNKNOWN_ROLE", `There is no role ${quote(role)}.`);
  await settleTimed(locked, role, name);
  const renamed = (column: string): string => `${column} = case ${column} when $1 then $2 else ${column} end`;
  try {
    await query(
      `with grants as (update ${tables.grants} set role = $2 where role = $1),
         assignments as (update ${tables.assignments} set role = $2 where role = $1),
         inclusions as (
           update ${tables.inclusions} set ${renamed("role")}, ${renamed("included_role")}
           where $1 in (role, included_role))
       update ${tables.roles} set name = $2 where name = $1`,
      [role, name],
    );
  } catch (error) {
    throw renameError(error, role, name);
  }
  return [{ action: "rename", role: name, details: editDetails({ previousName: role }) }];
}

export function renameError(error: unknown, role: string, name: string): unknown {
  const sqlState = sqlStateOf(error);
  if (sqlState === UNIQUE_VIOLATION) {
    return new RoleError("INVALID_NAME", `There is a role ${quote(name)} already, and two roles cannot be merged.`);
  }
  if (!FOREIGN_KEY_VIOLATIONS.includes(sqlState ?? "")) return error;
  return new RoleError(
    "INVALID_INPUT",
    `Another table refers to the role ${quote(role)}. To rename it, that foreign key needs ON UPDATE CASCADE.`,
  );
}

export async function describeRole(
  { query, tables }: Locked,
  { role, description }: ChangeOf<"describe">,
): Promise<Effect[]> {
  const changed = await query(
    `update ${tables.roles} set description = $2 where name = $1 and description is distinct from $2 returning name`,
    [role, description],
  );
  return changed.map(() => ({ action: "describe", role, details: editDetails({ description }) }));
}
