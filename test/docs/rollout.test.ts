import { afterEach, expect, it, vi } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";
import { build, run } from "../support/schemas.js";

const sdl = `type Query { invoices: [Invoice], me: User } type Invoice { id: Int } type User { email: String, salary: Int }`;
const rootValue = { invoices: [{ id: 1 }], me: { email: "ada@example.org", salary: 5 } };

/** Runs a query on a step's sample, and gives the result with what was logged. */
async function ask(step, source, authorities) {
  vi.stubGlobal("schema", build(sdl));
  const logged: unknown[][] = [];
  for (const level of ["warn", "info"] as const)
    vi.spyOn(console, level).mockImplementation((...parts) => logged.push(parts));
  const { guarded } = await importSample(samplesIn("docs/review/rollout.md", "ts", step)[0]);
  return { ...(await run(guarded, source, authorities, { rootValue, context: { userId: 7 } })), logged };
}

afterEach(() => void vi.unstubAllGlobals().restoreAllMocks());

it("tries a rule, and serves as before", async () => {
  expect(await ask("2. Shadow the rules", "{ invoices { id } }", [])).toEqual({
    data: { invoices: [{ id: 1 }] },
    logged: [["would deny", "Query.invoices", ["invoice:read"], 7]],
  });
});

it("enforces rules with no error, and audits what was allowed", async () => {
  expect(await ask("4. Enforce", "{ invoices { id } me { email salary } }", ["invoice:read"])).toEqual({
    data: { invoices: [{ id: 1 }], me: { email: "a…", salary: null } },
    logged: [["allowed", "Query.invoices", ["invoice:read"], 7]],
  });
});

it("finds the fields that deny by default would close", async () => {
  const { errors, logged } = await ask("5. Deny by default", "{ invoices { id } me { email } }", ["invoice:read"]);
  expect([errors, logged.map(([, coordinate]) => coordinate)]).toEqual([undefined, ["Query.me", "User.email"]]);
});
