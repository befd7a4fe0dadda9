// The package as a user installs it: in processes of their own, through its exports.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import ts from "typescript";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { installPackage, writeFiles } from "../cli/support.js";
import { createDatabase } from "../support/postgres.js";
import { summarize } from "../support/schemas.js";
import { DECORATORS } from "./support.js";

const NEST = ["apollo", "common", "core", "graphql", "jwt", "passport", "platform-express", "typeorm"].map(
  (name) => `@nestjs/${name}`,
);

let project;
const emit = (source, module = ts.ModuleKind.ES2022) =>
  ts.transpileModule(source, { compilerOptions: { ...DECORATORS, target: ts.ScriptTarget.ES2022, module } }).outputText;

beforeAll(() => {
  project = installPackage([...NEST, "passport", "passport-jwt", "reflect-metadata", "type-graphql", "typeorm"]);
  const sources = readdirSync("example-nest").filter((name) => name.endsWith(".ts"));
  const compiled = sources.map((name) => [
    name.replace(/ts$/, "js"),
    emit(readFileSync(`example-nest/${name}`, "utf8")),
  ]);
  writeFiles(project.folder, Object.fromEntries(compiled));
});
afterAll(() => project.remove());

it("the NestJS example answers each caller as its README says", async () => {
  const env = { ...process.env, PORT: "0", EXAMPLE_DATABASE_URL: await createDatabase() };
  const child = spawn(process.execPath, ["main.js"], { cwd: project.folder, env });
  const closed = once(child, "close");
  onTestFinished(async () => void (child.kill() && (await closed)));
  let printed = "";
  await new Promise((ready, fail) => {
    child.stderr.on("data", (text) => (printed += text));
    child.stdout.on("data", (text) => /Ready at .*\n/.test((printed += text)) && ready(undefined));
    void closed.then(() => fail(new Error(printed)));
  });
  const url = /Ready at (\S+)/.exec(printed)![1]!;
  const [engineer, manager] = [...printed.matchAll(/Bearer [\w.-]+/g)].map(([header]) => header);
  async function ask(query, authorization = "") {
    const headers = { "content-type": "application/json", authorization };
    return summarize(await (await fetch(url, { method: "POST", headers, body: JSON.stringify({ query }) })).json());
  }

  for (const stranger of ["", `${engineer}x`]) {
    expect(await ask("{ headcount employees { totalCount } }", stranger)).toEqual({
      data: { headcount: 4, employees: null },
      errors: [expect.stringMatching(/^employees UNAUTHENTICATED/)],
    });
  }
  async function page(args, caller) {
    const selection = "totalCount pageInfo { hasNextPage endCursor } edges { node { salary } }";
    const { totalCount, pageInfo, edges } = (await ask(`{ employees(${args}) { ${selection} } }`, caller)).data
      .employees;
    return { totalCount, ...pageInfo, salaries: edges.map(({ node }) => node.salary) };
  }
  expect([
    await page("first: 1", engineer),
    await page(`first: 1, after: "engineer"`, engineer),
    await page("first: 2", manager),
  ]).toEqual([
    { totalCount: 2, hasNextPage: true, endCursor: "engineer", salaries: [90_000] },
    { totalCount: 2, hasNextPage: false, endCursor: "tester", salaries: [null] },
    { totalCount: 4, hasNextPage: true, endCursor: "engineer", salaries: [70_000, 90_000] },
  ]);
  const raise = `mutation { setSalary(id: "engineer", salary: 1) { salary } }`;
  expect((await ask(raise, engineer)).errors).toEqual(["setSalary FORBIDDEN salary:write"]);
  expect(await ask(raise, manager)).toEqual({ data: { setSalary: { salary: 1 } } });
});

it("the command line reads the NestJS example", async () => {
  const { status, out, err } = await project.run("list schema.js --json");
  expect([status, err]).toEqual([0, ""]);
  expect(JSON.parse(out).map(({ name, coordinates }) => [name, ...coordinates])).toEqual([
    ["employee:read", "Query.employees"],
    ["employee:read-all", "Employee"],
    ["salary:read", "Employee.salary"],
    ["salary:write", "Mutation.setSalary"],
  ]);
});

it("the command line reads a TypeGraphQL application that uses both copies of this package", async () => {
  const model = `
    import "reflect-metadata";
    import { Permission } from "graphql-granular-permissions/type-graphql";
    import { Field, ObjectType } from "type-graphql";
    @ObjectType() export class Model { @Permission("commonjs") @Field() value: number; }`;
  const schema = `
    import { Model } from "./model.cjs";
    import { protectSchema } from "graphql-granular-permissions";
    import { Permission } from "graphql-granular-permissions/type-graphql";
    import { buildSchema, Query, Resolver } from "type-graphql";
    @Permission("module") @Resolver() class Models { @Query(() => Model) model() {} }
    export const schema = protectSchema(await buildSchema({ resolvers: [Models] }));`;
  const files = { "model.cjs": emit(model, ts.ModuleKind.CommonJS), "type-graphql.js": emit(schema) };
  const { out, err } = await project.run("list type-graphql.js --json", files);
  expect(err).toBe("");
  expect(JSON.parse(out).map(({ name, coordinates }) => [name, ...coordinates])).toEqual([
    ["commonjs", "Model.value"],
    ["module", "Query.model"],
  ]);
});

it("the driver from one copy of this package enforces the decorators from the other, as does the check for it", async () => {
  const source = `
    import { createRequire } from "node:module";
    import { ApolloDriver } from "@nestjs/apollo";
    import { Module } from "@nestjs/common";
    import { NestFactory } from "@nestjs/core";
    import { GraphQLModule, GraphQLSchemaHost, Int, Query, Resolver } from "@nestjs/graphql";
    import { graphql } from "graphql";
    import { protectDriver } from "graphql-granular-permissions/nest";
    const { Permission } = createRequire(import.meta.url)("graphql-granular-permissions/nest");
    @Resolver() class Secrets { @Permission("a") @Query(() => Int) secret() { return 7; } }
    for (const driver of [protectDriver(ApolloDriver), ApolloDriver]) {
      @Module({ imports: [GraphQLModule.forRoot({ driver, autoSchemaFile: true })], providers: [Secrets] }) class App {}
      console.log(await NestFactory.createApplicationContext(App, { logger: false })
        .then((app) => graphql({ schema: app.get(GraphQLSchemaHost).schema, source: "{ secret }", contextValue: { authorities: [] } }))
        .then(({ errors }) => errors[0].extensions.code, (error) => error.name));
    }`;
  writeFiles(project.folder, { "copies.js": emit(source) });
  const { stdout } = await promisify(execFile)(process.execPath, ["copies.js"], { cwd: project.folder });
  expect(stdout).toBe("FORBIDDEN\nPermissionConfigError\n");
});
