import { protectSchema } from "graphql-granular-permissions";
import { mercuriusPermissions } from "graphql-granular-permissions/mercurius";
import { defaultErrorFormatter } from "mercurius";
import { describe, expect, test } from "vitest";
import { build } from "../../support/schemas.js";
import { appWith } from "./support.js";

const ROWS = 400;
const owned = '@permission(policy: "isOwner")';
const sdl = `
  enum Level { LOW HIGH }
  type Query { rows: [Row] }
  type Row { id: Int, pay: Int! ${owned}, level: Level! ${owned}, tags: [String!]! ${owned}, boss: Boss! ${owned} }
  type Boss { name: String }
`;
const rowOf = (id) => ({ id, pay: 7, level: "HIGH", tags: ["a"], boss: { name: "Ada" } });
const isOwn = (id) => id % 7 === 0;

describe.each([
  ["answers at once", ({ parent }) => isOwn(parent.id)],
  ["is async", async ({ parent }) => isOwn(parent.id)],
])("past maxDenialErrors, under a policy that %s", (_, isOwner) => {
  async function run(selection, jit) {
    let [made, heard] = [0, 0];
    const errorFormatter = (execution, context) => {
      made = execution.errors.length;
      return defaultErrorFormatter(execution, context);
    };
    const schema = build(sdl, { Query: { rows: () => Array.from({ length: ROWS }, (_, id) => rowOf(id)) } });
    const options = { policies: { isOwner }, maxDenialErrors: 2, onDenied: () => heard++ };
    const app = await appWith({ schema, jit, errorFormatter }).register(mercuriusPermissions, options).ready();
    const ask = () => app.graphql(`{ rows { ${selection} } }`, { authorities: [] });
    await ask();
    heard = 0;
    return { ...(await ask()), made, heard };
  }

  test.each([0, 1])("exactly the denied rows are null (jit: %i)", async (jit) => {
    const { data, errors } = await run("id pay boss { name } level tags", jit);
    expect(data.rows).toEqual(Array.from({ length: ROWS }, (_, id) => (isOwn(id) ? rowOf(id) : null)));
    expect(errors.length).toBeLessThanOrEqual(2);
    expect(errors.filter(({ extensions }) => extensions.truncated)).toHaveLength(1);
  });

  test("jit keeps one error for a row, however many of its fields are denied", async () => {
    const aliases = Array.from({ length: 10 }, (_, at) => `p${at}: pay l${at}: level t${at}: tags`);
    const { data, made, heard } = await run(aliases.join(" "), 1);
    const deniedRows = data.rows.filter((row) => row === null).length;
    expect(heard).toBe(deniedRows * 30);
    expect(made).toBeLessThan(deniedRows + 110);
  });
});

test("under jit, a second guard of a denied field is shown no result", async () => {
  const rows = () => Array.from({ length: ROWS }, (_, id) => rowOf(id));
  const first = protectSchema(build(sdl, { Query: { rows } }), {
    policies: { isOwner: () => false },
    maxDenialErrors: 2,
  });
  const results: unknown[] = [];
  const schema = protectSchema(first, {
    authorities: () => [],
    rules: { "Row.pay": { policy: "sees" } },
    policies: { isOwner: () => true, sees: { after: ({ result }) => results.push(result) > 0 } },
  });
  const app = await appWith({ schema }).register(mercuriusPermissions).ready();
  for (let run = 0; run < 3; run++) {
    const { data } = await app.graphql("{ rows { level pay } }", { authorities: [] });
    expect(data.rows).toEqual(Array(ROWS).fill(null));
  }
  expect(results).toEqual([]);
});
