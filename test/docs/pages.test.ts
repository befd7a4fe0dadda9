import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";
import { samplesIn } from "../support/samples.js";

const given = `
  declare const schema: import("graphql").GraphQLSchema;
  declare function authoritiesOf(token: string | null | undefined): Promise<string[] | null>;
  // Its own types do not resolve under NodeNext.
  declare module "graphql-modules" {
    export function createApplication(config: { modules: object[]; schemaBuilder(input: any): typeof schema }): object;
  }`;

const manual = readdirSync("docs", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`);
const packedPages = ["README.md", ...manual];
const otherPages = ["CONTRIBUTING.md", "bench/README.md", "example-server/README.md", "example-nest/README.md"];

const proseOf = (page) => readFileSync(page, "utf8").replace(/^```[^]*?^```$/gm, "");

function linksIn(page) {
  return [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(([link, path, anchor]) => ({
    place: `${page} ${link}`,
    file: path === "" ? page : posix.join(posix.dirname(page), path),
    anchor,
  }));
}

function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

it.runIf(isFullRun)("the samples of the pages on rules and servers compile", () => {
  const pages = [
    "start/migrating",
    "rules/rules",
    "rules/access",
    "ownership/policies",
    "stack/servers",
    "stack/gateways",
    "review/rollout",
  ];
  const samples = pages.flatMap((page) => samplesIn(`docs/${page}.md`, "ts"));
  const files = Object.fromEntries(samples.map((code, index) => [`sample-${index}.ts`, code]));
  expect(samples.length).toBeGreaterThan(pages.length);
  expect(typeErrors(writeScratch({ ...files, "given.d.ts": given }))).toEqual([]);
});

it("every link between the pages leads to a file and a heading", () => {
  const broken = [...packedPages, ...otherPages]
    .flatMap(linksIn)
    .filter(({ file, anchor }) => !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor)));
  expect(broken.map(({ place }) => place)).toEqual([]);
});

it("a packed page links only to packed files", () => {
  // npm packs the first three whatever `files` says.
  const packed = ["README.md", "LICENSE", "package.json", ...JSON.parse(readFileSync("package.json", "utf8")).files];
  const outside = packedPages
    .flatMap(linksIn)
    .filter(({ file }) => !packed.some((entry) => `${file}/`.startsWith(`${entry}/`)));
  expect(outside.map(({ place }) => place)).toEqual([]);
});

it("the README links to every page of the manual", () => {
  const linked = linksIn("README.md").map(({ file }) => file);
  expect(manual.length).toBeGreaterThan(0);
  expect(manual.filter((page) => !linked.includes(page))).toEqual([]);
});
