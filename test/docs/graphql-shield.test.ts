import { createRequire } from "node:module";
import { graphql } from "graphql";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";
import { build, problemsOf, protect, run } from "../support/schemas.js";

const PAGE = "docs/start/migrating.md";
// graphql-shield's ES build does not load in Node.js.
const require = createRequire(import.meta.url);
const { applyMiddleware } = require("graphql-middleware");
const { not, or, rule, shield } = require("graphql-shield");

function importWith(schema, code) {
  vi.stubGlobal("given", { schema, require });
  onTestFinished(() => void vi.unstubAllGlobals());
  const required = code.replace(/import (.+) from ("graphql-(?:shield|middleware)")/g, "const $1 = given.require($2)");
  return importSample(`const { schema } = given;\n${required}`);
}

it("the opening samples give every caller the same data", async () => {
  const sdl = `
    type Query { version: Int, users: [User], secret: Secret }
    type Mutation { deleteUser: Int, forgotten: Int }
    type User { id: ID, email: String }
    type Secret { text: String }`;
  const users = ["1", "2"].map((id) => ({ id, email: id }));
  const rootValue = { version: 1, users, secret: { text: "" }, deleteUser: 1, forgotten: 1 };
  const [before, after] = [samplesIn(PAGE, "js")[0], samplesIn(PAGE, "ts")[0]];
  const schemas = [await importWith(build(sdl), before), await importWith(build(sdl), after)];
  const callers = [[], ["email:read"], ["user:delete"]].flatMap((permissions) =>
    [true, false].map((isVerified) => ({ id: "1", isVerified, permissions })),
  );
  const answers = new Set();
  for (const user of [undefined, ...callers]) {
    for (const source of ["{ version users { id email } secret { text } }", "mutation { deleteUser forgotten }"]) {
      const ask = async ({ guarded }) => (await run(guarded, source, null, { context: { user }, rootValue })).data;
      const [theirs, ours] = await Promise.all(schemas.map(ask));
      expect(ours).toEqual(theirs);
      answers.add(JSON.stringify(ours));
    }
  }
  expect(answers.size).toBe(5);
});

it("a map that is copied in Shield's order is reported", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const start = (fallbackRules) => problemsOf(() => protect("type Query { a: Int, b: Int }", {}, { fallbackRules }));
  expect(start({ "Query.*": "public", "Query.a": "a" })).toEqual([expect.stringContaining("Move it above")]);
  expect(start({ "Query.*": "deny", "Query.a": "public" })).toEqual([]);
  expect(warn.mock.calls.join()).toContain("Move it above");
});

it("plain functions stand for race, not and a rule's arguments", async () => {
  const { policies } = await importSample(samplesIn(PAGE, "ts")[1]);
  const fields = Object.keys(policies);
  const sdl = `type Query { ${fields.map((name) => `${name}: Int @permission(policy: "${name}")`).join(" ")} }`;
  const rootValue = { authorId: "author", mayEdit: 1, mayReport: 1, isPro: 1 };
  const allowedTo = async (id, plan?) => {
    const context = { user: { id, plan }, isModerator: async (userId) => userId === "moderator" };
    const { data } = await run(protect(sdl, {}, { policies }), `{ ${fields.join(" ")} }`, [], { context, rootValue });
    return fields.filter((name) => data[name] !== null);
  };
  expect(await allowedTo("author")).toEqual(["mayEdit", "mayReport"]);
  expect(await allowedTo("moderator")).toEqual(["mayEdit"]);
  expect(await allowedTo("reader", "pro")).toEqual(["mayReport", "isPro"]);
});

it("denialError gives a policy its own message", async () => {
  const { denialError } = await importSample(samplesIn(PAGE, "ts", "Messages")[0]);
  const sdl = `type Query { a: Int @permission(policy: "isVerified"), b: Int @permission(name: "b") }`;
  const schema = protect(sdl, {}, { policies: { isVerified: () => false }, denialError });
  const { errors = [] } = await graphql({ schema, source: "{ a b }", contextValue: { authorities: [] } });
  expect(errors.map(({ message }) => message)).toEqual(["Verify your address first.", "Not Authorised!"]);
});

describe("graphql-shield, as the page says,", () => {
  const fail = () => Promise.reject(new Error("own"));
  const ask = (a, resolve: any = () => 1, options = {}) =>
    run(
      applyMiddleware(build("type Query { a: Int }", { Query: { a: resolve } }), shield({ Query: { a } }, options)),
      "{ a again: a }",
    );

  it("treats a rule that throws as false", async () => {
    expect((await ask(not(rule()(fail)))).data.a).toBe(1);
    expect(
      (
        await ask(
          or(
            rule()(fail),
            rule()(() => true),
          ),
        )
      ).data.a,
    ).toBe(1);
  });

  it("caches nothing by default", async () => {
    const allows = vi.fn(() => true);
    await ask(rule()(allows));
    expect(allows).toHaveBeenCalledTimes(2);
  });

  it("replaces a resolver's error", async () => {
    const allows = rule()(() => true);
    expect((await ask(allows, fail)).errors).toContain("a Not Authorised!");
    expect((await ask(allows, fail, { allowExternalErrors: true })).errors).toContain("a own");
  });
});
