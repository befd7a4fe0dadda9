import { describe, expect, it } from "vitest";
import { checkOperations, checkStarts } from "./check.js";

const seed = 1;

describe("the library and the reference model", () => {
  it("agree on the data, the errors and what runs, in cases that cover every placement", async () => {
    const shares = await checkOperations(30_000, { seed });
    console.log(String(shares));
    expect(shares.belowFloor()).toEqual([]);
  });

  it("agree on which schemas must not start", async () => {
    const { started, refused } = await checkStarts(300, { seed });
    expect(started).toBeGreaterThan(60);
    expect(refused).toBeGreaterThan(60);
  });
});
