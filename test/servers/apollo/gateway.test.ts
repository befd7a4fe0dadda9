import { ApolloGateway, IntrospectAndCompose, RemoteGraphQLDataSource } from "@apollo/gateway";
import { ApolloServerPluginInlineTraceDisabled } from "@apollo/server/plugin/disabled";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import { parse } from "graphql";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import postgres from "postgres";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { createDatabase } from "../../support/postgres.js";
import { listen } from "./support.js";
import { post } from "../../support/http.js";

const preamble = `
  ${permissionTypeDefs}
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@external", "@requires"])
  directive @cacheControl(maxAge: Int) on FIELD_DEFINITION | OBJECT
`;
const staffSdl = `
  type Query { employees: [Employee] @cacheControl(maxAge: 600) }
  type Employee @key(fields: "id") { id: ID!, name: String, phone: String @permission(name: "contact") }
`;
const payrollSdl = `
  type Employee @key(fields: "id") @permission(name: "payroll") @cacheControl(maxAge: 600) {
    id: ID!
    salary: Int
    bank: String @permission(name: "contact")
  }
`;

const loadPay = vi.fn(({ id }) => ({ id, salary: 100, bank: "Sample Bank" }));
const cleanUps = [];
let catalog, url, subgraphs;

async function startSubgraph(service, sdl, resolvers, options: object = { catalog, service }) {
  const schema = protectSchema(buildSubgraphSchema({ typeDefs: parse(preamble + sdl), resolvers }));
  const plugins = [permissionsPlugin(options), ApolloServerPluginInlineTraceDisabled()];
  const { url, stop } = await listen({ schema, plugins });
  cleanUps.push(stop);
  return { name: service, url };
}

beforeAll(async () => {
  // Otherwise the gateway probes cloud metadata addresses and reports to Apollo.
  expect(process.env.APOLLO_TELEMETRY_DISABLED).toBe("true");

  const client = postgres(await createDatabase(), { onnotice: () => undefined });
  cleanUps.push(() => client.end());
  const db = drizzle(client);
  await migrate(db, { migrationsFolder: "schema/migrations" });
  catalog = drizzleCatalog(db);

  subgraphs = await Promise.all([
    startSubgraph("staff", staffSdl, { Query: { employees: () => [{ id: 1, name: "Ada", phone: "555" }] } }),
    startSubgraph("payroll", payrollSdl, { Employee: { __resolveReference: loadPay } }),
  ]);
  url = await startGateway(subgraphs);
});

async function startGateway(subgraphs) {
  const gateway = new ApolloGateway({
    supergraphSdl: new IntrospectAndCompose({ subgraphs }),
    buildService: ({ url }) =>
      new RemoteGraphQLDataSource({
        url,
        willSendRequest({ request, context }) {
          request.http!.headers.set("authorization", JSON.stringify(context.authorities ?? null));
        },
      }),
  });
  const front = await listen({ gateway });
  cleanUps.push(front.stop);
  return front.url;
}

afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

test("a caller who holds every permission gets the fields of both subgraphs", async () => {
  expect((await post(url, "{ employees { phone salary bank } }", ["contact", "payroll"])).result).toEqual({
    data: { employees: [{ phone: "555", salary: 100, bank: "Sample Bank" }] },
  });
});

test("a denied entity is not loaded, and its denial reaches the client with the other subgraph's data", async () => {
  loadPay.mockClear();
  const { status, result } = await post(url, "{ employees { name salary } }", []);
  expect(status).toBe(200);
  expect(result).toEqual({
    data: { employees: [{ name: "Ada", salary: null }] },
    errors: ["employees.0 FORBIDDEN payroll"],
  });
  expect(loadPay).not.toHaveBeenCalled();
});

test("each subgraph denies its own fields", async () => {
  expect((await post(url, "{ employees { phone salary bank } }", ["payroll"])).result).toEqual({
    data: { employees: [{ phone: null, salary: 100, bank: null }] },
    errors: ["employees.0.phone FORBIDDEN contact", "employees.0.bank FORBIDDEN contact"],
  });
});

test("the gateway forbids storing a response that any subgraph guarded, and no other", async () => {
  const headerOf = async (query) => (await post(url, query, ["payroll"])).headers["cache-control"];
  expect(await headerOf("{ employees { name } }")).toBe("max-age=600, public");
  expect(await headerOf("{ employees { name salary } }")).toBe("no-store");
});

