import { expect, it, onTestFinished, vi } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";
import { build, run } from "../support/schemas.js";

/** Protects a sample's SDL with its code, and returns a function that runs a query for a context. */
async function sample(heading, moreSdl, source, rootValue) {
  const [sdl, code] = ["graphql", "ts"].map(
    (language) => samplesIn("docs/ownership/policies.md", language, heading)[0],
  );
  vi.stubGlobal("schema", build(`${sdl} ${moreSdl}`));
  onTestFinished(() => void vi.unstubAllGlobals());
  const { guarded } = await importSample(code);
  return async (context, authorities: string[] = []) =>
    (await run(guarded, source, authorities, { context, rootValue })).data;
}

it("gives callers their own notes and salary", async () => {
  const rows = ["1", "2"].map((id) => ({ id, ownerId: id, text: id, salary: 5 }));
  const more = "type Query { notes: [Note], staff: [Employee] }";
  const ask = await sample(undefined, more, "{ notes { text } staff { salary } }", { notes: rows, staff: rows });
  expect(await ask({ user: { id: "2" } })).toEqual({
    notes: [{ text: "2" }],
    staff: [{ salary: null }, { salary: 5 }],
  });
  expect((await ask({}, ["note:read-all"])).notes).toHaveLength(2);
  expect(await ask({})).toEqual({ notes: [], staff: [{ salary: null }, { salary: null }] });
  expect((await ask({}, ["salary:read"])).staff).toEqual([{ salary: 5 }, { salary: 5 }]);
});

it("lets callers name only themselves as the owner", async () => {
  const more = "type Query { add(note: NoteInput): Int }";
  const ask = await sample("Policies on inputs", more, `{ add(note: { ownerId: "1" }) }`, { add: 1 });
  expect([await ask({ user: { id: "1" } }), await ask({ user: { id: "2" } })]).toEqual([{ add: 1 }, { add: null }]);
});

it("checks one field's result", async () => {
  const teammates = [{ team: "a" }, { team: "b" }];
  const source = "{ teammate(id: 0) { team } teammates { team } }";
  const more = "type Employee { team: String }";
  const ask = await sample("`after` policies and filters", more, source, { teammates, teammate: teammates[0] });
  expect(await ask({ team: "a" })).toEqual({ teammate: { team: "a" }, teammates: [{ team: "a" }] });
  expect(await ask({ team: "b" })).toEqual({ teammate: null, teammates: [{ team: "b" }] });
});
