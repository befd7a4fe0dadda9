// graphql-middleware brings version 8 of this package. Stitching has its own, later one.
import * as version8 from "@graphql-tools/delegate";
import { stitchSchemas } from "@graphql-tools/stitch";
import { defaultCreateProxyingResolver } from "@graphql-tools/wrap";
import { OperationTypeNode } from "graphql";
import { protectSchema } from "graphql-granular-permissions";
import { runAs } from "graphql-granular-permissions/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { build, problemsOf, protect, run } from "../support/schemas.js";

const notes = ["ada", "bob", "ada"].map((owner, id) => ({ id, owner, text: `${owner} ${id}` }));
const mine = { object: ({ object, context }) => object.owner === context.user };
const options = { rules: { Note: { name: "all", orPolicy: "mine" } }, policies: { mine }, onDenied() {} };
const asAda = { context: { user: "ada" } };

const plainNotes = () =>
  build(
    `type Query { notes: [Note], note(id: Int): Note, byIds(ids: [Int]): [Note] }
     type Note { id: Int, owner: String, text: String }`,
    {
      Query: { notes: () => notes, note: (_, { id }) => notes[id], byIds: (_, { ids }) => ids.map((id) => notes[id]) },
    },
  );

describe("a gateway's own field that delegates to a type with an object policy", () => {
  function gatewayOf(schema, target = schema) {
    const delegate = defaultCreateProxyingResolver({
      subschemaConfig: { schema: target },
      operation: OperationTypeNode.QUERY,
    });
    const stitched = stitchSchemas({
      subschemas: [schema],
      typeDefs: "extend type Query { board: Board } type Board { notes: [Note] } extend type Note { stars: Int }",
      resolvers: {
        Query: { board: () => ({}) },
        Board: { notes: (...args: [any, any, any, any]) => delegate(...args) },
        Note: { stars: () => 5 },
      },
    });
    return protectSchema(stitched);
  }

  test("relies on the subschema that has asked it", async () => {
    const schema = gatewayOf(protectSchema(plainNotes(), options));
    expect(await run(schema, "{ board { notes { id stars } } }", [], asAda)).toEqual({
      data: {
        board: {
          notes: [
            { id: 0, stars: 5 },
            { id: 2, stars: 5 },
          ],
        },
      },
    });
  });

  test("fails closed where the subschema has not", async () => {
    const schema = gatewayOf(protectSchema(plainNotes(), options), plainNotes());
    expect((await run(schema, "{ board { notes { id } } }", [], asAda)).errors).toEqual([
      "board.notes INTERNAL_SERVER_ERROR all",
    ]);
  });
});

describe("batched type merging", () => {
  const pins = (rules) =>
    protect("type Query { pins: [Note] } type Note { id: Int }", { Query: { pins: () => notes } }, rules);
  function gatewayOf(given, more = {}) {
    const merge = { fieldName: "byIds", selectionSet: "{ id }", key: ({ id }) => id, argsFromKeys: (ids) => ({ ids }) };
    const schema = protectSchema(plainNotes(), given);
    const lax = { ...given, policies: { mine: { object: () => true } } };
    return stitchSchemas({
      subschemas: [pins(given.rules.Note ? lax : {}), { schema, merge: { Note: { ...merge, ...more } } }],
    });
  }

  test("does not start if an object policy would shift the results", () => {
    expect(problemsOf(() => ensureGuarded(gatewayOf(options)))).toEqual([
      expect.stringMatching(/^Query.byIds: .*Add valuesFromResults/),
    ]);
  });

  test("works with valuesFromResults", async () => {
    const valuesFromResults = (results, ids) => ids.map((id) => results.find((note) => note.id === id) ?? null);
    const schema = gatewayOf(options, { valuesFromResults });
    ensureGuarded(schema);
    expect((await run(schema, "{ pins { text } }", [], asAda)).data).toEqual({
      pins: [{ text: "ada 0" }, { text: null }, { text: "ada 2" }],
    });
  });

  test("warns of a filter that would", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    onTestFinished(() => warn.mockRestore());
    ensureGuarded(gatewayOf({ rules: { "Query.byIds": { policy: "p" } }, policies: { p: { filter: () => true } } }));
    expect(warn.mock.calls).toEqual([[expect.stringContaining("a filter drops items")]]);
  });
});

test.each([
  ["a schema", undefined],
  ["a remote service", () => JSON.parse(`{ "data": { "note": { "text": "bob 1" } } }`)],
])("no policy decides on data that version 8 of delegate returned from %s", async (_, executor) => {
  const schema = executor ? { schema: plainNotes(), executor } : plainNotes();
  const gateway = protect(
    `type Query { note(id: Int): Note } type Note { owner: String, id: Int, text: String @permission(policy: "p") }`,
    {
      Query: { note: (_, args, context, info) => version8.delegateToSchema({ schema, args, context, info }) },
      Note: { text: version8.defaultMergedResolver },
    },
    { policies: { p: ({ parent }) => parent.owner !== "bob" }, onDenied() {} },
  );
  expect((await run(gateway, "{ note(id: 1) { text } }", [])).errors).toEqual(["note.text INTERNAL_SERVER_ERROR"]);
});

test("runAs lists the denials of a subschema, by the gateway's paths", async () => {
  const gateway = stitchSchemas({ subschemas: [protectSchema(plainNotes(), options)] });
  expect(await runAs(gateway, [], "{ other: note(id: 1) { id } }", asAda)).toEqual({
    data: { other: null },
    denied: ["other"],
    errors: [],
  });
});

test("runAs stands in for a subschema's authorities function", async () => {
  const authorities = vi.fn(() => null);
  const gateway = stitchSchemas({ subschemas: [protectSchema(plainNotes(), { ...options, authorities })] });
  expect((await runAs(gateway, ["all"], "{ note(id: 1) { id } }")).data).toEqual({ note: { id: 1 } });
  expect(authorities).not.toHaveBeenCalled();
});
