// Serves the admin API and the console over a pool of pg, and uses them: node postgres-stores.js DATABASE_URL
// The tables are in the schema "auth", and "boss" is an administrator.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { graphql } from "graphql";
import { permissionTypeDefs, protectSchema, syncPermissions } from "graphql-granular-permissions";
import { adminApi, adminConsole } from "graphql-granular-permissions/admin";
import { openLiveRules, openRoles, postgresCatalog } from "graphql-granular-permissions/postgres";
import pg from "pg";

const pool = new pg.Pool({ connectionString: process.argv[2] });
const catalog = postgresCatalog(pool, { schema: "auth" });
const roles = await openRoles(pool, { schema: "auth", timeoutMs: 60_000 });
const store = await openLiveRules(pool, { schema: "auth", timeoutMs: 60_000 });
const admin = adminApi({ roles, catalog, liveRules: store, administrator: ({ id }) => ({ actor: id, global: true }) });

const schema = protectSchema(
  makeExecutableSchema({
    typeDefs: [permissionTypeDefs, 'type Query { pay: Int @permission(name: "pay:read") }', admin.typeDefs],
    resolvers: [{ Query: { pay: () => 1 } }, admin.resolvers],
  }),
  { authorities: ({ id }) => roles.authoritiesOf(id), liveRules: { store, on: ["Query.*"] } },
);
assert((await syncPermissions(schema, catalog)).added.includes("pay:read"));

const page = adminConsole({ endpoint: "/graphql" });
const server = createServer(async (request, response) => {
  if (request.method === "GET") return page(request, response);
  const { id, source } = await json(request);
  response.end(JSON.stringify(await graphql({ schema, source, contextValue: { id } })));
});
await once(server.listen(0, "127.0.0.1"), "listening");
const url = `http://127.0.0.1:${server.address().port}`;

async function errorsOf(id, source) {
  const response = await fetch(`${url}/graphql`, { method: "POST", body: JSON.stringify({ id, source }) });
  return (await response.json()).errors?.map(({ message, extensions }) => extensions?.code ?? message);
}

assert(/<script[^]*permissionAdmin/.test(await (await fetch(url)).text()), "The console's page has no script.");
assert.deepEqual(await errorsOf(7, "{ pay }"), ["FORBIDDEN"]);

const grant = `mutation {
  permissionAdminCreateRole(role: "payroll", grants: ["pay:read"])
  permissionAdminAssign(subject: "7", role: "payroll", global: true)
}`;
assert.equal(await errorsOf("boss", grant), undefined);
assert.equal(await errorsOf(7, "{ pay }"), undefined);

const close = 'mutation { permissionAdminSetLiveRule(pattern: "Query.pay", deny: true) }';
assert.equal(await errorsOf("boss", close), undefined);
assert.deepEqual(await errorsOf(7, "{ pay }"), ["FORBIDDEN"]);

server.close().closeAllConnections();
await Promise.all([roles.close(), store.close()]);
await pool.end();
