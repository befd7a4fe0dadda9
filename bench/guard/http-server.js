// Serves each variant of one workload from one process, so that all meet the same conditions.
//   node http-server.js SERVER WORKLOAD
import { once } from "node:events";
import { createServer } from "node:http";
import { protectSchema, visibleSchema } from "graphql-granular-permissions";
import { FIELDS, makeAuthorities, makeRows, makeSchema, permissionDirective, permissionOf, QUERY } from "./fixture.js";

const listen = { host: "127.0.0.1", port: 0 };

const CACHE_HEADERS = ["cache-control", "cdn-cache-control", "surrogate-control"];

function forbidCaching(setHeader) {
  for (const name of CACHE_HEADERS) setHeader(name, "no-store");
}

// Each serves a schema to a caller with these authorities, with our plugin if it has options, and returns its port.
const SERVERS = {
  async apollo({ schema, authorities, options, peer }) {
    const { ApolloServer } = await import("@apollo/server");
    const { startStandaloneServer } = await import("@apollo/server/standalone");
    const { permissionsPlugin } = await import("graphql-granular-permissions/apollo");
    const plugins = [...(options ? [permissionsPlugin(options)] : []), ...(peer ? [peer] : [])];
    const server = new ApolloServer({ schema, plugins });
    const { url } = await startStandaloneServer(server, { listen, context: async () => ({ authorities }) });
    return Number(new URL(url).port);
  },
  async yoga({ schema, authorities, options, peer }) {
    const { createYoga } = await import("graphql-yoga");
    const { usePermissions } = await import("graphql-granular-permissions/yoga");
    const plugins = [...(options ? [usePermissions(options)] : []), ...(peer ? [peer] : [])];
    const server = createServer(createYoga({ schema, plugins, context: () => ({ authorities }) })).listen(listen);
    await once(server, "listening");
    return server.address().port;
  },
  async mercurius({ schema, authorities, options, peer }) {
    const { default: Fastify } = await import("fastify");
    const { mercurius } = await import("mercurius");
    const { mercuriusPermissions } = await import("graphql-granular-permissions/mercurius");
    const app = Fastify().register(mercurius, { schema, jit: 1, context: () => ({ authorities }) });
    if (options) app.register(mercuriusPermissions, options);
    if (peer) app.register(...peer);
    return Number(new URL(await app.listen(listen)).port);
  },
};

// The library that is usual on each server, guarding the same fields.
const PEERS = {
  async yoga(rows) {
    const { genericAuthOf } = await import("./contenders.js");
    const { schema, plugin } = genericAuthOf(rows, FIELDS);
    return { schema, peer: plugin };
  },
  async mercurius(rows) {
    const { default: auth } = await import("mercurius-auth");
    const directiveOf = (field) => (FIELDS.includes(field) ? `@auth(requires: "${permissionOf(field)}")` : "");
    const applyPolicy = async (directive, _, __, context) =>
      context.authorities.includes(directive.arguments[0].value.value);
    return {
      schema: makeSchema(rows, directiveOf, "directive @auth(requires: String) on FIELD_DEFINITION"),
      peer: [auth, { authDirective: "auth", applyPolicy }],
    };
  },
};

// A plugin for each server that only sets the headers which keep a response out of caches.
const HEADER_PLUGINS = {
  apollo: {
    requestDidStart: async () => ({
      willSendResponse: async ({ response }) => forbidCaching((name, value) => response.http.headers.set(name, value)),
    }),
  },
  yoga: { onResponse: ({ response }) => forbidCaching((name, value) => response.headers.set(name, value)) },
  mercurius: [
    Object.assign(
      async (app) =>
        app.addHook("onSend", (_, reply, __, done) => {
          forbidCaching((name, value) => reply.header(name, value));
          done();
        }),
      { [Symbol.for("skip-override")]: true },
    ),
  ],
};

/** What any guard on each field costs before it checks anything: a resolver, and the headers. */
function withoutChecks(server, rows) {
  const schema = makeSchema(rows);
  for (const field of FIELDS) schema.getType("Row").getFields()[field].resolve = (row) => row[field];
  return { schema, peer: HEADER_PLUGINS[server] };
}

async function guardedRows(server, count) {
  const rows = makeRows(count);
  const data = { rows: rows.map((row) => Object.fromEntries(FIELDS.map((field) => [field, row[field]]))) };
  const variants = {
    unguarded: { schema: makeSchema(rows) },
    ours: { schema: protectSchema(makeSchema(rows, permissionDirective)), options: {} },
    noChecks: withoutChecks(server, rows),
    ...(server in PEERS && { peer: await PEERS[server](rows) }),
  };
  return { query: QUERY, data, authorities: makeAuthorities(), variants };
}

// Ten fields of GitHub's User, for a caller who holds nine in ten permissions. Some are hidden from other callers.
async function hiding() {
  const { scatteredSchema } = await import("./github.js");
  const { schema, permissions } = scatteredSchema();
  const authorities = permissions.filter((_, index) => index % 10 > 0);
  const namesFor = async (held) =>
    Object.values((await visibleSchema(schema, held)).getType("User").getFields())
      .filter(({ type, args }) => /^(String|Boolean)!?$/.test(String(type)) && args.length === 0)
      .map(({ name }) => name);
  const [visible, common] = [await namesFor(authorities), await namesFor([])];
  const guarded = visible.filter((name) => !common.includes(name));
  if (guarded.length === 0) throw new Error("The query would select no guarded field.");
  const names = [...guarded, ...common].slice(0, 10);
  const valueOf = (name) => (String(schema.getType("User").getFields()[name].type).startsWith("String") ? name : true);
  const viewer = Object.fromEntries(names.map((name) => [name, valueOf(name)]));
  schema.getQueryType().getFields().viewer.resolve = () => viewer;
  const variants = { whole: { schema, options: {} }, hiding: { schema, options: { hideForbidden: true } } };
  return { query: `{ viewer { ${names.join(" ")} } }`, data: { viewer }, authorities, variants };
}

const [server, workload] = process.argv.slice(2);
const { query, data, authorities, variants } = await (workload === "hiding"
  ? hiding()
  : guardedRows(server, Number(workload)));
const ports = {};
for (const [name, variant] of Object.entries(variants))
  ports[name] = await SERVERS[server]({ ...variant, authorities });
process.on("disconnect", () => process.exit());
process.send({ ports, query, answer: JSON.stringify({ data }) });
