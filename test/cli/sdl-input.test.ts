import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { isFullRun } from "../support/full-run.js";
import { cli, inFolder, onSdl } from "./support.js";

const github = resolve("node_modules/@octokit/graphql-schema/schema.graphql");
const sdl = `type Query {\n  a: Int @permission(name: "café:read", description: """\n  Déjà\n  vu 🙂\n  """)\n}\n`;
const listed = [{ name: "café:read", description: "Déjà\nvu 🙂", coordinates: ["Query.a"] }];
const guarded = (name) => `type Query { ${name}: Int @permission(name: "${name}") }`;

async function names(...inputs) {
  const { out, err } = await cli(["list", "--json", ...inputs]);
  expect(err).toBe("");
  return JSON.parse(out).map(({ name }) => name);
}

describe("SDL as people save it", () => {
  it.each(
    Object.entries({
      "a byte-order mark": `\uFEFF${sdl}`,
      CRLF: sdl.replaceAll("\n", "\r\n"),
      CR: sdl.replaceAll("\n", "\r"),
      "UTF-16LE": Buffer.from(`\uFEFF${sdl}`, "utf16le"),
      "UTF-16BE": Buffer.from(`\uFEFF${sdl}`, "utf16le").swap16(),
      "UTF-16LE with no mark": Buffer.from(sdl, "utf16le"),
      "UTF-16BE with no mark": Buffer.from(sdl, "utf16le").swap16(),
    }),
  )("reads the same with %s", async (_, bytes) => {
    expect(JSON.parse((await onSdl(bytes, "list s.graphql --json")).out)).toEqual(listed);
  });

  it.each([
    ["Latin-1", Buffer.from(sdl, "latin1"), 2],
    ["half a UTF-16 character", Buffer.from("\uFEFFtype", "utf16le").subarray(0, -1), 1],
    ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x74, 0, 0, 0]), 1],
  ])("names the file and line that hold %s", async (_, bytes, line) => {
    const err = expect.stringMatching(`^s.graphql:${line}: .*not UTF-8 or UTF-16 text. Save the file as UTF-8.\n$`);
    expect(await onSdl(bytes, "list s.graphql")).toEqual({ status: 2, out: "", err });
  });

  it("gives a syntax error's file, line and column, and no stack", async () => {
    const result = await onSdl("\uFEFFtype Query {\r\n  a Int\r\n}", "check s.graphql");
    expect(result).toEqual({
      status: 2,
      out: "",
      err: `s.graphql:2:5: Syntax Error: Expected ":", found Name "Int".\n`,
    });
  });
});

describe("files, folders and globs", () => {
  const files = {
    "mes schémas (v2)/[id].graphql": guarded("a"),
    "mes schémas (v2)/deep/b.GQL": guarded("b"),
    "mes schémas (v2)/blank.graphql": "# nothing yet",
    "mes schémas (v2)/query.graphql": "query { a }",
    "mes schémas (v2)/node_modules/x.graphql": guarded("x"),
    "mes schémas (v2)/notes.txt": "not SDL",
    "other/c.graphqls": guarded("c"),
    "empty/readme.md": "",
    "code.js": "",
    "schema.json": "{}",
  };

  it("finds them whatever their paths hold", async () => {
    const folder = inFolder(files);
    expect(await names("mes schémas (v2)")).toEqual(["a", "b"]);
    expect(await names("mes schémas (v2)/[id].graphql", "other/")).toEqual(["a", "c"]);
    expect(await names("**/*.{graphql,graphqls}", "other")).toEqual(["a", "c"]);
    expect(await names("mes schémas (v2)/*.graphql")).toEqual(["a"]);
    expect(await names(`${folder}/other/*`)).toEqual(["c"]);
    process.chdir("empty");
    expect(await names("../other/*.graphqls")).toEqual(["c"]);
  });

  it.each([
    [["other", "*.gql"], "*.gql: no file matches."],
    [["gone.graphql"], "gone.graphql: no such file or folder."],
    [["empty"], "empty: the folder holds no"],
    [["empty/readme.md"], "empty/readme.md: no type is defined."],
    [["schema.json"], "schema.json: an introspection result holds no rules."],
    [["other", "code.js"], "code.js: give either one module"],
    [["*.js"], "code.js: give either one module"],
    [[""], "path is empty"],
  ])("names what is unusable in %j", async (inputs, message) => {
    inFolder(files);
    expect(await cli(["list", ...inputs])).toEqual({ status: 2, out: "", err: expect.stringContaining(message) });
  });

  it("keeps every rule of a type or field that several files declare", async () => {
    const shared = "scalar Date directive @tag on FIELD_DEFINITION";
    inFolder({
      "1.graphql": `${shared} extend type Query @permission(name: "c") { f(x: Date @permission(name: "d")): Int @tag @permission(name: "a") }`,
      "2.graphql": `${shared} type Query { f(x: Date @permission(name: "d")): Int @tag @permission(name: "b") }`,
    });
    expect(JSON.parse((await cli("explain 1.graphql 2.graphql Query.f --json")).out)).toMatchObject({
      rule: `"c" and "a" and "b"`,
      further: [{ coordinate: "Query.f(x:)", rule: `"d"` }],
    });
  });

  it("honours the defaults of a schema's own @permission", async () => {
    const own = `directive @permission(name: String = "staff") on FIELD_DEFINITION type Query { a: Int @permission }`;
    inFolder({ "s.graphql": own });
    expect(await names("s.graphql")).toEqual(["staff"]);
  });
});

describe("limits", () => {
  const nested = (depth) => `type Query { a: ${"[".repeat(depth)}Int${"]".repeat(depth)} }`;
  const chain = Array.from({ length: 12_000 }, (_, index) => `input T${index} { next: T${index + 1}! }`);

  it.each([
    ["16 megabytes", () => " ".repeat(16 * 2 ** 20 + 1)],
    ["1,000,000 lines", () => "#\n".repeat(1_000_001)],
    ["1,000,000 tokens", () => `scalar S @d(a: [${"1 ".repeat(1_000_000)}])`],
    ["1:116: brackets are nested deeper than the limit of 100", () => nested(100)],
    ["nested deeper than the limit of 100", () => nested(100_000)],
    ["a longer chain than graphql can follow", () => `${chain.join("\n")} scalar T12000`],
  ])("refuses input beyond %s", async (message, make) => {
    expect(await onSdl(make(), "check s.graphql")).toEqual({
      status: 2,
      out: "",
      err: expect.stringContaining(message),
    });
  });

  it("accepts the deepest nesting allowed", async () => {
    expect((await onSdl(nested(99), "list s.graphql")).status).toBe(0);
  });

  it("stops after 50 errors", async () => {
    const fields = Array.from({ length: 5000 }, (_, index) => `f${index}: Gone${index}`);
    const { out } = await onSdl(`type Query { ${fields} }`, "check s.graphql");
    expect(out).toMatch(/There are more errors.*\n51 errors/);
  });

  it.runIf(isFullRun)("reads GitHub's schema", async () => {
    const text = readFileSync(github, "utf8");
    inFolder({ "old.graphql": `${text}\nextend type License @permission(name: "license:read")` });
    const { status, out } = await cli(["diff", "old.graphql", github]);
    expect(status).toBe(1);
    expect(out).toContain("wider: Repository.licenseInfo\n");
  });
});
