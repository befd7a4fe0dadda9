// Fills a database with a release, and prints the rows and what that release answers about them:
//   node --import tsx test/compatibility/write-rows.ts COMMIT > test/compatibility/rows/COMMIT.json
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import { buildSchema } from "graphql";
import postgres from "postgres";
import { startPostgres } from "../support/postgres-server.js";
import { answersOf, liveAnswersOf, SERVICES } from "./questions.js";
import { loadRelease } from "./release.js";

const { library, migrations } = await loadRelease(process.argv[2]);
const { drizzleCatalog, openLiveRules, openRoles } = library;
const isFirstRelease = openLiveRules === undefined;
const parse = (sdl) => buildSchema(library.permissionTypeDefs + sdl);

// Each comes after those that it refers to.
const TABLES = [
  "drizzle.__drizzle_migrations",
  "graphql_permissions",
  "graphql_permission_usages",
  "graphql_roles",
  "graphql_role_grants",
  "graphql_role_inclusions",
  "graphql_role_assignments",
  "graphql_role_history",
  "graphql_role_state",
  "graphql_live_rules",
  "graphql_live_rule_history",
  "graphql_role_timed_assignments",
  "graphql_tenant_roles",
  "graphql_tenant_role_grants",
  "graphql_tenant_role_inclusions",
  "graphql_tenant_role_assignments",
];

async function fill(roles, catalog) {
  const earlier = `${SERVICES.staff} extend type Query { archive: Int @permission(name: "post:archive") }`;
  await library.syncPermissions(parse(earlier), catalog, { service: "staff" });
  await library.syncPermissions(parse(SERVICES.billing), catalog, { service: "billing" });

  const actor = "set-up";
  await roles.create("owner", { grants: ["*"], description: "Everything\n\tand more", actor });
  await roles.create("viewer", { grants: ["post:read", "invoice:read"] });
  await roles.create("editor", { grants: ["post:write", "post:archive"], includes: ["viewer"], actor });
  await roles.create("rédacteur🙂", { grants: ["post:*", "salaire:écrire🙂"], includes: ["editor"] });
  // Only the first release takes such a name for a new role.
  const legacy = isFirstRelease ? "own\u200Ber\u202E" : "reader";
  await roles.create(legacy, { grants: ["post:read"] });
  await roles.create("temporary", { grants: ["post:write"], includes: ["viewer"] });
  await roles.grant("viewer", "post:write", { actor });
  await roles.revoke("viewer", "post:write", { actor });
  await roles.include("owner", "viewer");
  await roles.exclude("owner", "viewer");
  await roles.assign("ann", "editor", { actor });
  await roles.assign("ann", "owner", { tenant: "acme" });
  await roles.assign("Ann ", "viewer", { tenant: "{null}" });
  await roles.assign("auth0|5f7c'; --", "owner");
  await roles.assign("用户", "rédacteur🙂", { tenant: "acme" });
  await roles.assign("legacy", legacy);
  await roles.assign("gone", "viewer");
  await roles.unassign("gone", "viewer");
  await roles.assign("gone", "temporary");
  await roles.remove("temporary", { actor });
  if (!isFirstRelease) {
    await roles.create("clerk", { grants: ["invoice:read"] });
    await roles.rename("clerk", "accountant", { actor });
    await roles.describe("accountant", "Reads 100% of the bills", { actor });
    await roles.renamePermission("post:archive", "salaire:écrire🙂", { actor });
  }
  if (roles.ofTenant !== undefined) {
    const until = new Date("2999-01-01");
    await roles.assign("legacy", "editor", { until });
    await roles.ofTenant("acme").create("owner", { grants: ["post:write"], includes: ["viewer"], actor });
    await roles.ofTenant("acme").assign("Ann ", "owner", { until });
  }

  // Retires post:archive, which is still granted.
  await library.syncPermissions(parse(SERVICES.staff), catalog, { service: "staff" });
}

async function fillLiveRules(db) {
  const store = await openLiveRules(db);
  await store.set("Query.pay", "post:read");
  await store.set("Query.pay", "deny", { actor: "set-up" });
  await store.set("Query.e*", [{ anyOf: ["post:write", "salaire:écrire🙂"] }, { authenticated: true }]);
  await store.set("Query.posts", "invoice:read", { actor: "用户" });
  await store.set("Query.gone", "deny");
  await store.remove("Query.gone", { actor: "set-up" });
  const answers = await liveAnswersOf(library, store, parse(SERVICES.staff));
  await store.close();
  return answers;
}

const server = await startPostgres();
const sql = postgres(await server.createDatabase(), { onnotice: () => undefined });
try {
  const db = drizzle(sql);
  await migrate(db, migrations);
  const [roles, catalog] = [await openRoles(db), drizzleCatalog(db)];
  await fill(roles, catalog);
  const liveAnswers = isFirstRelease ? undefined : await fillLiveRules(db);
  const tables = {};
  for (const table of TABLES) {
    if ((await sql`select to_regclass(${table}) as found`)[0].found === null) continue;
    tables[table] = (await sql.unsafe(`select to_json(t)::text as row from ${table} t`)).map(({ row }) =>
      JSON.parse(row),
    );
  }
  console.log(JSON.stringify({ tables, answers: await answersOf(roles, catalog), liveAnswers }));
  await roles.close();
} finally {
  await sql.end();
  await server.stop();
}
