// Edits of a tenant's own roles. Every statement names the tenant, as $1, and the role, as $2.
import type { Row } from "../../postgres/driver.js";
import { didYouMean } from "../../util/near-match.js";
import type { Change, ChangeOf, Effect, RoleChange } from "../change.js";
import type { RoleNode } from "../hierarchy.js";
import { quote } from "../input.js";
import { checkDescription, checkDistinct, checkVisible, isPlainName } from "../new-role.js";
import { RoleError } from "../role-error.js";
import { OWN_COUNTS } from "./assignment-sources.js";
import { setOwnAssignments } from "./assignments.js";
import { checkInCatalog, namesAround } from "./catalog-names.js";
import { renameError } from "./edit-role.js";
import { editDetails, recordUnassigned } from "./history.js";
import type { Locked } from "./locked.js";
import { requireReadable, requireWritable } from "./optional-tables.js";
import { ownRoleLists } from "./look-up-statements.js";
import { arrayOf } from "./sql.js";

const MAX_ROLES = 1000;

type OwnRole = RoleNode & { readonly description: string | null };

export async function readOwnRole(
  { query, tables }: Locked,
  tenant: string,
  role: string,
): Promise<OwnRole | undefined> {
  requireReadable(tables);
  const { grants, includes } = ownRoleLists(tables, "$1", "$2");
  const [row] = await query(
    `select json_build_object('description', description, 'grants', ${grants}, 'includes', ${includes})::text
     from ${tables.ownRoles} where tenant = $1 and name = $2`,
    [tenant, role],
  );
  return row && (JSON.parse(row[0] as string) as OwnRole);
}

export async function writeOwnRole(locked: Locked, tenant: string, change: Change & RoleChange): Promise<Effect[]> {
  requireWritable(locked);
  return (await write(locked, tenant, change)).map((effect) => ({ ...effect, tenant, ownRole: true }));
}

async function write(locked: Locked, tenant: string, change: Change & RoleChange): Promise<Effect[]> {
  const { query, tables, catalog } = locked;
  const { role } = change;
  const stored = await readOwnRole(locked, tenant, role);
  if (change.action === "create") return stored === undefined ? create(locked, tenant, change) : [];
  if (stored === undefined) {
    if (["remove", "revoke", "exclude", "unassign"].includes(change.action)) return [];
    const hint = didYouMean(role, await namesOf(locked, tenant));
    throw new RoleError("UNKNOWN_ROLE", `The tenant ${quote(tenant)} has no role ${quote(role)} of its own.${hint}`);
  }

  const run = async (statement: string, values: Row, effect: Effect): Promise<Effect[]> =>
    (await query(`${statement} returning tenant`, [tenant, role, ...values])).map(() => effect);
  const insertInto = (target: string): string => `insert into ${target} values ($1, $2, $3) on conflict do nothing`;
  const [itself, itsRows] = ["where tenant = $1 and name = $2", "where tenant = $1 and role = $2"];

  switch (change.action) {
    case "remove": {
      // The row's lock keeps plain SQL from adding anything that the cascade would then take unrecorded.
      await query(`select name from ${tables.ownRoles} ${itself} for update`, [tenant, role]);
      const held = `select subject, tenant from ${tables.ownAssignments} where role = $1 and tenant = $2 and ${OWN_COUNTS}`;
      const assignments = await recordUnassigned(locked, change, held, [role, tenant]);
      const details = { ...stored, includedBy: [], assignments };
      return run(`delete from ${tables.ownRoles} ${itself}`, [], { action: "remove", role, details });
    }
    case "rename": {
      const { name } = change;
      if (name === role) return [];
      const others = (await namesOf(locked, tenant)).filter((other) => other !== role);
      checkNewName(name, others);
      const effect = { action: "rename", role: name, details: editDetails({ previousName: role }) } as const;
      return run(`update ${tables.ownRoles} set name = $3 ${itself}`, [name], effect).catch((error: unknown) => {
        throw renameError(error, role, name);
      });
    }
    case "describe": {
      const { description } = change;
      if (description === stored.description) return [];
      const effect = { action: "describe", role, details: editDetails({ description }) } as const;
      return run(`update ${tables.ownRoles} set description = $3 ${itself}`, [description], effect);
    }
    case "grant":
      if (stored.grants.includes(change.permission)) return [];
      await checkInCatalog(query, [change.permission], catalog);
      return run(insertInto(`${tables.ownGrants} (tenant, role, permission)`), [change.permission], change);
    case "revoke":
      return run(`delete from ${tables.ownGrants} ${itsRows} and permission = $3`, [change.permission], change);
    case "include":
      await checkShared(locked, role, [change.includedRole]);
      return run(insertInto(`${tables.ownInclusions} (tenant, role, included_role)`), [change.includedRole], change);
    case "exclude":
      return run(
        `delete from ${tables.ownInclusions} ${itsRows} and included_role = $3`,
        [change.includedRole],
        change,
      );
    case "assign":
    case "unassign":
      return setOwnAssignments(locked, change);
  }
}

async function create(locked: Locked, tenant: string, change: ChangeOf<"create">): Promise<Effect[]> {
  const { query, tables, catalog } = locked;
  const { role, description, grants, includes } = change;
  const others = await namesOf(locked, tenant);
  if (others.length >= MAX_ROLES) {
    const message = `The tenant ${quote(tenant)} has 1,000 roles, which is the most it can have. Remove one first.`;
    throw new RoleError("INVALID_INPUT", message);
  }
  checkDescription(role, description);
  checkNewName(role, others);
  await checkShared(locked, role, includes);
  await checkInCatalog(query, grants, catalog);
  await query(
    `with grants as (insert into ${tables.ownGrants} (tenant, role, permission) select $1, $2, unnest($4::text[])),
       inclusions as (insert into ${tables.ownInclusions} (tenant, role, included_role) select $1, $2, unnest($5::text[]))
     insert into ${tables.ownRoles} (tenant, name, description) values ($1::text, $2::text, $3)`,
    [tenant, role, description, arrayOf(grants), arrayOf(includes)],
  );
  return [{ action: "create", role, details: { description, grants, includes } }];
}

async function namesOf({ query, tables }: Locked, tenant: string): Promise<string[]> {
  const rows = await query(`select name from ${tables.ownRoles} where tenant = $1`, [tenant]);
  return rows.map(([name]) => name as string);
}

function checkNewName(name: string, others: readonly string[]): void {
  if (isPlainName(name)) return;
  checkVisible(name);
  checkDistinct(name, others);
}

async function checkShared(
  { query, tables, rolesFrom }: Locked,
  role: string,
  others: readonly string[],
): Promise<void> {
  if (others.length === 0) return;
  const { roles } = await rolesFrom(others);
  const unknown = others.find((other) => !roles.has(other));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, await namesAround(query, tables.roles, unknown));
  const message = `Role ${quote(role)} can include only shared roles, and there is no shared role ${quote(unknown)}.`;
  throw new RoleError("UNKNOWN_ROLE", message + hint);
}
