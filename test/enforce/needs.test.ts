import { graphql } from "graphql";
import { describe, expect, test, vi } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";
import { problemsOf, protect, run } from "../support/schemas.js";

const sdl = `type Query { post: Post, posts: [Post] } type Post { title: String }`;

describe.each([
  ["before", "Post.title", "{ post { title } }"],
  ["object", "Post", "{ post { title } }"],
  ["object", "Post", "{ posts { title } }"],
  ["filter", "Query.posts", "{ posts { title } }"],
  ["after", "Query.post", "{ post { title } }"],
  ["after", "Query.posts", "{ posts { title } }"],
])("a policy of the form %s on %s, in %s", (form, coordinate, source) => {
  async function ask(post) {
    const [policy, onDenied] = [vi.fn(() => true), vi.fn()];
    const options = {
      rules: { [coordinate]: { policy: "p" } },
      policies: { p: { [form]: policy, needs: ["title", "isDraft"] } },
      onDenied,
    };
    const { data, errors } = await graphql({
      schema: protect(sdl, {}, options),
      source,
      rootValue: { post, posts: [null, post] },
    });
    return { text: JSON.stringify(data), errors, policy, onDenied };
  }

  test("is not asked about an object that lacks what it needs", async () => {
    const { text, errors, policy, onDenied } = await ask({ title: "Secret" });
    expect(text).not.toContain("Secret");
    expect(errors).toMatchObject([
      { message: expect.stringContaining('"isDraft"'), extensions: { code: "INTERNAL_SERVER_ERROR" } },
    ]);
    expect(policy).not.toHaveBeenCalled();
    expect(onDenied.mock.calls).toMatchObject([[{ policy: "p" }]]);
  });

  test("takes null, and a getter's answer, as a value", async () => {
    const post = Object.create(
      {
        get isDraft() {
          return null;
        },
      },
      { title: { value: "Secret" } },
    );
    const { text, errors, policy } = await ask(post);
    expect([text.includes("Secret"), errors, policy.mock.calls.length]).toEqual([true, undefined, 1]);
  });
});

test("a holder does not need what the orPolicy would", async () => {
  const options = {
    rules: { Post: { name: "all", orPolicy: "p" } },
    policies: { p: { object: () => false, needs: ["ownerId"] } },
  };
  expect(
    await run(protect(sdl, { Query: { post: () => ({ title: "a" }) } }, options), "{ post { title } }", ["all"]),
  ).toEqual({ data: { post: { title: "a" } } });
});

test.each([
  [{ object: () => true, needs: "id" }, "must be a list of property names"],
  [{ object: () => true, needs: [undefined] }, "must be a list of property names"],
  [{ object: () => true, needs: undefined }, "must be a list of property names"],
  [{ caller: () => true, needs: ["id"] }, "reads no data"],
  [{ object: () => true, need: ["id"] }, 'Only "needs" may stand beside it'],
  [{ needs: ["id"] }, "A policy is a function"],
])("the policy %j stops the start", (p, message) => {
  expect(problemsOf(() => protect(sdl, {}, { policies: { p } }))).toEqual([expect.stringContaining(message)]);
});

test.runIf(isFullRun)("with the object's type, a misspelt property fails to compile", () => {
  const use = `
    import type { Policy, ProtectOptions } from "graphql-granular-permissions";
    type Post = { isDraft: boolean };
    const isLive: Policy<object, Post> = { object: ({ object }) => !object.isDraft, needs: ["isDraft"] };
    const ofParent: Policy<object, Post> = { before: ({ parent }) => !parent.isDraft, needs: ["isDraft"] };
    const ofList: Policy<object, Post[]> = { after: ({ result }) => result.length < 9, needs: ["isDraft"] };
    export const options: ProtectOptions<object> = {
      policies: { isLive, ofParent, ofList, untyped: { filter: ({ item }) => item.any, needs: ["any"] } },
    };
    // @ts-expect-error there is no such property
    export const needed: Policy<object, Post> = { object: () => true, needs: ["isDarft"] };
    // @ts-expect-error nor this one
    export const read: Policy<object, Post> = { filter: ({ item }) => item.isDarft };`;
  expect(typeErrors(writeScratch({ "use.ts": use }))).toEqual([]);
});
