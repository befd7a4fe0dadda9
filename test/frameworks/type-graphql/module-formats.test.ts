import "reflect-metadata";
import { createRequire } from "node:module";
import { expect, it } from "vitest";

it("enforces the decorators when CommonJS has made TypeGraphQL's storage, and its ES build makes the schema", async () => {
  const commonJs = createRequire(import.meta.url)("type-graphql");
  commonJs.getMetadataStorage();
  expect((await import("type-graphql")).buildSchema).not.toBe(commonJs.buildSchema);

  const { load, serve } = await import("./support.js");
  const { ask } = await serve(
    await load(`
      @Resolver() class Secrets { @Permission("a") @Query(() => Int, nullable) secret() { return 7; } }
      export const resolvers = [Secrets];`),
  );
  expect((await ask("{ secret }", [])).errors).toEqual(["secret FORBIDDEN a"]);
  expect(await ask("{ secret }", ["a"])).toEqual({ data: { secret: 7 } });
});
