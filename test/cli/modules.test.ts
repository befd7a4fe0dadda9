import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { installPackage, writeFiles } from "./support.js";

let project;
beforeAll(() => {
  project = installPackage(["tsx", "@graphql-tools/schema", "@apollo/subgraph"]);
});
afterAll(() => project.remove());

const head = `
  import { makeExecutableSchema } from "@graphql-tools/schema";
  import { Permission, protectSchema, resolversOf, withPermission } from "graphql-granular-permissions";
  const plain = (resolvers = {}) => makeExecutableSchema({ typeDefs: "type Query { a: Int, b: [Int]! }", resolvers });
`;
const withRules = (rules) => `protectSchema(plain(), { rules: ${JSON.stringify(rules)} })`;

async function names(args, files?) {
  const { out, err, status } = await project.run(`list --json ${args}`, files);
  expect(status, err).toBe(0);
  return JSON.parse(out).map(({ name }) => name);
}

describe("a schema in a module", () => {
  it.each([
    ["standard", false, "ts"],
    ["experimental", true, "ts"],
    ["standard-commonjs", false, "cts"],
  ])("shows %s decorators and patterns in TypeScript", async (folder, experimentalDecorators, extension) => {
    const files = {
      [`${folder}/tsconfig.json`]: JSON.stringify({ compilerOptions: { target: "ES2022", experimentalDecorators } }),
      [`${folder}/name.${extension}`]: `export enum Name { A = "decorated" }`,
      [`${folder}/schema.${extension}`]: `${head}
        import { Name } from "./name.${extension.replace("ts", "js")}";
        let style = "";
        const detect: any = (_: unknown, key: unknown) => void (style = typeof key);
        class Queries { @Permission(Name.A) @detect a(): number { return 1; } }
        export default protectSchema(plain({ Query: resolversOf(new Queries()) }), { rules: { "Query.b": style } });`,
    };
    const style = experimentalDecorators ? "string" : "object";
    expect(await names(`${folder}/schema.${extension}`, files)).toEqual(["decorated", style]);
  });

  it("keeps the report clean and ends, whatever the module prints or leaves open", async () => {
    const noisy = `${head}
      import { writeSync } from "node:fs";
      import { createServer } from "node:net";
      console.log("by console");
      writeSync(1, "by descriptor");
      process.send?.("ready");
      process.on("SIGTERM", () => {});
      createServer().listen(0, "127.0.0.1");
      export const schema = Promise.resolve(${withRules({ "Query.a": "a" })});`;
    const { status, out, err } = await project.spawn("list --json noisy.js", { "noisy.js": noisy });
    expect({ status, err }).toEqual({ status: 0, err: "by console\nby descriptor" });
    expect(JSON.parse(out)).toMatchObject([{ name: "a" }]);
  });

  it("asks which of several schemas is served", async () => {
    const two = `${head} export const schema = plain(), served = ${withRules({ "Query.a": "a" })};`;
    expect((await project.run("list two.js", { "two.js": two })).err).toContain("Add #schema or #served");
    expect(await names("two.js#served")).toEqual(["a"]);
  });

  it.each([
    ["export const other = 1;", "it exports no GraphQLSchema. It exports: other."],
    [`\nthrow new Error("no key");`, /failed to load: no key \(at .*bad\.js:2:7\)/],
    ["process.exit(0);", "ended (status 0) before it exported a schema"],
    ["await new Promise(() => {});", "before it exported a schema"],
    [`await new Promise(() => setTimeout(() => { throw new Error("late"); }));`, "failed to load: late"],
    ["\nexport const = 1;", "bad.js:2:14"],
  ])("is unusable if it says %j", async (code, message) => {
    const { status, out, err } = await project.run("check bad.js", { "bad.js": code });
    expect({ status, out }).toEqual({ status: 2, out: "" });
    expect(err).toMatch(message);
  });

  it("names a second copy of graphql", async () => {
    cpSync("node_modules/graphql", join(project.folder, "apart/node_modules/graphql"), { recursive: true });
    const code = `module.exports = require("graphql").buildSchema("type Query { a: Int }");`;
    expect((await project.run("list apart/s.cjs", { "apart/s.cjs": code })).err).toContain("another copy of graphql");
  });

  it("gives check the errors that stop its start", async () => {
    const code = `${head} export default ${withRules({ "Query.c*": "a", "Query.a": { policy: "gone" } })};`;
    const { status, out } = await project.run("check start.js --json", { "start.js": code });
    expect(status).toBe(1);
    expect(JSON.parse(out).errors.map(({ coordinate }) => coordinate)).toEqual([`rules["Query.c*"]`, "Query.a"]);
  });

  it("gives check its fallback rules, and knows that a filter denies nothing", async () => {
    const code = `${head} export default protectSchema(plain(), {
      policies: { mine: { filter: () => true } },
      rules: { "Query.b": { policy: "mine" } },
      fallbackRules: { "Query.*": "deny" },
    });`;
    expect((await project.run("check ok.js --strict", { "ok.js": code })).out).toBe("0 errors, 0 warnings.\n");
    expect((await project.run("explain ok.js Query.a")).out).toBe(
      `Query.a: nobody\n  nobody  from fallbackRules["Query.*"] on Query.a\n`,
    );
  });

  it("tells diff and check when protectSchema is gone", async () => {
    const sdl = `directive @permission(name: String) on FIELD_DEFINITION type Query { a: Int @permission(name: "a") }`;
    const code = (wrap) => `${head} export default ${wrap}(makeExecutableSchema({ typeDefs: '${sdl}' }));`;
    const files = { "on.js": code("protectSchema"), "off.js": code(""), "same.graphql": sdl };
    expect(await project.run("diff on.js off.js", files)).toMatchObject({
      status: 1,
      out: expect.stringMatching(/^wider: Query.a\n.*\n.*protectSchema\(\) is not applied/),
    });
    expect(await project.run("check off.js --strict")).toMatchObject({
      status: 1,
      out: expect.stringContaining("[unprotected-schema]\n0 errors, 1 warning"),
    });
    for (const pair of ["same.graphql off.js", "on.js same.graphql", "off.js on.js"]) {
      expect((await project.run(`diff ${pair}`)).out).toBe("Access is unchanged.\n");
    }
    expect(await names("off.js")).toEqual(["a"]);
  });

  it("tells diff when a policy changes its form", async () => {
    const code = (p) =>
      `${head} export default protectSchema(plain(), { policies: { p: ${p} }, rules: { "Query.b": { policy: "p" } } });`;
    const files = Object.fromEntries(
      ["after", "filter"].map((form) => [`${form}.js`, code(`{ ${form}: () => true }`)]),
    );
    for (const form of ["after", "filter"]) {
      const { out } = await project.run(`diff before.js ${form}.js`, { ...files, "before.js": code("() => true") });
      expect(out).toContain(`wider: Query.b\n  before: policy p\n  after:  ${form} policy p\n`);
    }
  });

  it("gives diff and check a subgraph's reference resolvers", async () => {
    const subgraph = (resolver) => `${head}
      import { buildSubgraphSchema } from "@apollo/subgraph";
      import { parse } from "graphql";
      const typeDefs = parse('type User @key(fields: "id") { id: ID! }');
      export default protectSchema(buildSubgraphSchema({ typeDefs, resolvers: { User: { __resolveReference: ${resolver} } } }));`;
    const files = { "old.js": subgraph(`withPermission("a", (user) => user)`), "new.js": subgraph("(user) => user") };
    const { status, out } = await project.run("diff old.js new.js", files);
    expect({ status, first: out.split("\n")[0] }).toEqual({ status: 1, first: "wider: User.__resolveReference" });
    expect((await project.run("check new.js")).out).toMatch(/^warning: User: .*\n0 errors, 1 warning/);
  });
});

describe("the installed command", () => {
  it("says which optional package to install", async () => {
    const bare = installPackage([]);
    onTestFinished(bare.remove);
    const env = { DATABASE_URL: "postgres://127.0.0.1:1/unused", NODE_PATH: "" };
    expect((await bare.spawn("list s.ts", { "s.ts": "" }, env)).err).toContain("npm install --save-dev tsx@latest");
    expect((await bare.spawn("prune --older-than 1d", {}, env)).err).toContain("npm install pg");
  });

  it("reads from a pipe, and keeps its status when its reader leaves early", () => {
    const fields = Array.from({ length: 5000 }, (_, index) => `f${index}: Int`);
    writeFiles(project.folder, { "many.graphql": `type Query { ${fields} }` });
    const script = `set -o pipefail; "$0" "$1" check <(cat many.graphql) | head -c 5; echo " $?"`;
    const options = { cwd: project.folder, encoding: "utf8" } as const;
    expect(execFileSync("bash", ["-c", script, process.execPath, project.bin], options)).toBe("/dev/ 0\n");
  });
});
