import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { samplesIn } from "../support/samples.js";

const given = `
  declare const schema: import("graphql").GraphQLSchema;
  declare function authoritiesOf(token: string | null | undefined): Promise<string[] | null>;
  // Its own types do not resolve under NodeNext.
  declare module "graphql-modules" {
    export function createApplication(config: { modules: object[]; schemaBuilder(input: any): typeof schema }): object;
  }`;

it("the samples of the pages on rules and servers compile", () => {
  const pages = [
    "docs/start/migrating.md",
    "docs/stack/gateways.md",
    ...["access", "hidden-schema", "rules", "guard", "policies", "recipes", "rollout", "servers"].map(
      (name) => `docs/${name}.md`,
    ),
  ];
  const samples = pages.flatMap((page) => samplesIn(page, "ts"));
  const files = Object.fromEntries(samples.map((code, index) => [`sample-${index}.ts`, code]));
  expect(samples.length).toBeGreaterThan(pages.length);
  expect(typeErrors(writeScratch({ ...files, "given.d.ts": given }))).toEqual([]);
});

it("every link between the pages leads to a file and a heading", () => {
  const docs = readdirSync("docs").filter((name) => name.endsWith(".md"));
  const pages = ["README.md", "CONTRIBUTING.md", "example-server/README.md", ...docs.map((name) => `docs/${name}`)];
  const anchorsOf = (file) =>
    [...readFileSync(file, "utf8").matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(
      ([link, path, anchor]) => {
        const file = path === "" ? page : join(dirname(page), path);
        return existsSync(file) && (anchor === undefined || anchorsOf(file).includes(anchor)) ? [] : `${page} ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
