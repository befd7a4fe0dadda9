import { ApolloServer } from "@apollo/server";
import { mergeSchemas } from "@graphql-tools/schema";
import { stitchSchemas } from "@graphql-tools/stitch";
import { graphql } from "graphql";
import { accessOf, protectSchema, wildcards, type Access } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { runAs } from "graphql-granular-permissions/testing";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { CURRENT_LIVE_RULES } from "../../src/rules/live-rules.js";
import { build, protect, run } from "../support/schemas.js";

const sdl = `
  type Query { ask: Boolean, posts: [Post] @permission(name: "post:read"), note: Note }
  interface Node { id: ID }
  type Post implements Node { id: ID, draft: String @permission(policy: "isAuthor") }
  type Note @permission(name: "note:all", orPolicy: "isMine") { text: String }
  enum Status { DRAFT, LIVE @permission(name: "post:publish") }
  input Change { title: String, status: Status = LIVE }
  type Mutation {
    edit(id: ID!, change: Change, notify: Boolean = true): Int @permission(name: "post:edit", orPolicy: "ownsPost")
  }`;

const askResolver = async (_, __, context, info) => void (await context.ask(await accessOf(context, info)));

function start(options = {}) {
  const edit = vi.fn();
  const ownsPost = vi.fn(({ args }) => args.id === "1");
  const policies = {
    ownsPost,
    isAuthor: ({ parent }) => parent.author === "me",
    isMine: { object: ({ object }) => object.owner === "me" },
  };
  const resolvers = { Query: { ask: askResolver }, Mutation: { edit }, Status: { DRAFT: 0, LIVE: 1 } };
  const schema = protect(sdl, resolvers, { policies, permissions: { "user:delete": "Delete anyone" }, ...options });
  return { schema, edit, ownsPost };
}

/** Gives what `question` returns inside the resolver of `ask`, or throws what it throws. */
async function ask(schema, authorities, question: (access: Access) => unknown, context = {}) {
  let answer;
  const contextValue = { ...context, authorities, ask: async (access) => (answer = await question(access)) };
  const { errors } = await graphql({ schema, source: "{ ask }", contextValue });
  if (errors) throw errors[0];
  return answer;
}

const allows = (schema, authorities, coordinate, options?) =>
  ask(schema, authorities, (access) => access.allows(coordinate, options));

function silenceConsole() {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return log;
}

describe("can and permissions", () => {
  it("answer from the authorities, with wildcards spelt out and unknown names left out", async () => {
    const { schema } = start();
    const held = wildcards(["user:*", "post:*", "elsewhere"]);
    expect(await ask(schema, held, ({ permissions }) => permissions())).toEqual([
      "post:edit",
      "post:publish",
      "post:read",
      "user:delete",
    ]);
    expect(await ask(schema, held, ({ can }) => [can("post:edit"), can("note:all")])).toEqual([true, false]);
    expect(await ask(schema, null, ({ can, permissions }) => [can("post:edit"), permissions()])).toEqual([false, []]);
  });

  it("read the authorities once with the guards", async () => {
    const authorities = vi.fn(async () => ["post:read"]);
    const context = { ask: ({ allows }) => allows("Query.posts") };
    await run(start({ authorities }).schema, "{ ask posts { id } again: ask }", null, { context });
    expect(authorities).toHaveBeenCalledOnce();
  });

  it("fail, without the cause, when the authorities do", async () => {
    const onDenied = vi.fn();
    const { schema } = start({ authorities: () => Promise.reject(new Error("secret")), onDenied });
    const failure = {
      message: "Access to Query.ask could not be decided.",
      extensions: { code: "INTERNAL_SERVER_ERROR" },
    };
    for (const question of [({ can }) => can("a"), ({ permissions }) => permissions(), ({ require }) => require("a")]) {
      await expect(ask(schema, [], question)).rejects.toMatchObject(failure);
    }
    expect(onDenied.mock.calls[0]![0].cause.message).toBe("secret");
  });

  it("ask the function under which a merged schema names the permission", async () => {
    const part = (name) =>
      protect(
        `type Query { ${name}: Int @permission(name: "${name}") }`,
        {},
        { authorities: (context) => context[name] },
      );
    const asking = build("type Query { ask: Boolean }", { Query: { ask: askResolver } });
    const schema = mergeSchemas({ schemas: [part("a"), part("b"), asking] });
    expect(await ask(schema, null, ({ permissions }) => permissions(), { a: ["a", "b"], b: [] })).toEqual(["a"]);
  });

  it("keep the response out of shared caches", async () => {
    const server = new ApolloServer<object>({ schema: start().schema, plugins: [permissionsPlugin()] });
    onTestFinished(() => server.stop());
    const headerOf = async (query) =>
      (await server.executeOperation({ query }, { contextValue: { authorities: [], ask() {} } })).http.headers;
    expect([...(await headerOf("{ ask }"))]).toEqual([...(await headerOf("{ posts { id } }"))]);
    expect([...(await headerOf("{ ask }"))]).not.toEqual([...(await headerOf("{ __typename }"))]);
  });
});

