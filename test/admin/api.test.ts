import { ApolloServer } from "@apollo/server";
import { PGlite } from "@electric-sql/pglite";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { drizzle } from "drizzle-orm/pglite";
import { migrate } from "drizzle-orm/pglite/migrator";
import { protectSchema, syncPermissions } from "graphql-granular-permissions";
import { adminApi } from "graphql-granular-permissions/admin";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { applyMiddleware } from "graphql-middleware";
import { describe, expect, onTestFinished, test } from "vitest";
import { isFullRun } from "../support/full-run.js";
import { declaring } from "../catalog/support.js";
import { everyPage, migrations, usePostgres } from "../roles/support.js";
import { administrator, adminOn, call, client, everything, READ, WRITE } from "./support.js";

const postgres = usePostgres();
const start = async (options?) => adminOn((await postgres.migrated()).db, options);
const ISO = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);

describe("reading", () => {
  test("does not wait for a reconciliation", async () => {
    const { catalog, as } = await start();
    const page = await catalog.transaction(() => as("auditor").read("permissions(limit: 1) { items { name } }"));
    expect(page).toEqual({ items: [{ name: READ }] });
  });

  test("makes one query at a time, however many aliases ask", async () => {
    let [running, most] = [0, 0];
    const { roles, as } = await start();
    const { listRoles } = roles;
    roles.listRoles = (page) => {
      most = Math.max(most, ++running);
      return listRoles(page).finally(() => running--);
    };
    const aliases = Array.from({ length: 20 }, (_, index) => `a${index}: permissionAdmin { roles { next } }`);
    expect((await as("auditor").run(`{ ${aliases.join(" ")} }`)).errors).toBeUndefined();
    expect(most).toBe(1);
  });

  test("lists the catalog in pages, with usages, retirement and the API's own permissions", async () => {
    const { catalog, as } = await start();
    await syncPermissions(declaring("old", "post:read"), catalog, { service: "blog" });
    await syncPermissions(declaring("post:read"), catalog, { service: "blog" });
    const fields = "name description createdAt retiredAt usages { service coordinates }";
    const pages = await everyPage(({ after = null }) =>
      as("auditor").read(`permissions(limit: 4, after: ${JSON.stringify(after)}) { items { ${fields} } next }`),
    );
    expect(pages.map((page) => page.map(({ name }) => name))).toEqual([
      ["old", READ, WRITE, "post:read"],
      ["post:write", "salary:read"],
    ]);
    expect(pages[0][0]).toEqual({ name: "old", description: null, createdAt: ISO, retiredAt: ISO, usages: [] });
    expect(pages[0][3]).toMatchObject({ description: "Read posts", retiredAt: null });
    expect(pages[0][3].usages).toEqual([
      { service: "blog", coordinates: ["Query.f0"] },
      { service: "default", coordinates: ["Query.posts"] },
    ]);
  });

  test("pages through roles, assignments, history and a subject's permissions", async () => {
    const { as } = await start();
    const lengths = async (list, args = "") => {
      const selection = (after) => `${list}(limit: 3, after: ${JSON.stringify(after)} ${args})`;
      const read = ({ after = null }) => as("root").read(`${selection(after)} { items { __typename } next }`);
      return (await everyPage(read)).map((page) => page.length);
    };
    expect(await lengths("roles")).toEqual([3, 2]);
    expect(await lengths("assignments")).toEqual([3, 1]);
    expect(await lengths("history")).toEqual([3, 3, 3]);
    expect(await lengths("effectivePermissions", 'subject: "root"')).toEqual([3, 2]);
  });

  test("explains why a subject holds a permission", async () => {
    const { as } = await start();
    const why = (subject, permission) =>
      as("auditor").read(`explain(subject: "${subject}", permission: "${permission}") { chain grant tenant }`);
    expect(await why("deputy", "post:read")).toEqual({ chain: ["deputy", "viewer"], grant: "post:read", tenant: null });
    expect(await why("root", "post:read")).toEqual({ chain: ["owner"], grant: "*", tenant: null });
    expect(await why("deputy", "salary:read")).toBeNull();
  });
});

test("every change is made once, and recorded with its actor", async () => {
  const { as } = await start();
  const changes = [
    ["CreateRole", { role: "editor", description: "Edits", grants: ["post:read"], includes: null }],
    ["Grant", { role: "editor", permission: "post:write" }],
    ["Include", { role: "editor", includedRole: "viewer" }],
    ["Assign", { subject: "ann", role: "editor", tenant: "acme" }],
    ["Unassign", { subject: "ann", role: "editor", tenant: "acme" }],
    ["Exclude", { role: "editor", includedRole: "viewer" }],
    ["Revoke", { role: "editor", permission: "post:read" }],
    ["RemoveRole", { role: "editor" }],
  ] as const;
  for (const [action, args] of changes) {
    expect([await as("deputy").change(action, args), await as("deputy").change(action, args)]).toEqual([true, false]);
  }
  const { items } = await as("root").read(
    'history(role: "editor") { items { at actor action details { description grants assignments } } }',
  );
  expect(items.toReversed()).toMatchObject(
    changes.map(([action]) => ({ at: ISO, actor: "deputy", action: action.replace("Role", "").toLowerCase() })),
  );
  expect(items[0].details).toEqual({ description: "Edits", grants: ["post:write"], assignments: 0 });
});

