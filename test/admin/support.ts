import { once } from "node:events";
import { createServer } from "node:http";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { graphql } from "graphql";
import { permissionTypeDefs, protectSchema, syncPermissions } from "graphql-granular-permissions";
import { adminApi } from "graphql-granular-permissions/admin";
import { drizzleCatalog, openLiveRules } from "graphql-granular-permissions/drizzle";
import { onTestFinished } from "vitest";
import { PATIENT, storeOn } from "../roles/support.js";

export const READ = "permission-admin:read";
export const WRITE = "permission-admin:write";
export const LIVE_RULES = "permission-admin:live-rules";

export const SDL = `type Query {
  posts: String @permission(name: "post:read", description: "Read posts")
  drafts: String @permission(name: "post:write")
  salary: String @permission(name: "salary:read")
}`;

/** The context says who is calling, and in which tenant. Without one they claim to be a global administrator. */
export const administrator = ({ actor, tenant }) => (tenant ? { actor, tenant } : { actor, global: true });

/**
 * A deny-by-default schema with the admin API. "root" holds everything; "deputy" administers and holds both post
 * permissions by name; "acme-admin" is the same within the tenant "acme"; "auditor" only reads. With `liveRulesOn`,
 * those fields can have live rules.
 */
export async function adminOn(db, { api = {}, guard = {}, store = {}, liveRulesOn }: any = {}) {
  const roles = await storeOn(db, store);
  const catalog = drizzleCatalog(db);
  const liveRules = liveRulesOn && (await openLiveRules(db, PATIENT));
  onTestFinished(() => liveRules?.close());
  const admin = adminApi({ roles, catalog, administrator, liveRules, ...api });
  const plain = makeExecutableSchema({
    typeDefs: [permissionTypeDefs, SDL, admin.typeDefs],
    resolvers: admin.resolvers,
  });
  const options = {
    authorities: ({ actor, tenant }) => roles.authoritiesOf(actor, { tenant }),
    fallbackRules: { "*": "deny" },
    ...(liveRules && { liveRules: { store: liveRules, on: liveRulesOn } }),
    ...guard,
  };
  const schema = protectSchema(plain, options);
  await syncPermissions(schema, catalog);

  await roles.create("owner", { grants: ["*"] });
  await roles.create("viewer", { grants: ["post:read"] });
  await roles.create("payroll", { grants: ["salary:read"] });
  await roles.create("auditor", { grants: [READ] });
  await roles.create("deputy", { grants: [WRITE, "post:write"], includes: ["auditor", "viewer"] });
  await roles.assign("root", "owner");
  await roles.assign("deputy", "deputy");
  await roles.assign("auditor", "auditor");
  await roles.assign("acme-admin", "deputy", { tenant: "acme" });
  return {
    db,
    roles,
    catalog,
    liveRules,
    admin,
    plain,
    options,
    schema,
    as: (actor, rest?) => client(schema, { actor, ...rest }),
  };
}

export function client(schema, contextValue) {
  const run = async (source) => JSON.parse(JSON.stringify(await graphql({ schema, source, contextValue })));
  const outcome = ({ data, errors }) =>
    errors ? [errors[0].extensions?.code, ...(errors[0].extensions?.permissions ?? [])].join(" ") : data.result;
  return {
    run,
    /** The selected field of `permissionAdmin`, or "CODE permissions". */
    async read(selection) {
      const result = outcome(await run(`{ result: permissionAdmin { value: ${selection} } }`));
      return typeof result === "string" ? result : result.value;
    },
    /** True or false, or "CODE permissions". */
    change: async (action, args) => outcome(await run(`mutation { result: ${call(action, args)} }`)),
  };
}

export function call(action, args) {
  const list = Object.entries(args).map(
    ([name, value]) => `${name}: ${JSON.stringify(value).replace(/"(\w+)":/g, "$1:")}`,
  );
  return `permissionAdmin${action}(${list.join(", ")})`;
}

/** Leaves the tables as the last release had them. */
export const dropNewTables = (db) =>
  db.execute(`drop table graphql_role_timed_assignments, graphql_tenant_role_assignments, graphql_tenant_role_grants,
    graphql_tenant_role_inclusions, graphql_tenant_roles`);

export const everything = async (roles) =>
  Promise.all([
    roles.listRoles(),
    roles.listAssignments(),
    roles.listAssignments({ ownRole: true }),
    roles.listHistory(),
  ]);

/** Serves on loopback until the test ends, and gives the origin. */
export async function serve(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as any).port}`;
}
