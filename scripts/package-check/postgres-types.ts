import { adminApi } from "graphql-granular-permissions/admin";
import { openLiveRules, openRoles, postgresCatalog, type RoleStore } from "graphql-granular-permissions/postgres";
import { Client, Pool } from "pg";

export async function administer(): Promise<string> {
  const pool = new Pool();
  const roles: RoleStore = await openRoles(pool, { schema: "auth" });
  const liveRules = await openLiveRules(pool, { schema: "auth" });
  const catalog = postgresCatalog(pool, { schema: "auth" });
  await roles.assign(7, "reader", { tenant: 1n, actor: 1 });
  // @ts-expect-error -- one connection is no pool
  await openRoles(new Client());
  return adminApi({ roles, catalog, liveRules, administrator: () => ({ actor: "boss", global: true }) }).typeDefs;
}
