import type { Query } from "../../postgres/driver.js";
import type { RoleUse, Tenants } from "../administration.js";
import { grantsMatching, withChain, type GrantSource } from "../grant-sources.js";
import { chainTo, Hierarchy, startsOf, type Reached } from "../hierarchy.js";
import { checkId, EVERY_TENANT } from "../ids.js";
import { checkPermission, checkRoleName } from "../input.js";
import { pageOf } from "../pages.js";
import type { PageOptions, PermissionHolder, RolePage } from "../store-types.js";
import { assignmentKey, assignmentOf, assignmentsAfter, tenantsParameter } from "./assignment-pages.js";
import { fromEach, sourcesOf } from "./assignment-sources.js";
import { requireReadable } from "./optional-tables.js";
import { ownRoleLists } from "./look-up-statements.js";
import { arrayOf, epochMs } from "./sql.js";
import { readsOptional, type Tables } from "./tables.js";

/** The assignments that give a permission. Their order is that of an index, so a page costs the same at any depth. */
export async function explainHolders(
  query: Query,
  tables: Tables,
  { permission, tenants, page }: { permission: string; tenants: Tenants; page: PageOptions },
): Promise<RolePage<PermissionHolder & GrantSource>> {
  const grants = grantsMatching(checkPermission(permission));
  const { limit, after } = assignmentsAfter({ ...page });
  const inTenants = tenantsParameter(tenants);
  const granted = await query(`select role, permission from ${tables.grants} where permission = any($1::text[])`, [
    arrayOf(grants),
  ]);
  // Of a role's grants the narrowest comes last, and stays.
  granted.sort(([, left], [, right]) => grants.indexOf(right as string) - grants.indexOf(left as string));
  const grantOf = new Map(granted as [string, string][]);
  const reached = await rolesIncluding(query, tables, [...grantOf.keys()].sort());

  const { shared, own } = sourcesOf(tables);
  const isListed = "($6::text[] is null or tenant = any($6::text[]))";
  const order = `order by role, subject, tenant, own limit ${limit + 1}`;
  const next = (gives: string) => (source: string) =>
    fromEach(
      [
        "role = $1 and (subject, tenant) >= ($2, $3) and (subject, tenant, own) > ($2, $3, $4::text::boolean)",
        "role > $1",
      ],
      (isLater) => `select * from ${source} where ${gives} and ${isListed} and ${isLater} ${order}`,
    );
  const ownGives = `(tenant, role) in (
    select tenant, role from ${tables.ownGrants} where permission = any($7::text[]) and ${isListed} union
    select tenant, role from ${tables.ownInclusions} where included_role = any($5::text[]) and ${isListed})`;
  const lists = ownRoleLists(tables, "found.tenant", "found.role");
  const ownRole = `case when own then json_build_array(${lists.grants}, ${lists.includes})::text end`;
  const rows = await query(
    `select subject, tenant, role, own::text, ${epochMs("until")}::numeric::text, ${own.length > 0 ? ownRole : "null"}
     from (${[...shared.map(next("role = any($5::text[])")), ...own.map(next(ownGives))].join(" union all ")} ${order}) found
     order by role, subject, tenant, found.own`,
    [...after, arrayOf([...reached.keys()]), inTenants, ...own.map(() => arrayOf(grants))],
  );

  const grantedTo = startsOf(reached);
  const nearestFirst = [...reached.keys()];
  const items = rows.map((row) => {
    const holder = assignmentOf(row);
    const [ownGrants, includes] = JSON.parse(row[5] ?? "[[],[]]") as [string[], string[]];
    const direct = grants.find((grant) => ownGrants.includes(grant));
    if (direct !== undefined) return { ...holder, grant: direct, chain: [holder.role] };
    const first = holder.ownRole ? (nearestFirst.find((name) => includes.includes(name)) as string) : holder.role;
    const grant = grantOf.get(grantedTo.get(first) as string) as string;
    return withChain({ ...holder, grant }, () => [
      ...(holder.ownRole ? [holder.role] : []),
      ...chainTo(first, reached).reverse(),
    ]);
  });
  return pageOf(items, limit, (item) => assignmentKey(item, [item.role, item.subject, item.tenant ?? EVERY_TENANT]));
}

export async function readRoleUse(
  query: Query,
  tables: Tables,
  { role, tenants, owner }: { role: string; tenants: Tenants; owner: string | undefined },
): Promise<RoleUse> {
  const { shared, own } = sourcesOf(tables);
  const isListed = "($2::text[] is null or tenant = any($2::text[]))";
  const parameters = [checkRoleName(role), tenantsParameter(tenants)];
  if (owner !== undefined) {
    requireReadable(tables);
    const count = (source: string): string =>
      `select count(*)::text from ${source} where role = $1 and ${isListed} and tenant = $3`;
    const [row] = await query(fromEach(own, count), [...parameters, checkId("The tenant", owner)]);
    return { members: Number(row?.[0]), indirectMembers: 0, includedBy: [], includedByTenantRoles: 0 };
  }

  const reached = await rolesIncluding(query, tables, [role]);
  const including = (condition: string): string => `from ${tables.ownInclusions} where ${condition} and ${isListed}`;
  const holding = [
    ...shared.map((source) => `subject, role = $1 from ${source} where role = any($3::text[])`),
    ...own.map(
      (source) =>
        `subject, false from ${source} where (tenant, role) in (select tenant, role ${including("included_role = any($3::text[])")})`,
    ),
  ];
  const [counts = []] = await query(
    `select count(*) filter (where is_member)::text, count(*) filter (where not is_member)::text,
       ${readsOptional(tables) ? `(select count(*)::text ${including("included_role = $1")})` : "'0'"}
     from (
       select bool_or(is_direct) as is_member
       from (${fromEach(holding, (each) => `select ${each} and ${isListed}`)}) holding(subject, is_direct)
       group by subject) subjects`,
    [...parameters, arrayOf([...reached.keys()])],
  );
  const includedBy = [...reached].filter(([, from]) => from === role).map(([name]) => name);
  const [members, indirectMembers, includedByTenantRoles] = counts.map(Number) as [number, number, number];
  return { members, indirectMembers, includedBy: includedBy.sort(), includedByTenantRoles };
}

/** The roles themselves, and those that include one of them. No index leads that way, so all inclusions are read once. */
async function rolesIncluding(query: Query, tables: Tables, roles: readonly string[]): Promise<Reached> {
  const [row] = await query(
    `select coalesce(json_agg(json_build_array(included_role, role)), '[]')::text from ${tables.inclusions}`,
  );
  const reversed = new Map<string, { grants: string[]; includes: string[] }>();
  for (const [included, role] of JSON.parse(row?.[0] as string) as [string, string][]) {
    const node = reversed.get(included) ?? { grants: [], includes: [] };
    reversed.set(included, node);
    node.includes.push(role);
  }
  return new Hierarchy(reversed).reach(roles);
}
