import { didYouMean } from "../../util/near-match.js";
import type { Change, ChangeOf, Effect } from "../change.js";
import { Hierarchy } from "../hierarchy.js";
import { quote } from "../input.js";
import { checkDescription } from "../new-role.js";
import { RoleError } from "../role-error.js";
import { fromEach, sourcesOf } from "./assignment-sources.js";
import { setAssignments, unassignAll } from "./assignments.js";
import { checkInCatalog, namesAround } from "./catalog-names.js";
import { checkNewName, describeRole, renameRole } from "./edit-role.js";
import { stepsToAdministrator } from "./first-administrator.js";
import { markedSql, recordUnassigned } from "./history.js";
import type { Locked } from "./locked.js";
import { writeOwnRole } from "./own-roles.js";
import { renamePermission } from "./rename-permission.js";
import { arrayOf } from "./sql.js";
import { readsOptional } from "./tables.js";

/** Writes a change to the role tables, or refuses it. No effects means that there was nothing to do. */
export async function write(locked: Locked, change: Change): Promise<Effect[]> {
  if (change.action === "renamePermission") return renamePermission(locked, change);
  if (change.action === "makeAdministrator") return makeAdministrator(locked, change);
  if (change.action === "unassignAll") return unassignAll(locked, change);
  if (change.owner !== undefined) return writeOwnRole(locked, change.owner, change);

  const { query, tables, catalog } = locked;
  const { role } = change;
  const exists = async (): Promise<boolean> =>
    (await query(`select name from ${tables.roles} where name = $1`, [role])).length > 0;
  if (change.action === "create") return (await exists()) ? [] : create(locked, change);
  // Taking from a role that does not exist deletes nothing, so a revocation need not wait to ask.
  if (!["revoke", "exclude", "unassign"].includes(change.action) && !(await exists())) {
    if (change.action === "remove") return [];
    const hint = didYouMean(role, await namesAround(query, tables.roles, role));
    throw new RoleError("UNKNOWN_ROLE", `There is no role ${quote(role)}.${hint}`);
  }

  const run = async (statement: string, value: string, effect: Effect): Promise<Effect[]> =>
    (await query(`${statement} returning role`, [role, value])).map(() => effect);
  const insertInto = (target: string): string => `insert into ${target} values ($1, $2) on conflict do nothing`;

  switch (change.action) {
    case "remove":
      return remove(locked, change);
    case "rename":
      return renameRole(locked, change);
    case "describe":
      return describeRole(locked, change);
    case "grant": {
      const effects = await run(insertInto(`${tables.grants} (role, permission)`), change.permission, change);
      // Only a new grant is checked, so that repeating one stays harmless after its name has left the catalog.
      if (effects.length > 0) await checkInCatalog(query, [change.permission], catalog);
      return effects;
    }
    case "revoke":
      return run(`delete from ${tables.grants} where role = $1 and permission = $2`, change.permission, change);
    case "include":
      await checkInclusions(locked, role, [change.includedRole]);
      return run(insertInto(`${tables.inclusions} (role, included_role)`), change.includedRole, change);
    case "exclude":
      return run(
        `delete from ${tables.inclusions} where role = $1 and included_role = $2`,
        change.includedRole,
        change,
      );
    case "assign":
    case "unassign":
      return setAssignments(locked, change);
  }
}

async function makeAdministrator(locked: Locked, change: ChangeOf<"makeAdministrator">): Promise<Effect[]> {
  const effects: Effect[] = [];
  for (const step of await stepsToAdministrator(locked, change)) {
    effects.push(...(await write(locked, { ...step, actor: change.actor })));
  }
  return effects;
}

async function checkInclusions(
  { query, tables, rolesFrom }: Locked,
  role: string,
  others: readonly string[],
): Promise<void> {
  if (others.length === 0) return;
  const reached = await rolesFrom(others);
  const unknown = others.find((other) => !reached.roles.has(other));
  if (unknown !== undefined) {
    const candidates = await namesAround(query, tables.roles, unknown);
    new Hierarchy(new Map(candidates.map((name) => [name, { grants: [], includes: [] }]))).checkInclusion(
      role,
      unknown,
    );
  }
  if (reached.roles.has(role)) for (const other of others) reached.checkInclusion(role, other);
}

async function create(locked: Locked, change: ChangeOf<"create">): Promise<Effect[]> {
  const { query, tables, catalog } = locked;
  const { role, description, grants, includes } = change;
  checkDescription(role, description);
  await checkNewName(locked, role);
  await checkInclusions(locked, role, includes);
  await checkInCatalog(query, grants, catalog);
  await query(`insert into ${tables.roles} (name, description) values ($1, $2)`, [role, description]);
  for (const [into, names] of [
    [`${tables.grants} (role, permission)`, grants],
    [`${tables.inclusions} (role, included_role)`, includes],
  ] as const) {
    if (names.length > 0) await query(`insert into ${into} select $1, unnest($2::text[])`, [role, arrayOf(names)]);
  }
  return [{ action: "create", role, details: { description, grants, includes } }];
}

/** What others lose with the role is recorded as theirs too, so that the history of each stays whole. */
async function remove(locked: Locked, change: ChangeOf<"remove">): Promise<Effect[]> {
  const { query, tables, rolesFrom } = locked;
  const { role, actor } = change;
  // The row's lock keeps plain SQL from adding anything that the cascade would then take unrecorded.
  const [stored] = await query(`select description from ${tables.roles} where name = $1 for update`, [role]);
  const { grants = [], includes = [] } = (await rolesFrom([role])).roles.get(role) ?? {};
  const includers = await query(`select role from ${tables.inclusions} where included_role = $1`, [role]);
  const holders = fromEach(
    sourcesOf(tables).shared,
    (source) => `select subject, tenant from ${source} where role = $1`,
  );
  const assignments = await recordUnassigned(locked, change, holders, [role]);
  const exclusions = (table: string, tenant: string, details: string): string =>
    `select statement_timestamp(), $2::text, 'exclude', role, included_role, ${tenant}, ${details}
     from ${table} where included_role = $1`;
  const ofTenants = exclusions(tables.ownInclusions, "tenant", markedSql(`'{"ownRole": true}'::jsonb`));
  await query(
    `insert into ${tables.history} (at, actor, action, role, included_role, tenant, details)
     ${exclusions(tables.inclusions, "null", "null")} ${readsOptional(tables) ? `union all ${ofTenants}` : ""}`,
    [role, actor],
  );
  await query(`delete from ${tables.roles} where name = $1`, [role]);
  const includedBy = includers.map(([name]) => name as string).sort();
  const description = stored?.[0] ?? null;
  return [{ action: "remove", role, details: { description, grants, includes, includedBy, assignments } }];
}