describe("require", () => {
  it("throws the denial that a rule on the field would give", async () => {
    const onDenied = vi.fn();
    const context = { ask: ({ require }) => require("user:delete") };
    const schemas = [start({ onDenied }).schema, start({ onDenied, rules: { "Query.ask": "user:delete" } }).schema];
    for (const authorities of [null, []]) {
      const [required, ruled] = await Promise.all(
        schemas.map((schema) => graphql({ schema, source: "{ ask }", contextValue: { ...context, authorities } })),
      );
      expect(required!.errors).toHaveLength(1);
      expect(JSON.stringify(required)).toBe(JSON.stringify(ruled));
      const [byRequire, byRule] = onDenied.mock.calls
        .splice(0)
        .flat()
        .sort((one) => (one.rule ? 1 : -1));
      expect(byRequire).toEqual({ ...byRule, rule: undefined });
    }
    expect((await run(schemas[0], "{ ask }", ["user:delete"], { context })).errors).toBeUndefined();
  });

  it("counts as a denial under runAs, which also stands in for the authorities", async () => {
    const { schema } = start({ authorities: () => ["user:delete"] });
    const context = { ask: ({ require }) => require("user:delete") };
    expect(await runAs(schema, [], "{ ask }", { context })).toEqual({
      data: { ask: null },
      denied: ["ask"],
      errors: [],
    });
    expect((await runAs(schema, ["user:delete"], "{ ask }", { context })).denied).toEqual([]);
  });

  it.each([[undefined], [["a"]], [""], ["user:*"]])(
    "refuses %j as a name, even for a holder of *",
    async (name: any) => {
      await expect(ask(start().schema, wildcards("*"), ({ require }) => require(name))).rejects.toThrow(/^require\(\)/);
    },
  );
});

