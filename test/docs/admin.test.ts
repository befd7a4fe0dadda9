import { buildSchema, parse, validate } from "graphql";
import { expect, it } from "vitest";
import { adminTypeDefs } from "../../src/admin/type-defs.js";
import { typeErrors, writeScratch } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";
import { samplesIn } from "../support/samples.js";

const GIVEN = `
  type Context = { user?: { id: string; tenantId: string; isOperator: boolean } };
  declare const app: import("express").Express;
  declare const catalog: import("graphql-granular-permissions").Catalog;
  declare const db: import("drizzle-orm/postgres-js").PostgresJsDatabase & { $client: unknown };
  declare const roles: import("graphql-granular-permissions/drizzle").RoleStore;
  declare const schema: import("graphql").GraphQLSchema;
  declare const yoga: ReturnType<typeof import("graphql-yoga").createYoga<{}, {}>>;
  declare const typeDefs: string;
  declare const resolvers: { Query: { hello: () => string } };`;

it.runIf(isFullRun)("the samples of the page on administration compile", () => {
  const samples = samplesIn("docs/roles/admin.md", "ts");
  const files = Object.fromEntries(samples.map((code, index) => [`sample-${index}.ts`, code]));
  expect(samples).toHaveLength(4);
  expect(typeErrors(writeScratch({ ...files, "given.d.ts": GIVEN }))).toEqual([]);
});

it("its mutation is valid in the admin API", () => {
  const [mutation] = samplesIn("docs/roles/admin.md", "graphql", "The API");
  expect(validate(buildSchema(adminTypeDefs("Query", "Mutation")), parse(mutation))).toEqual([]);
});
