import { useGraphQlJit } from "@envelop/graphql-jit";
import { NoSchemaIntrospectionCustomRule, parse, print } from "graphql";
import { describe, expect, test } from "vitest";
import { describeReadings, hidingSchema, httpRequest } from "../hiding.js";
import { listenWith, openWith } from "./support.js";

describeReadings(listenWith);

const options = { hideForbidden: true };

describe("where a plugin does not behave as hideForbidden expects", () => {
  test("the server's own rules still refuse a document that is copied after validation", async () => {
    const copying = {
      onYogaInit({ yoga }) {
        const { getEnveloped } = yoga;
        yoga.getEnveloped = (context) => {
          const { execute, ...others } = getEnveloped(context);
          return { ...others, execute: (args) => execute({ ...args, document: parse(print(args.document)) }) };
        };
      },
    };
    const rules = [NoSchemaIntrospectionCustomRule];
    const hiding = openWith({ schema: hidingSchema(), options, rules, plugins: [copying] });
    expect((await hiding(httpRequest("{ __schema { __typename } }", []))).body).toContain("has been disabled");
  });

  test("an executor that caches by a document's text answers introspection from each caller's own view", async () => {
    const schema = hidingSchema({ rules: { "Query.self": "self" } });
    const hiding = openWith({ schema, options, plugins: [useGraphQlJit()] });
    const ask = async (held) => (await hiding(httpRequest(`{ __type(name: "Query") { fields { name } } }`, held))).body;
    expect(await ask(["secret"])).toContain("secret");
    expect(await ask(["self"])).toMatch(/^(?!.*secret).*self/);
  });

  test("introspection that has been rewritten fails, and is not answered from the whole schema", async () => {
    const onExecute = ({ executeFn, setExecuteFn }) =>
      setExecuteFn((args) => executeFn({ ...args, document: parse(print(args.document)) }));
    const hiding = openWith({ schema: hidingSchema(), options, plugins: [{ onExecute }] });
    const { data, errors } = JSON.parse((await hiding(httpRequest("{ __schema { types { name } } }", []))).body);
    expect([data, errors.length]).toEqual([{ __schema: null }, 1]);
  });
});
