import { expect, it } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";
import { run } from "../support/schemas.js";

it("the stitched sample shows a salary to its owner alone", async () => {
  const { gateway } = await importSample(samplesIn("docs/stack/gateways.md", "ts", "Stitching")[0]);
  const as = (id) => run(gateway, "{ me { salary } }", [], { context: { user: { id } } });
  expect(await as("1")).toEqual({ data: { me: { salary: 50_000 } } });
  expect((await as("2")).errors).toEqual(["me.salary FORBIDDEN salary:read"]);
});
