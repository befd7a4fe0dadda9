import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";
import { cli, inFolder } from "./support.js";

const odd = [`"};export{}//`, "back\\slash`${x}", "123", "__proto__", "écrire:🙂"];
const description = JSON.stringify("*/ syntax error /* \n// @ts-expect-error\u2028@internal");
const fields = ["post:read", ...odd].map(
  (name, index) => `f${index}: Int @permission(name: ${JSON.stringify(name)}, description: ${description})`,
);
const sdl = `type Query { ${fields.join("\n")} }`;

const using = (name) => `
  import { Permission, withPermission, type Policy, type PermissionName } from "graphql-granular-permissions";
  export const resolver = withPermission("${name}", () => 1);
  export class Posts { @Permission({ anyOf: ["${name}"] }) all() {} }
  export const policy: Policy = ({ can }) => can("${name}");
  export const odd: PermissionName[] = ${JSON.stringify(odd)};`;

describe("types", () => {
  it.runIf(isFullRun)(
    "makes a typo in withPermission, @Permission or can fail to compile, and nothing else",
    async () => {
      const files = { "s.graphql": sdl, "right.ts": using("post:read"), "typo.ts": using("post:raed") };
      const [schema, right, typo] = writeScratch(files);
      expect(typeErrors([typo])).toEqual([]);

      const declaration = join(dirname(schema!), "generated", "names.d.ts");
      expect(await cli(["types", schema, "--out", declaration])).toMatchObject({ status: 0, err: "" });
      const asSource = writeScratch({ "names.ts": readFileSync(declaration, "utf8") });
      expect(typeErrors([...asSource, right])).toEqual([]);
      const places = typeErrors([declaration, right, typo]).map((error) => /\w+\.ts\(\d+/.exec(error)![0]);
      expect(places).toEqual(["typo.ts(3", "typo.ts(4", "typo.ts(5"]);
    },
  );

  it("prints what it would write, and overwrites only its own file", async () => {
    inFolder({ "s.graphql": sdl, "next.graphql": "type Query { a: Int }", "mine.ts": "export {};" });
    await cli("types next.graphql --out names.d.ts");
    await cli("types s.graphql --out names.d.ts");
    expect(readFileSync("names.d.ts", "utf8")).toBe((await cli("types s.graphql")).out);

    expect((await cli("types s.graphql --out mine.ts")).status).toBe(2);
    expect(readFileSync("mine.ts", "utf8")).toBe("export {};");
  });
});
