import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { samplesIn } from "../support/samples.js";

const GIVEN = `
  type Context = { user?: { id: string; tenantId: string; isOperator: boolean } };
  declare const app: import("express").Express;
  declare const catalog: import("graphql-granular-permissions").Catalog;
  declare const db: import("drizzle-orm/postgres-js").PostgresJsDatabase & { $client: unknown };
  declare const roles: import("graphql-granular-permissions/drizzle").RoleStore;
  declare const store: import("graphql-granular-permissions/drizzle").LiveRuleStore;
  declare const schema: import("graphql").GraphQLSchema;
  declare const yoga: ReturnType<typeof import("graphql-yoga").createYoga<{}, {}>>;
  declare const typeDefs: string;
  declare const resolvers: { Query: { hello: () => string } };`;

it("the samples of the pages on administration compile", () => {
  const samples = ["admin", "live-rules", "claims"].flatMap((page) => samplesIn(`docs/${page}.md`, "ts"));
  const files = Object.fromEntries(samples.map((code, index) => [`sample-${index}.ts`, code]));
  expect(samples).toHaveLength(9);
  expect(typeErrors(writeScratch({ ...files, "given.d.ts": GIVEN }))).toEqual([]);
});