describe("allows", () => {
  it("asks a policy with the arguments that a resolver would get, runs no resolver and reports no denial", async () => {
    const onDenied = vi.fn();
    const { schema, edit, ownsPost } = start({ onDenied });
    expect(await allows(schema, [], "Mutation.edit", { args: { id: 1, change: {} } })).toBe(true);
    const [{ args, info }] = ownsPost.mock.calls[0]!;
    expect([args, info.fieldName]).toEqual([{ id: "1", change: { status: 1 }, notify: true }, "edit"]);
    expect(await allows(schema, [], "Mutation.edit", { args: { id: 2 } })).toBe(false);
    expect(await allows(schema, ["post:edit"], "Mutation.edit")).toBe(true);
    expect([...edit.mock.calls, ...onDenied.mock.calls]).toEqual([]);
  });

  it.each([
    [{}, true],
    [{ status: 0 }, true],
    [{ status: 1 }, false],
    [{ status: "LIVE" }, false],
  ])("checks the inputs that are given, and no default: %j", async (change, expected) => {
    expect(await allows(start().schema, ["post:edit"], "Mutation.edit", { args: { change } })).toBe(expected);
  });

  it("refuses the fields of a parent that its type's object policy refuses", async () => {
    const { schema } = start();
    expect(await allows(schema, [], "Note.text", { parent: { owner: "me" } })).toBe(true);
    expect(await allows(schema, [], "Note.text", { parent: { owner: "you" } })).toBe(false);
    expect(await allows(schema, ["note:all"], "Note.text", { parent: { owner: "you" } })).toBe(true);
    expect(await allows(schema, [], "Note.text")).toBe(true);
  });

  it("says no, and logs why, when a policy throws", async () => {
    const log = silenceConsole();
    expect(await allows(start().schema, [], "Post.draft")).toBe(false);
    expect(log.mock.calls).toEqual([[expect.stringContaining("for Post.draft"), expect.any(TypeError)]]);
  });

  it("obeys live rules", async () => {
    let rules: any = [];
    const { schema } = start({ liveRules: { store: { [CURRENT_LIVE_RULES]: () => rules }, on: ["Mutation.*"] } });
    expect(await allows(schema, ["post:edit"], "Mutation.edit")).toBe(true);
    rules = [{ pattern: "Mutation.*", value: "deny" }];
    expect(await allows(schema, ["post:edit"], "Mutation.edit")).toBe(false);
  });

  it.each([
    ["Mutation.edti", {}, `"Mutation.edti" is not a field of an object type. Did you mean "Mutation.edit"?`],
    ["Node.id", {}, "Node is an interface"],
    ["Mutation.edit(id:)", {}, "pass its arguments as { args }"],
    [undefined, {}, "expects a coordinate"],
    ["Mutation.edit", { arg: {} }, `unknown option "arg". Did you mean "args"?`],
    ["Mutation.edit", { args: { change: { statsu: 1 } } }, `args.change cannot have "statsu". Did you mean "status"?`],
    ["Mutation.edit", { args: { change: { status: "LIFE" } } }, `must be a value of Status, but got a string. Did you`],
  ])("explains what is wrong with %j and %j", async (coordinate, options, message) => {
    await expect(allows(start().schema, ["post:edit"], coordinate, options)).rejects.toThrow(message);
  });
});

describe.each([
  ["that is protected too", protectSchema],
  ["over protected subschemas", (schema) => schema],
])("at a gateway %s", (_, finish) => {
  const stitch = (subschema) =>
    finish(stitchSchemas({ subschemas: [subschema], resolvers: { Query: { ask: askResolver } } }));

  it("asks the policies that a subschema would, once", async () => {
    const { schema, ownsPost } = start();
    const gateway = stitch(schema);
    expect(await allows(gateway, [], "Mutation.edit", { args: { id: 1 } })).toBe(true);
    expect(await allows(gateway, [], "Mutation.edit", { args: { id: 2 } })).toBe(false);
    expect(ownsPost).toHaveBeenCalledTimes(2);
    expect(await allows(gateway, [], "Note.text", { parent: { owner: "you" } })).toBe(false);
    expect(await ask(gateway, wildcards("user:*"), ({ permissions }) => permissions())).toEqual(["user:delete"]);
  });

  it("answers inside a subschema's resolver", async () => {
    const gateway = finish(stitchSchemas({ subschemas: [start().schema] }));
    expect(await allows(gateway, ["post:read"], "Query.posts")).toBe(true);
    expect(await allows(gateway, [], "Query.posts")).toBe(false);
  });
});

it("explains a call without info, or in a schema that is not protected", async () => {
  await expect(accessOf({}, undefined as never)).rejects.toThrow("expected the resolver's context and then its info");
  const plain = build("type Query { ask: Boolean }", { Query: { ask: askResolver } });
  await expect(ask(plain, [], () => {})).rejects.toThrow("needs a protected schema");
});