test("a gateway does not start with guards of its own, which it would never call", async () => {
  const real = new ApolloGateway({ supergraphSdl: new IntrospectAndCompose({ subgraphs }) });
  onTestFinished(() => real.stop());
  const rules = { "Employee.name": "names" };
  const gateway = {
    load: (options) => real.load(options),
    stop: () => real.stop(),
    onSchemaLoadOrUpdate: (listener) =>
      real.onSchemaLoadOrUpdate((update) =>
        listener({ ...update, apiSchema: protectSchema(update.apiSchema, { rules }) }),
      ),
  };
  await expect(listen({ gateway, plugins: [permissionsPlugin()] })).rejects.toThrow(
    /Employee\.name: Nothing enforces its rules\. Apollo Gateway calls no resolvers.*in each subgraph/,
  );
});

test("the subgraphs share one catalog, where a permission lives until neither declares it", async () => {
  const live = async () => (await catalog.list()).filter(({ retiredAt }) => !retiredAt).map(({ name }) => name);
  expect(await live()).toEqual(["contact", "payroll"]);
  await startSubgraph("payroll", `type Employee @key(fields: "id") { id: ID! }`, {});
  expect(await live()).toEqual(["contact"]);
});

describe("with a rule on what the gateway fetches for another subgraph", () => {
  const RULE = `@permission(name: "court")`;
  const files = `
    type Query { file: File, record: Record, loose: Loose, strict: Strict }
    type File @key(fields: "id") { id: ID!, sealed: Boolean ${RULE}, locked: Boolean! ${RULE} }
    type Record @key(fields: "id") ${RULE} { id: ID!, sealed: Boolean }
    type Loose @key(fields: "id") { id: ID ${RULE} }
    type Strict @key(fields: "id") { id: ID! ${RULE} }`;
  const texts = `
    type Query { anyRecord: Record }
    type File @key(fields: "id") {
      id: ID!
      sealed: Boolean @external
      locked: Boolean! @external
      text: String @requires(fields: "sealed")
      guardedText: String @requires(fields: "sealed") ${RULE}
      lockedText: String @requires(fields: "locked")
    }
    type Record @key(fields: "id") { id: ID!, sealed: Boolean @external, text: String @requires(fields: "sealed") }
    type Loose @key(fields: "id") { id: ID, text: String }
    type Strict @key(fields: "id") { id: ID!, text: String }`;
  const text = vi.fn(({ sealed, locked }) => ((sealed ?? locked) ? "redacted" : "full text"));
  let front;

  beforeAll(async () => {
    const load = () => ({ id: 1, sealed: true, locked: true });
    const owner = {
      Query: { file: load, record: load, loose: load, strict: load },
      Record: { __resolveReference: load },
    };
    const dependent = {
      Query: { anyRecord: () => ({ id: 1 }) },
      File: { text, guardedText: text, lockedText: text },
      ...Object.fromEntries(["Record", "Loose", "Strict"].map((type) => [type, { text }])),
    };
    const both = [startSubgraph("files", files, owner, {}), startSubgraph("texts", texts, dependent, {})];
    front = await startGateway(await Promise.all(both));
  });

  async function ask(query, authorities = []) {
    text.mockClear();
    const { result } = await post(front, query, authorities);
    expect(result.errors?.some((error) => error.includes("FORBIDDEN court")) ?? false).toBe(authorities.length === 0);
    return { data: result.data, parents: text.mock.calls.map(([parent]) => parent) };
  }

  test("a denied @requires field arrives as null, and the resolver that depends on it runs", async () => {
    expect((await ask("{ file { text } }", ["court"])).data).toEqual({ file: { text: "redacted" } });
    expect(await ask("{ file { text } }")).toMatchObject({
      data: { file: { text: "full text" } },
      parents: [{ sealed: null }],
    });
  });

  test.each([
    ["the dependent field has the same rule", "{ file { guardedText } }", { file: { guardedText: null } }],
    ["the required field is non-null", "{ file { lockedText } }", { file: null }],
    ["the whole entity is denied", "{ anyRecord { text } }", { anyRecord: { text: null } }],
    ["a non-null @key is denied", "{ strict { text } }", { strict: null }],
  ])("that resolver does not run if %s", async (_, query, data) => {
    expect(await ask(query)).toEqual({ data, parents: [] });
    expect((await ask(query, ["court"])).parents).toHaveLength(1);
  });

  test("a denied nullable @key arrives as null", async () => {
    expect((await ask("{ loose { text } }")).parents).toEqual([{ __typename: "Loose", id: null }]);
  });
});
