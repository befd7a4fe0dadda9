// A schema that this version has protected, in the hands of a release's own code.
import { ApolloServer } from "@apollo/server";
import { buildSchema } from "graphql";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { recordUse } from "../../src/rules/recorded-uses.js";
import { OTHER_VERSION } from "../../src/util/shared-version.js";
import { protect } from "../support/schemas.js";
import { hasCommit, loadRelease, RELEASES } from "./release.js";

const apolloEntryOf = (commit) => (commit === "81179e4" ? "src/apollo/index.ts" : "src/servers/apollo/index.ts");

describe.each(RELEASES)("the release %s", (commit) => {
  const test = it.skipIf(!hasCommit(commit));
  const schema = protect(`type Query { pay: Int @permission(name: "pay") }`);
  let release;
  beforeAll(async () => {
    if (hasCommit(commit)) release = await loadRelease(commit, apolloEntryOf(commit));
  });
  afterAll(() => release?.remove());

  test("its plugin refuses to serve the schema, and says why", async () => {
    const logger = { ...console, error: vi.fn() };
    const server = new ApolloServer({ schema, logger, plugins: [release.library.permissionsPlugin()] });
    await expect(server.start()).rejects.toThrow(OTHER_VERSION);
  });

  test("it refuses to protect the schema again", () => {
    expect(() => release.library.protectSchema(schema)).toThrow(OTHER_VERSION);
  });

  // The first release knew no framework.
  it.skipIf(!hasCommit(commit) || commit === "81179e4")("it collects a permission that a framework recorded", () => {
    const plain = buildSchema(`type Query { pay: Int }`);
    recordUse(plain.getQueryType()!, { directive: "permission", source: "decorator", written: "pay" });
    expect(release.library.collectPermissions(plain)).toMatchObject([{ name: "pay" }]);
  });
});
