import { useGraphQlJit } from "@envelop/graphql-jit";
import { useResponseCache } from "@graphql-yoga/plugin-response-cache";
import { NoSchemaIntrospectionCustomRule, parse, print } from "graphql";
import { usePermissions } from "graphql-granular-permissions/yoga";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { protect } from "../../support/schemas.js";
import { describeReadings, hidingSchema, httpRequest } from "../hiding.js";
import { listenWith, openWith, serve } from "./support.js";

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

test("the response cache does not warn of plugin order when a view has no mutations", async () => {
  const warn = vi.spyOn(console, "warn");
  onTestFinished(() => warn.mockRestore());
  const schema = protect(`type Query { open: Int } type Mutation { write: Int @permission(name: "write") }`);
  const ask = await serve(schema, [useResponseCache({ session: () => null }), usePermissions({ hideForbidden: true })]);
  expect((await ask("mutation { write }", [])).json.errors[0].message).toMatch(/not (configured|supported)/);
  expect(warn).not.toHaveBeenCalled();
});
