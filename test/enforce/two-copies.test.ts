import { graphql } from "graphql";
import { collectPermissions, protectSchema } from "graphql-granular-permissions";
import { expect, test, vi } from "vitest";
import { decide, findDenial } from "../../src/decide/decision.js";
import { DenialReason } from "../../src/decide/denial.js";
import { isDenialError } from "../../src/enforce/denial/denial-error.js";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { build, protect } from "../support/schemas.js";

test("authorities that failed in another copy of the package do not pass for a signed-in caller", async () => {
  const other = await import("../../src/decide/denial.js?copy");
  expect(other.DenialReason).not.toBe(DenialReason);
  const failed = other.DenialReason.byError(new Error("down"));
  const rules: any = [{ permissions: [], authenticated: true }];
  expect(findDenial(rules, failed)).toBe(failed);
  expect(decide(rules, failed, new Map())).toBe(failed);
});

test("a copy knows the denials of another", async () => {
  const other = await import("../../src/enforce/denial/denial-error.js?copy");
  expect(other.isDenialError).not.toBe(isDenialError);
  expect(isDenialError(other.createDenialError("No", {}, ["a"], other.blameOn([])))).toBe(true);
});

const sdl = `type Query { pay: Int @permission(name: "pay") }`;
const cure = /Two versions .* "npm ls/;

// The first two releases wrote no version.
test.each([undefined, 99])("a schema with metadata of version %s is refused", (version) => {
  const schema: any = build(sdl);
  schema.getQueryType().getFields().pay.extensions = { granularPermissions: () => ({ version, guards: {} }) };
  for (const use of [protectSchema, ensureGuarded, collectPermissions]) expect(() => use(schema)).toThrow(cure);
});

test.each([undefined, 99])(
  "under a plugin of version %s, whose cache it cannot restrict, a guard denies",
  async (version) => {
    const contextValue = { authorities: ["pay"], [Symbol.for("graphql-granular-permissions.request")]: { version } };
    const { errors } = await graphql({
      schema: protect(sdl, {}, { onDenied: vi.fn() }),
      source: "{ pay }",
      contextValue,
    });
    expect(errors).toMatchObject([
      { message: expect.stringMatching(cure), extensions: { code: "INTERNAL_SERVER_ERROR" } },
    ]);
  },
);
