import { expect, test } from "vitest";
import { decide, findDenial } from "../../src/decide/decision.js";
import { DenialReason } from "../../src/decide/denial.js";

test("authorities that failed in another copy of the package do not pass for a signed-in caller", async () => {
  const other = await import("../../src/decide/denial.js?copy");
  expect(other.DenialReason).not.toBe(DenialReason);
  const failed = other.DenialReason.byError(new Error("down"));
  const rules: any = [{ permissions: [], authenticated: true }];
  expect(findDenial(rules, failed)).toBe(failed);
  expect(decide(rules, failed, new Map())).toBe(failed);
});
