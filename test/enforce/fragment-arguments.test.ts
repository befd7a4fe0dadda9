import { execute, parse, validate, versionInfo } from "graphql";
import { describe, expect, test } from "vitest";
import { findRejection } from "../../src/servers/reject-operation.js";
import { ServerRequest } from "../../src/servers/server-request.js";
import { protect, summarize } from "../support/schemas.js";

const sdl = `
  type Query { list(sort: Sort): Int, secret: Int @permission(name: "secret") }
  enum Sort { NAME, SALARY @permission(name: "salary") }`;

describe.runIf(versionInfo.major >= 17 && versionInfo.preReleaseTag === null)("a fragment's argument", () => {
  async function ask(source, variables = {}) {
    const schema = protect(sdl, { Query: { list: () => 1 } });
    const document: any = parse(source, { experimentalFragmentArguments: true } as any);
    expect(validate(schema, document)).toEqual([]);
    const request = Object.assign(new ServerRequest(), { operation: document.definitions[0], variables });
    request.attachTo({ authorities: [] });
    const rejection = await findRejection(schema, document, request.operation, request);
    const result = await execute({ schema, document, variableValues: variables, contextValue: { authorities: [] } });
    return [summarize(result).errors, summarize({ errors: rejection && [rejection] }).errors];
  }
  const denied = ["list FORBIDDEN salary"];
  const list = "fragment F($sort: Sort) on Query { list(sort: $sort) }";

  test.each([
    ["is a literal", `{ ...F(sort: SALARY) } ${list}`, {}],
    [
      "shadows a null variable",
      `query ($sort: Sort) { a: list(sort: $sort) ...F(sort: SALARY) } ${list}`,
      { sort: null },
    ],
    [
      "shadows an open value",
      `query ($sort: Sort) { a: list(sort: $sort) ...F(sort: SALARY) } ${list}`,
      { sort: "NAME" },
    ],
    [
      "is handed on",
      `query ($v: Sort) { ...G(by: $v) } fragment G($by: Sort) on Query { ...F(sort: $by) } ${list}`,
      { v: "SALARY" },
    ],
    ["is a default", `query ($v: Sort) { ...F(sort: $v) } ${list.replace("Sort", "Sort = SALARY")}`, {}],
  ])("that %s is denied by the guard, and before execution", async (_, source, variables) => {
    expect(await ask(source, variables)).toEqual([denied, denied]);
  });

  test("that is an open value, or skips a guarded field, is let through", async () => {
    const source = `{ ...F(sort: NAME) ...G(show: false) } ${list} fragment G($show: Boolean!) on Query { secret @include(if: $show) }`;
    expect(await ask(source)).toEqual([undefined, undefined]);
  });
});
