import { graphql } from "graphql";
import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";
import { importSample, samplesIn } from "../support/samples.js";
import { run } from "../support/schemas.js";

const [withSdl, withNest, withPothos] = samplesIn("README.md", "ts");
const given = `
  const typeDefs = ${JSON.stringify(samplesIn("README.md", "graphql")[0])};
  const resolvers = { Query: { employees: () => [{ id: "1", name: "Sample", salary: 50_000 }] } };`;

it("the README's SDL gives the README's denial", async () => {
  const { schema } = await importSample(given + withSdl);
  const contextValue = { user: { id: "2", permissions: ["employee:read"] } };
  const result = await graphql({ schema, source: "{ employees { name salary } }", contextValue });
  expect(JSON.parse(JSON.stringify(result))).toEqual(JSON.parse(samplesIn("README.md", "json")[0]!));
});

it("the README's Pothos schema is guarded", async () => {
  const { schema } = await importSample(withPothos);
  const as = (permissions) => run(schema, "{ payroll }", undefined, { context: { user: { permissions } } });
  expect(await as(["salary:read"])).toEqual({ data: { payroll: 50_000 } });
  expect((await as([])).errors).toEqual(["payroll FORBIDDEN salary:read"]);
});

it.runIf(isFullRun)("the README's samples compile", () => {
  const files = writeScratch({
    "sdl.ts": given + withSdl,
    "nest.ts": withNest,
    "auth.ts": "export class JwtAuthGuard { canActivate = () => true; }",
    "pothos.ts": withPothos,
  });
  expect(typeErrors(files, { experimentalDecorators: true })).toEqual([]);
});
