// The samples of the NestJS page, as a Nest project tests them: compiled to CommonJS, under jest.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { expect, it, onTestFinished } from "vitest";
import { installPackage, writeFiles } from "../../cli/support.js";
import { samplesIn } from "../../support/samples.js";
import { AUTH, DECORATORS } from "../support.js";

const require = createRequire(import.meta.url);
const NEST = ["apollo", "common", "core", "graphql", "passport", "platform-express", "testing"];

const SPEC = `
  import { Module, UseGuards } from "@nestjs/common";
  import { Int, Query, Resolver } from "@nestjs/graphql";
  import { Test } from "@nestjs/testing";
  import { AppModule } from "./app.module.js";
  import { JwtAuthGuard } from "./auth.js";
  import { startAs } from "./start-as.js";

  async function salaryIn(app) {
    await app.listen(0, "127.0.0.1");
    const body = JSON.stringify({ query: "{ employees { salary } }" });
    const request = { method: "POST", headers: { "content-type": "application/json" }, body };
    const { data, errors } = await (await fetch((await app.getUrl()) + "/graphql", request)).json();
    await app.close();
    return data.employees[0].salary ?? errors[0].extensions.code;
  }
  const start = async (builder) => (await builder.compile()).createNestApplication();

  it("runs the real guard", async () => {
    expect(await salaryIn(await start(Test.createTestingModule({ imports: [AppModule] })))).toBe("UNAUTHENTICATED");
  });

  it("replaces a guard that only authenticate names", async () => {
    expect(await salaryIn(await startAs({ permissions: ["salary:read"] }))).toBe(100);
    expect(await salaryIn(await startAs({ permissions: [] }))).toBe("FORBIDDEN");
  });

  @UseGuards(JwtAuthGuard) @Resolver() class Guarded { @Query(() => Int) guarded() {} }
  class Holder { canActivate(host) { return !!(host.getArgByIndex(2).req.user = { permissions: ["salary:read"] }); } }
  it.each([[Guarded], [JwtAuthGuard]])("replaces a guard that a module has through %p", async (provider) => {
    @Module({ providers: [provider] }) class Feature {}
    const builder = Test.createTestingModule({ imports: [AppModule, Feature] });
    expect(await salaryIn(await start(builder.overrideGuard(JwtAuthGuard).useClass(Holder)))).toBe(100);
  });`;

// Nest 12 has only ES modules, which jest's require() does not load on Node.js 20.
const TRANSFORMER = `
  const { transformSync } = require(${JSON.stringify(require.resolve("esbuild"))});
  const { pathToFileURL } = require("node:url");
  exports.process = (code, file) => {
    const define = { "import.meta.url": JSON.stringify(pathToFileURL(file)) };
    const isModule = /^(import|export) /m.test(code) || code.includes("import(");
    return isModule ? transformSync(code, { format: "cjs", platform: "node", define, supported: { "dynamic-import": false } }) : { code };
  };`;

it("overrideGuard replaces the guard of authenticate", async () => {
  const project = installPackage([...NEST.map((name) => `@nestjs/${name}`), "passport-jwt"]);
  onTestFinished(project.remove);
  const compilerOptions = { ...DECORATORS, target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS };
  const emit = (source) => ts.transpileModule(source, { compilerOptions }).outputText;
  const isNestEsm = JSON.parse(readFileSync("node_modules/@nestjs/core/package.json", "utf8")).type === "module";
  const transform = isNestEsm ? { "/@nestjs/.*\\.js$": "./transformer.js" } : {};
  writeFiles(project.folder, {
    "package.json": JSON.stringify({
      jest: { transform, transformIgnorePatterns: ["^$"], cacheDirectory: "<rootDir>/cache" },
    }),
    "transformer.js": TRANSFORMER,
    "auth.js": emit(AUTH),
    "app.module.js": emit(samplesIn("docs/stack/nestjs.md", "ts")[0]),
    "start-as.js": emit(samplesIn("docs/stack/nestjs.md", "ts", "Testing")[0]),
    "app.spec.js": emit(SPEC),
  });
  const jest = join(process.cwd(), "node_modules/jest/bin/jest.js");
  const flags = ["--runInBand", "--no-watchman", "--testTimeout=100000", "--json"];
  const { stdout } = await promisify(execFile)(process.execPath, [jest, ...flags], { cwd: project.folder });
  expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 4, numFailedTests: 0 });
});