describe("the guard", () => {
  test("asks for one permission to read and another to change", async () => {
    const { schema, as } = await start();
    expect(await as(undefined).read("actor")).toBe(`UNAUTHENTICATED ${READ}`);
    expect(await as("ann").read("actor")).toBe(`FORBIDDEN ${READ}`);
    expect([await as("auditor").read("canChange"), await as("deputy").read("canChange")]).toEqual([false, true]);

    for (const { name, args } of Object.values(schema.getMutationType()!.getFields())) {
      const required = args.filter(({ type }) => String(type).endsWith("!")).map((each) => [each.name, "viewer"]);
      const action = name.replace("permissionAdmin", "");
      expect(await as("auditor").change(action, Object.fromEntries(required))).toBe(`FORBIDDEN ${WRITE}`);
    }
  });

  test("must be there: nothing runs in an unprotected schema", async () => {
    const { plain, roles } = await start();
    const before = await everything(roles);
    for (const source of ["{ permissionAdmin { actor } }", `mutation { ${call("RemoveRole", { role: "viewer" })} }`]) {
      const { errors } = await client(plain, { actor: "root", authorities: [READ, WRITE] }).run(source);
      expect(errors[0].message).toContain("the schema is not protected");
    }
    expect(await everything(roles)).toEqual(before);
  });

  test("holds behind middleware that hides the resolvers", async () => {
    const { plain, options } = await start();
    const wrapped = applyMiddleware(plain, (resolve, ...args) => resolve(...args));
    const schema = protectSchema(wrapped, { authorities: options.authorities });
    const grant = (actor, permission) => client(schema, { actor }).change("Grant", { role: "viewer", permission });
    expect(await grant("auditor", "post:write")).toBe(`FORBIDDEN ${WRITE}`);
    expect(await grant("deputy", "salary:read")).toBe("FORBIDDEN salary:read");
    expect(await grant("deputy", "post:write")).toBe(true);
  });
});

test.each([
  ["a Mutation type of its own", "type Query { a: Int } type Mutation { b: Int }", {}],
  ["a schema definition without mutations", "schema { query: Query } type Query { a: Int }", {}],
  [
    "root types of other names",
    "schema { query: Read mutation: Write } type Read { a: Int } type Write { b: Int }",
    { queryType: "Read", mutationType: "Write" },
  ],
])("merges into a schema with %s, and runs in Apollo Server", async (_, sdl, api) => {
  const { roles, catalog, options } = await start();
  const { typeDefs, resolvers } = adminApi({ roles, catalog, administrator, ...api });
  const schema = protectSchema(makeExecutableSchema({ typeDefs: [sdl, typeDefs], resolvers }), options);
  const server = new ApolloServer({ schema, plugins: [permissionsPlugin({ catalog })] });
  onTestFinished(() => server.stop());
  const run = async (query) =>
    ((await server.executeOperation({ query }, { contextValue: { actor: "root" } })).body as any).singleResult.data;
  expect(await run("{ permissionAdmin { actor } }")).toEqual({ permissionAdmin: { actor: "root" } });
  expect(await run(`mutation { done: ${call("CreateRole", { role: "new" })} }`)).toEqual({ done: true });
});

test.runIf(isFullRun)("works over PGlite, whose one connection the change's transaction holds", async () => {
  const db = drizzle(await PGlite.create());
  onTestFinished(() => db.$client.close());
  await migrate(db, migrations);
  const { as } = await adminOn(db);
  expect(await as("deputy").change("Grant", { role: "viewer", permission: "post:write" })).toBe(true);
  expect(await as("deputy").change("Grant", { role: "viewer", permission: "*" })).toBe("FORBIDDEN *");
  expect((await as("deputy").read("permissions { items { name } }")).items).toHaveLength(5);
});

describe("errors", () => {
  test("say what was wrong with the input", async () => {
    const { as } = await start();
    const errorOf = async (action, args) => (await as("root").run(`mutation { ${call(action, args)} }`)).errors[0];
    expect(await errorOf("Grant", { role: "viewer", permission: "post:raed" })).toMatchObject({
      message: expect.stringContaining('"post:read"'),
      extensions: { code: "BAD_USER_INPUT", reason: "UNKNOWN_PERMISSION" },
    });
    expect((await errorOf("Include", { role: "viewer", includedRole: "deputy" })).extensions.reason).toBe("ROLE_CYCLE");
    for (const list of ["permissions", "roles", "assignments", "history"]) {
      for (const args of ["limit: 0", "limit: 1001", 'after: "nonsense"']) {
        expect(await as("root").read(`${list}(${args}) { next }`)).toBe("BAD_USER_INPUT");
      }
    }
  });

  test("keep a fault of the database on the server", async () => {
    const faults: any[] = [];
    const { db, as } = await start({ api: { onError: (error) => faults.push(error) } });
    await db.execute("alter table graphql_role_history rename actor to lost; drop table graphql_permission_usages");
    for (const source of [
      "{ permissionAdmin { history { next } } }",
      "{ permissionAdmin { permissions { next } } }",
      `mutation { ${call("CreateRole", { role: "new" })} }`,
    ]) {
      const [{ message, extensions }] = (await as("root").run(source)).errors;
      expect(message).toBe("The server could not complete the request. The cause is in its log.");
      expect(extensions).toEqual({ code: "INTERNAL_SERVER_ERROR" });
    }
    expect(faults.map(({ message }) => message)).toEqual(Array(3).fill(expect.stringContaining("does not exist")));
  });

  test("name a wrong option at construction", async () => {
    const { roles, catalog } = await start();
    const withOptions = (options) => () => adminApi({ roles, catalog, administrator, ...options });
    expect(withOptions({ rechek: () => [] })).toThrow('unknown option "rechek". Did you mean "recheck"?');
    expect(withOptions({ roles: Promise.resolve(roles) })).toThrow("what openRoles resolves to, got a promise");
    for (const key of ["catalog", "administrator", "recheck", "onError", "queryType", "mutationType"]) {
      expect(withOptions({ [key]: "not right" })).toThrow(`adminApi: expected "${key}" to be`);
    }
  });
});
