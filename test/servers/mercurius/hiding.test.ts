import { __Type, execute, NoDeprecatedCustomRule, parse, subscribe } from "graphql";
import { visibleSchema } from "graphql-granular-permissions";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hideInSubscription } from "../../../src/servers/mercurius/hide-in-subscription.js";
import { protect } from "../../support/schemas.js";
import { describeReadings, hidingSchema, httpRequest } from "../hiding.js";
import { connect, listenWith, openWith } from "./support.js";

describeReadings(listenWith);

const options = { hideForbidden: true };
const asSent = (result) => result;

test.each([
  ["one alias for two fields", "subscription { feed { a: row { id } a: offer { salary } } }", /conflict/],
  [
    "one name for two variables",
    "subscription ($f: Page = {}, $f: Filter) { row(filter: $f) { id } }",
    /only one variable/,
  ],
])("refuses a subscription with %s, which could reach what is hidden", async (_, query, message) => {
  const start = connect(await listenWith({ schema: hidingSchema(), options }), [], asSent);
  expect(await start(query)()).toMatchObject({ errors: [{ message: expect.stringMatching(message) }] });
});

test("does not reject a subscription for a type that its caller cannot see", async () => {
  const url = await listenWith({ schema: hidingSchema(), options: { ...options, rejectOperations: "all" } });
  const { data, errors } = await connect(url, [])("subscription { feed { items { text } } }")();
  expect(data.feed.items).toEqual([{ text: "text" }, { text: null }, null]);
  expect(errors.sort()).toEqual(["feed.items.1.text FORBIDDEN", "feed.items.2 FORBIDDEN"]);
});

test("the server's own rules say nothing of a mutation to a caller whose view has none", async () => {
  const schema = protect(`type Query { open: Int } type Mutation { old: Int @deprecated @permission(name: "old") }`);
  const hiding = await openWith({ schema, options, rules: [NoDeprecatedCustomRule] });
  const absent = await hiding(httpRequest("mutation { new }", []));
  expect(await hiding(httpRequest("mutation { old }", []))).toEqual(absent);
  expect((await hiding(httpRequest("mutation { old }", ["old"]))).body).toContain("deprecated");
  expect(await hiding(httpRequest("mutation { old }", []))).toEqual(absent);
  const beside = { query: "query Q { open } mutation M { old }", operationName: "Q" };
  expect((await hiding(httpRequest(beside, []))).body).not.toContain("old");
});

describe("where Mercurius does not behave as hideForbidden expects", () => {
  test("a subscription that runs unchanged is denied what is hidden, without its names", async () => {
    const schema = hidingSchema();
    const context = { authorities: [], request: { headers: {} } };
    const answerTo = async (query) => {
      await hideInSubscription(schema, parse(query), context);
      const stream: any = await subscribe({ schema, document: parse(query), contextValue: { ...context } });
      return (stream.errors ?? (await stream.next()).value.errors).map(({ message, extensions }) => [
        message,
        extensions,
      ]);
    };
    const denied = { code: "FORBIDDEN", permissions: [] };
    expect(await answerTo("subscription { row { salary } }")).toEqual([
      ["You are not allowed to access this field.", denied],
    ]);
    expect(await answerTo("subscription { row(filter: { salary: 1 }) { id } }")).toEqual([
      ["You are not allowed to access Subscription.row.", denied],
    ]);
  });

  // A bundle cannot load one of its modules again.
  test.skipIf(process.env.BUNDLE)(
    "introspection fails if a cache had wrapped its resolvers before this package was loaded",
    async () => {
      const field = __Type.getFields().fields!;
      const { resolve } = field;
      field.resolve = async () => [{ name: "secret" }];
      onTestFinished(() => void (field.resolve = resolve));
      const view: any = await visibleSchema(hidingSchema(), []);
      vi.resetModules();
      const { askingView } = await import("../../../src/servers/hiding/asking-view.js");
      const document = askingView(view, parse(`{ __type(name: "Query") { fields { name } } }`));
      expect(await execute({ schema: view.wholeSchema, document })).toMatchObject({
        data: { __type: null },
        errors: [{ message: expect.stringContaining("synchronously") }],
      });
    },
  );
});
