// Gives GraphQL Code Generator and graphql-eslint the configuration that docs/rules/rules.md shows.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../support/processes.js";
import { root } from "../support/project.js";
import { bin, newProject, step, tarball, withVersions } from "./projects.js";

const TOOLS = [
  ...withVersions("graphql", "@graphql-codegen/typescript-resolvers"),
  "@graphql-codegen/cli@7",
  "@graphql-eslint/eslint-plugin@4",
  "eslint@9",
];

const CODEGEN = "extensions: { codegen: { generates: { types.ts: { plugins: [typescript-resolvers] } } } }";

const ESLINT = `
  import plugin from "@graphql-eslint/eslint-plugin";
  const rules = { "graphql/known-directives": "error", "graphql/known-argument-names": "error" };
  export default [{ files: ["**/*.graphql"], languageOptions: { parser: plugin.parser }, plugins: { graphql: plugin }, rules }];`;

export async function checkGraphqlTools() {
  const project = newProject("graphql-tools");
  const write = (name, text) => writeFileSync(join(project, name), text);
  const useArgument = (name) => write("src/schema.graphql", `type Query { a: Int @permission(${name}: "a") }`);

  await step("GraphQL Code Generator reads the directives from the documented path", async () => {
    const [, config] = /```yaml\n(# graphql\.config\.yml\n[^`]*)```/.exec(
      readFileSync(join(root, "docs/rules/rules.md"), "utf8"),
    );
    mkdirSync(join(project, "src"));
    write("graphql.config.yml", config + CODEGEN);
    useArgument("name");
    await run(project, "npm", "install", tarball, ...TOOLS);
    await bin(project, "graphql-codegen");
    assert.match(readFileSync(join(project, "types.ts"), "utf8"), /PermissionDirectiveArgs = {[^}]*orPolicy/);
  });
  await step("so does graphql-eslint, which then finds a misspelt argument", async () => {
    write("eslint.config.js", ESLINT);
    await bin(project, "eslint", "src");
    useArgument("nam");
    await assert.rejects(bin(project, "eslint", "src"), /Unknown argument "nam" on directive "@permission"/);
  });
}
