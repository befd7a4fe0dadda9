// Cloudflare's runtime, with no compatibility flag, and so without Node.js's modules and globals.
import { build } from "esbuild";
import { Miniflare } from "miniflare";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { post } from "../support/http.js";
import { NOT_STORED } from "../servers/contract.js";

// workerd itself refuses timers, I/O and random values while a Worker starts. These are what it lets pass.
const WATCH = `
  export const work = [];
  const keys = Reflect.ownKeys(globalThis);
  const restore = [[Math, "random"], [Date, "now"], [performance, "now"]].map(([object, name]) => {
    const own = object[name];
    object[name] = () => (work.push(name), own.call(object));
    return () => (object[name] = own);
  });
  export function stopWatching() {
    restore.forEach((each) => each());
    work.push(...Reflect.ownKeys(globalThis).filter((key) => !keys.includes(key)).map(String));
  }`;

const WORKER = `
  import SchemaBuilder from "@pothos/core";
  import { useResponseCache } from "@graphql-yoga/plugin-response-cache";
  import { createSchema, createYoga } from "graphql-yoga";
  import { stopWatching, work } from "watch";
  import { memoryCatalog, permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
  import PermissionsPlugin from "graphql-granular-permissions/pothos";
  import { usePermissions } from "graphql-granular-permissions/yoga";
  stopWatching();

  const builder = new SchemaBuilder({ plugins: [PermissionsPlugin] });
  builder.queryType({
    fields: (t) => ({ open: t.int({ resolve: () => 1 }), secret: t.int({ permission: "secret", resolve: () => 2 }) }),
  });
  const typeDefs = [permissionTypeDefs, 'type Query { open: Int, secret: Int @permission(name: "secret") }'];
  const schemas = {
    sdl: protectSchema(createSchema({ typeDefs, resolvers: { Query: { open: () => 1, secret: () => 2 } } })),
    pothos: builder.toSchema(),
  };

  const context = ({ request }) => ({ authorities: JSON.parse(request.headers.get("authorization")) });
  const routes = { "/work": () => Response.json(work) };
  for (const [name, schema] of Object.entries(schemas)) {
    const catalog = memoryCatalog();
    const serve = (path, options) => {
      const plugins = [usePermissions(options), useResponseCache({ session: () => null })];
      routes[path] = createYoga({ schema, context, plugins, graphqlEndpoint: path }).fetch;
    };
    serve("/" + name, { catalog });
    serve("/" + name + "/hiding", { hideForbidden: true });
    routes["/" + name + "/catalog"] = async () => Response.json(await catalog.list());
  }
  export default { fetch: (request) => routes[new URL(request.url).pathname](request) };`;

let worker, origin;
beforeAll(async () => {
  const watch = {
    name: "watch",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^watch$/ }, ({ path }) => ({ path, namespace: "watch" }));
      onLoad({ filter: /./, namespace: "watch" }, () => ({ contents: WATCH }));
    },
  };
  const { outputFiles } = await build({
    stdin: { contents: WORKER, resolveDir: process.cwd() },
    bundle: true,
    minify: true,
    drop: ["console"],
    format: "esm",
    platform: "browser",
    conditions: ["workerd", "worker"],
    write: false,
    plugins: [watch],
  });
  const modules = [{ type: "ESModule" as const, path: "worker.mjs", contents: outputFiles[0]!.text }];
  // Without `cf: false`, Miniflare downloads a file from Cloudflare.
  worker = new Miniflare({ host: "127.0.0.1", port: 0, cf: false, compatibilityDate: "2026-01-01", modules });
  origin = (await worker.ready).origin;
});
afterAll(() => worker?.dispose());

test("importing the entries reads no clock, draws no random number and sets no global", async () => {
  expect(await (await fetch(`${origin}/work`)).json()).toEqual([]);
});

describe.each(["sdl", "pothos"])("a schema from %s", (name) => {
  test("is enforced, kept out of caches and recorded in the catalog", async () => {
    const ask = (held) => post(`${origin}/${name}`, "{ secret }", held);
    expect(await ask(["secret"])).toMatchObject({ json: { data: { secret: 2 } }, headers: NOT_STORED });
    expect((await ask(null)).result).toEqual({ data: { secret: null }, errors: ["secret UNAUTHENTICATED secret"] });
    expect(await (await fetch(`${origin}/${name}/catalog`)).json()).toMatchObject([{ name: "secret" }]);
  });

  test("hides what is forbidden", async () => {
    const ask = async (query, held) => (await post(`${origin}/${name}/hiding`, query, held)).json;
    const fields = `{ __type(name: "Query") { fields { name } } }`;
    expect((await ask(fields, ["secret"])).data.__type.fields).toEqual([{ name: "open" }, { name: "secret" }]);
    expect((await ask(fields, [])).data.__type.fields).toEqual([{ name: "open" }]);
    expect(await ask("{ secret }", ["secret"])).toEqual({ data: { secret: 2 } });
    expect((await ask("{ secret }", [])).errors[0].message).toMatch(/^Cannot query field "secret"/);
  });
});
