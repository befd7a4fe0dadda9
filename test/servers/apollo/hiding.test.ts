import { setImmediate } from "node:timers/promises";
import { NoDeprecatedCustomRule } from "graphql";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { describe, expect, test } from "vitest";
import { protect } from "../../support/schemas.js";
import { describeReadings, hidingSchema, httpRequest } from "../hiding.js";
import { listenWith, openWith } from "./support.js";

describeReadings(listenWith);

const options = { hideForbidden: true };

test("the server's own rules see no mutation of a caller whose view has none", async () => {
  const schema = protect(`type Query { open: Int } type Mutation { old: Int @deprecated @permission(name: "old") }`);
  const hiding = await openWith({ schema, options, rules: [NoDeprecatedCustomRule] });
  expect((await hiding(httpRequest("mutation { old }", []))).body).toContain("not configured to execute mutation");
});

describe("where Apollo does not behave as hideForbidden expects", () => {
  test("a document that it takes from its store unvalidated still cannot name what is hidden", async () => {
    const undo = async (request) => setImmediate().then(() => void delete request.document);
    const plugins = [{ requestDidStart: async () => ({ didResolveSource: undo }) }];
    const hiding = await openWith({ schema: hidingSchema(), options, plugins });
    await hiding(httpRequest("{ secret }", ["secret"]));
    const { errors } = JSON.parse((await hiding(httpRequest("{ secret }", []))).body);
    expect(errors).toMatchObject([{ message: 'Cannot query field "secret" on type "Query".' }]);
    expect(errors[0].extensions.code).not.toBe("GRAPHQL_VALIDATION_FAILED");
  });

  test("errors of validation that are sent uncorrected name nothing hidden", async () => {
    const validationDidEnd = async (errors) => void (errors.splice = () => []);
    const last = { requestDidStart: async () => ({ validationDidStart: async () => validationDidEnd }) };
    const hiding = await openWith({ schema: hidingSchema(), plugins: [permissionsPlugin(options), last] });
    const query = "{ secrets open(limits: 1, filter: { salari: 1, level: CHEF }) node { salary ... on Memos { id } } }";
    const { status, body } = await hiding(httpRequest(query, []));
    expect([status, body]).toEqual([400, expect.stringContaining("__Typo")]);
    expect(body).not.toMatch(/secret|limit|salary|CHIEF|Memo/);
  });
});
