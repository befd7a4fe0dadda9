import { parse } from "graphql";
import { expect, test, vi } from "vitest";
import { hideOnSocket } from "../../src/servers/hiding/hide-on-socket.js";
import { connect } from "../support/sockets.js";
import { hidingSchema } from "./hiding.js";

test("builds the context and reads the authorities once for a query, and again for each event", async () => {
  const authorities = vi.fn(({ held }) => held);
  const context = vi.fn(() => ({ held: ["secret"] }));
  const start = await connect(hideOnSocket({ schema: hidingSchema({ authorities }), context }));
  expect(await start("{ secret }").next()).toEqual({ data: { secret: 2 } });
  expect([context.mock.calls.length, authorities.mock.calls.length]).toEqual([1, 1]);

  authorities.mockReturnValueOnce(["secret"]).mockReturnValue([]);
  expect((await start("subscription { row { salary } }").next()).errors).toEqual(["row.salary FORBIDDEN secret"]);
});

test.each([
  ["a schema", (schema) => ({ schema })],
  ["a function for the schema", (schema) => ({ schema: async () => schema })],
  ["onSubscribe", (schema) => ({ onSubscribe: (_, __, { query }) => ({ schema, document: parse(query) }) })],
])("hides on a socket that is given %s", async (_, optionsFor) => {
  const start = await connect(hideOnSocket({ ...optionsFor(hidingSchema()), context: () => ({ authorities: [] }) }));
  await expect(start("{ secret }").next()).rejects.toMatchObject([
    { message: 'Cannot query field "secret" on type "Query".' },
  ]);
  const { data, errors } = await start("subscription { feed { items { text } } }").next();
  expect(data.feed.items).toEqual([{ text: "text" }, { text: null }, null]);
  expect(errors.sort()).toEqual(["feed.items.1.text FORBIDDEN", "feed.items.2 FORBIDDEN"]);
});
