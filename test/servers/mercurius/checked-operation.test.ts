import { mercuriusPermissions } from "graphql-granular-permissions/mercurius";
import { describe, expect, test, vi } from "vitest";
import { build } from "../../support/schemas.js";
import { appWith, connect, urlOf } from "./support.js";

const sdl = `
  type Query { open(filter: Filter): Int }
  input Filter { name: String, salary: Int @permission(name: "a") }
  type Mutation { tick: Int, save: Saved }
  type Subscription { tick: Int }
  type Saved { id: Int, secret: Int @permission(name: "a") }
`;
const TWO = "mutation Write { save { secret } } query Read { open }";

async function serve(options = {}, earlyHook?) {
  const save = vi.fn(() => ({ secret: 2 }));
  async function* subscribe() {
    yield { tick: 1 };
  }
  const schema = build(sdl, { Query: { open: () => 1 }, Mutation: { save }, Subscription: { tick: { subscribe } } });
  const app = appWith({ schema });
  if (earlyHook) app.after(() => app.graphql.addHook("preExecution", earlyHook));
  await app.register(mercuriusPermissions, { rejectOperations: "mutations", ...options }).ready();
  return { app, save };
}

describe("the operation that is checked is the one that runs", () => {
  test("under jit", async () => {
    const { app, save } = await serve();
    const ask = (name, authorities) => app.graphql(TWO, { authorities }, {}, name);
    for (let run = 0; run < 3; run++) expect(await ask("Write", ["a"])).toEqual({ data: { save: { secret: 2 } } });

    expect(await ask("Read", [])).toEqual({ data: { open: 1 } });
    expect(save).toHaveBeenCalledTimes(3);
  });

  test.each([false, true])("when calls share a context (hideForbidden: %s)", async (hideForbidden) => {
    const { app, save } = await serve({ hideForbidden });
    app.graphql.addHook("preExecution", async () => void (await Promise.resolve()));
    const context = { authorities: [] };
    const ask = (name) => app.graphql(TWO, context, {}, name);
    for (let run = 0; run < 3; run++) {
      const [, read] = await Promise.allSettled([ask("Write"), ask("Read")]);
      expect(read).toMatchObject(hideForbidden ? { status: "rejected" } : { value: { data: { open: 1 } } });
    }
    expect(save).not.toHaveBeenCalled();

    context.authorities = ["a"] as never;
    const answers = await Promise.all([ask("Write"), ask("Read")]);
    expect(answers).toEqual([{ data: { save: { secret: 2 } } }, { data: { open: 1 } }]);
  });

  test("and with its own variables", async () => {
    const { app, save } = await serve();
    app.graphql.addHook("preExecution", async () => void (await Promise.resolve()));
    const context = { authorities: [] };
    const write = "mutation ($skip: Boolean = false) { save { id secret @skip(if: $skip) } }";
    const [refused] = await Promise.all([app.graphql(write, context), app.graphql(write, context, { skip: true })]);
    expect(refused.errors).toHaveLength(1);
    expect(save).toHaveBeenCalledTimes(1);
  });

  test("when a call that shares its context overtakes it in the hooks", async () => {
    let resume;
    const paused = new Promise((resolve) => (resume = resolve));
    const { app, save } = await serve({}, async (_, { definitions }) => {
      if (definitions[0].operation === "mutation") await paused;
    });
    app.graphql.addHook("preExecution", async () => undefined);
    const context = { authorities: [] };
    const writing = app.graphql("mutation { save { secret } }", context);
    expect(await app.graphql("{ open }", context)).toEqual({ data: { open: 1 } });
    resume();
    expect((await writing).errors).toHaveLength(1);
    expect(save).not.toHaveBeenCalled();
  });

  test.each([{}, { rejectOperations: "all", hideForbidden: true }])("on a socket, with %j", async (options) => {
    const { app, save } = await serve(options);
    const start = connect(await urlOf(app), [], (result) => result);
    const next = start("subscription X { tick } mutation X { tick save { secret } }", {}, "X");
    expect((await next()).errors).toMatchObject([{ message: 'There can be only one operation named "X".' }]);
    expect(save).not.toHaveBeenCalled();
  });
});

test("calls that share a context are told no hidden name", async () => {
  const { app } = await serve({ hideForbidden: true });
  const context = { authorities: [] };
  const ask = () => app.graphql("query ($f: Filter) { open(filter: $f) }", context, { f: { salar: 1 } });
  for (let run = 0; run < 2; run++) {
    for (const { reason } of (await Promise.allSettled([ask(), ask()])) as any[]) {
      expect(reason.errors[0].message).toContain('"salar"');
      expect(reason.errors[0].message).not.toContain("salary");
    }
  }
});
