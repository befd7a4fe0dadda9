import { graphql, parse, subscribe } from "graphql";
import { accessOf } from "graphql-granular-permissions";
import { allowedCondition, rowPolicy } from "graphql-granular-permissions/rows";
import { describe, expect, test, vi } from "vitest";
import { protect, run } from "../support/schemas.js";

const sdl = `
  type Query { projects: [Project], secret: Int @permission(name: "secret"), late: Int }
  type Mutation { join(id: Int): Project, leave: Int, visible: String }
  type Subscription { guarded: String @permission(authenticated: true), open: String }
  type Project @permission(policy: "joined") { id: Int, again: Project }`;

function start(describeAccess?) {
  const state = { held: ["secret"], joined: [1] };
  const condition = vi.fn(() => ({ id: { in: [...state.joined] } }));
  const visible = async (_, __, context, info) => {
    const { condition } = (await allowedCondition("Project", context, info)) as any;
    return String(condition?.in ?? "none");
  };
  const stream = {
    async *subscribe(_, __, context, info) {
      const ask = await describeAccess(context, info, () => visible(_, __, context, info));
      for (;;) yield await ask();
    },
    resolve: async (payload) => String(payload.valueOf()),
  };
  const resolvers = {
    Query: { projects: async (...call: [any, any, any, any]) => (await visible(...call), [{ id: 1 }, { id: 2 }]) },
    Mutation: {
      join: async (...call: [any, any, any, any]) => (await visible(...call), state.joined.push(call[1].id), call[1]),
      leave: () => state.joined.splice(0).length,
      visible,
    },
    Project: { again: (project) => project },
    Subscription: { guarded: stream, open: stream },
  };
  return {
    state,
    condition,
    schema: protect(sdl, resolvers, { authorities: () => state.held, policies: { joined: rowPolicy(condition) } }),
  };
}

test("a query asks a row condition once", async () => {
  const { schema, condition } = start();
  expect((await run(schema, "{ projects { again { id } } more: projects { id } }")).data.more).toEqual([{ id: 1 }]);
  expect(condition).toHaveBeenCalledTimes(1);
});

test("each root field of a mutation, and its result, sees the condition as it then is", async () => {
  const { schema, condition } = start();
  expect(
    await run(
      schema,
      "mutation { before: visible join(id: 2) { again { id } } between: visible leave after: visible }",
    ),
  ).toEqual({
    data: { before: "1", join: { again: { id: 2 } }, between: "1,2", leave: 2, after: "none" },
  });
  expect(condition).toHaveBeenCalledTimes(5);
});

describe.each(["guarded", "open"])("in the source of the %s subscription, a revocation applies to", (field) => {
  test.each([
    ["accessOf", (context, info) => async () => (await accessOf(context, info)).can("secret"), ["true", "false"]],
    [
      "a kept `allows`",
      async (context, info) => (await accessOf(context, info)).allows.bind(null, "Query.secret"),
      ["true", "false"],
    ],
    ["a row condition", (_, __, visible) => visible, ["1", "none"]],
  ])("%s", async (_, describeAccess, expected) => {
    const { schema, state } = start(describeAccess);
    const stream: any = await subscribe({
      schema,
      document: parse(`subscription { event: ${field} }`),
      contextValue: {},
    });
    const first = await stream.next();
    Object.assign(state, { held: [], joined: [] });
    expect([first, await stream.next()].map(({ value }) => value.data.event)).toEqual(expected);
    await stream.return();
  });
});

describe("with the schema in place of info", () => {
  test("nothing is remembered on a context that is used again", async () => {
    const { schema, state } = start();
    const context = {};
    const ask = async () => {
      const { can, allows, permissions } = await accessOf(context, schema);
      return [
        can("secret"),
        await allows("Query.secret"),
        permissions(),
        (await allowedCondition("Project", context, schema)).kind,
      ];
    };
    expect(await ask()).toEqual([true, true, ["secret"], "some"]);
    Object.assign(state, { held: [], joined: [] });
    expect(await ask()).toEqual([false, false, [], "none"]);
    expect(Reflect.ownKeys(context)).toEqual([]);
  });

  test("a denial that is thrown in a resolver gets that field's place", async () => {
    const { schema } = start();
    const rootValue = { late: async (_, context) => (await accessOf(context, schema)).require("more") };
    expect(
      JSON.parse(JSON.stringify((await graphql({ schema, source: "{ late }", rootValue, contextValue: {} })).errors)),
    ).toEqual([
      {
        message: "You are not allowed to access more.",
        path: ["late"],
        locations: [{ line: 1, column: 3 }],
        extensions: { code: "FORBIDDEN", permissions: ["more"] },
      },
    ]);
  });
});
