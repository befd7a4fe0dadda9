import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { breakingChanges } from "../../scripts/api/compare.js";
import { addRelease, readFiles, readReport } from "../../scripts/api/store.js";

const released = {
  "commands.txt": "tool check --strict\ntool check --json\n",
  "admin.graphql": "type Query { roles(limit: Int = 100): [String], actor: String }",
  "index.d.ts": `interface Options {
    readonly listen?: boolean;
    readonly stale?: "keep" | "delete";
}
declare const READ: unique symbol;
interface Store {
    [READ](): string;
    grant(role: string, options?: Options): Promise<boolean>;
    expand(names: string[]): string[];
    expand(names: null): undefined;
}
declare function open(url: string): Store;
declare const NAME = "store";
export { open };
export { NAME as default };
export type { Options };
`,
};

const problemsAfter = (file, from, to) => {
  expect(released[file]).toContain(from);
  return breakingChanges(released, { ...released, [file]: released[file].replace(from, to) }).join("\n");
};

it.each([
  ["commands.txt", "--json\n", "--json\ntool sync\n"],
  ["admin.graphql", "actor: String", "actor: String!, tenant: String"],
  ["index.d.ts", "interface Options {", "interface Options { timeoutMs?: number;"],
  ["index.d.ts", "url: string", "url: string | URL, options?: Options"],
  ["index.d.ts", "interface Store {", "interface Store { close(): void;"],
])("the check of the API lets %s grow from %j to %j", (file, from, to) => {
  expect(problemsAfter(file, from, to)).toBe("");
});

it.each([
  ["commands.txt", "--strict", "--pedantic", `"tool check --strict" is gone`],
  ["admin.graphql", "actor", "caller", "Query.actor was removed"],
  ["admin.graphql", "100", "10", "default"],
  ["index.d.ts", "export { open };", "export { open as connect };", "open"],
  ["index.d.ts", "readonly listen?: boolean;", "", "open().grant(1).listen is gone"],
  ["index.d.ts", "NAME as default", "NAME", "default is gone"],
  ["index.d.ts", "[READ](): string;", "", "open().READ is gone"],
  ["index.d.ts", "listen?", "listen", "(value: released.Options): current.Options"],
  ["index.d.ts", ` | "delete"`, "", `Options.stale = "delete" is gone`],
  ["index.d.ts", "role: string", `role: "owner"`, "current.open satisfies"],
  ["index.d.ts", "Promise<boolean>", "Promise<boolean | null>", "current.open satisfies"],
  ["index.d.ts", "expand(names: null): undefined;", "", "current.open satisfies"],
])("the check of the API refuses %s with %j as %j", (file, from, to, problem) => {
  expect(problemsAfter(file, from, to)).toContain(problem);
});

it("stores a declaration once for all entries and releases, and reads each report back whole", () => {
  const releases = mkdtempSync(join(tmpdir(), "permissions-api-"));
  onTestFinished(() => rmSync(releases, { recursive: true }));
  const grown = released["index.d.ts"].replace("interface Store {", "interface Store {\n    close(): void;");
  const overloads = ["a", "b"].map((key) => `declare function f(options: {\n    ${key}: 1;\n}): void;\n`).join("");
  const next = { ...released, "index.d.ts": grown + overloads, "other.d.ts": overloads + grown };
  addRelease(releases, "1", released);
  addRelease(releases, "2", next);

  expect(readFiles(join(releases, "2"))["other.d.ts"].match(/^\/\/.*/gm)).toEqual([
    "// As in ../1/index.d.ts: interface Options",
    "// As in index.d.ts: interface Store",
  ]);
  expect(["1", "2"].map((name) => readReport(join(releases, name)))).toEqual([released, next]);
  expect(() => addRelease(releases, "1", next)).toThrow("never changes");
});
