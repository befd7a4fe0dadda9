import { runAs } from "graphql-granular-permissions/testing";
import { expect, it } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";
import { protect } from "../support/schemas.js";

it("the page on accessOf tells an author, and an editor, what they may edit", async () => {
  const { resolvers } = await importSample(samplesIn("docs/rules/access.md", "ts")[0]);
  const policies = { isAuthor: ({ args }) => args.id === "1" };
  const schema = protect(samplesIn("docs/rules/access.md", "graphql")[0], resolvers, { policies });
  const rootValue = { posts: [{ id: 1 }, { id: 2 }] };
  const ask = async (held) =>
    (await runAs(schema, held, "{ myPermissions posts { can: viewerCanEdit } }", { rootValue })).data;

  expect(await ask([])).toEqual({ myPermissions: [], posts: [{ can: true }, { can: false }] });
  expect(await ask(["post:edit-any"])).toEqual({
    myPermissions: ["post:edit-any"],
    posts: [{ can: true }, { can: true }],
  });
});
