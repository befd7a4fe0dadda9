import { makeExecutableSchema } from "@graphql-tools/schema";
import { collectPermissions, permissionTypeDefs } from "graphql-granular-permissions";
import { describe, expect, it } from "vitest";
import { cli, inFolder } from "./support.js";

const [A, B] = [`@permission(name: "a")`, `@permission(name: "b")`];
const places = {
  type: (rules) => `type T ${rules} { f: Int }`,
  interface: (rules) => `interface T ${rules} { f: Int }`,
  field: (rules) => `type T { f: Int ${rules} }`,
  argument: (rules) => `type T { f(x: Int ${rules}): Int }`,
  "interface argument": (rules) => `interface T { f(x: Int ${rules}): Int }`,
  "input field": (rules) => `input T { f: Int ${rules} }`,
  "enum value": (rules) => `enum T { V ${rules} }`,
};

describe("repeated definitions", () => {
  describe.each([
    [
      "repeatable",
      permissionTypeDefs,
      [
        [A, ""],
        [A, A],
        [A, B],
        [A + B, ""],
        [A + B, A],
        [A + B, A + B],
      ],
    ],
    [
      "not repeatable",
      permissionTypeDefs.replace("repeatable", ""),
      [
        [A, ""],
        [A, A],
        [A, B],
      ],
    ],
  ])("where @permission is %s", (_, directives, pairs) => {
    it.each(Object.entries(places))("are an error just if graphql-tools can lose a rule: %s", async (_, define) => {
      const query = /^(input|enum)/.test(define("")) ? "type Query { q(t: T): Int }" : "type Query { q: T }";
      for (const pair of pairs) {
        const written = [A, B].filter((rule) => pair.join().includes(rule)).length;
        const loses = [pair, pair.toReversed()].some(([one, other]) =>
          ["", "extend "].some((keyword) => {
            const typeDefs = [directives, query, define(one), keyword + define(other)];
            return collectPermissions(makeExecutableSchema({ typeDefs })).length < written;
          }),
        );
        inFolder({ "0.graphql": directives + query, "1.graphql": define(pair[0]), "2.graphql": define(pair[1]) });
        const { errors } = JSON.parse((await cli("check . --json")).out);
        expect(
          errors.map(({ code }) => code),
          pair.join(" / "),
        ).toEqual(loses ? ["lost-rule"] : []);
      }
    });
  });

  it("name both places and the cure, and stop the other reports", async () => {
    inFolder({ "1.graphql": places.argument(A), "2.graphql": places.argument("") });
    expect(await cli("list 1.graphql 2.graphql")).toEqual({
      status: 2,
      out: "",
      err: expect.stringMatching(
        /^1.graphql:1:12: error: T.f\(x:\): It is also defined at 2.graphql:1:12.*Define it once/,
      ),
    });
  });

  it("must agree on a guarded argument's default", async () => {
    inFolder({ "1.graphql": places.argument(`= 1 ${A}`), "2.graphql": places.argument(`= 2 ${A}`) });
    expect((await cli("check .")).out).toContain("[lost-rule]");
  });
});
