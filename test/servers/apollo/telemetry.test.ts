import { GraphQLInstrumentation } from "@opentelemetry/instrumentation-graphql";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { describe, expect, test, vi } from "vitest";

const exporter = new InMemorySpanExporter();
const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
const instrumentation = new GraphQLInstrumentation();
instrumentation.setTracerProvider(provider);

// The instrumentation patches graphql as that loads, so whatever imports graphql comes after it.
const { stitchSchemas } = await import("@graphql-tools/stitch");
const { versionInfo } = await import("graphql");
const { permissionsPlugin } = await import("graphql-granular-permissions/apollo");
const { protect } = await import("../../support/schemas.js");
const { serve } = await import("./support.js");

const sdl = `
  type Query { staff: [Employee], secret: Int @permission(name: "secret") }
  type Employee { id: ID, salary: Int @permission(name: "salaries", orPolicy: "isFirst") }
`;
const query = "{ secret staff { salary } }";
const partlyDenied = {
  data: { secret: null, staff: [{ salary: 10 }, { salary: null }] },
  errors: ["secret FORBIDDEN secret", "staff.1.salary FORBIDDEN salaries"],
};

async function start({ resolverSpans }) {
  // The patch cannot be taken back from Apollo Server, but with this option it leaves the resolvers alone.
  instrumentation.setConfig({ ignoreResolveSpans: !resolverSpans });
  const isFirst = vi.fn(({ parent }) => parent.id === "1");
  const secret = vi.fn(() => 42);
  const resolvers = { Query: { secret, staff: () => ["1", "2"].map((id) => ({ id, salary: 10 })) } };
  const seen: string[] = [];
  const willResolveField =
    ({ info }) =>
    (error) =>
      void seen.push(`${info.fieldName} ${error?.extensions.code ?? "resolved"}`);
  const tracing = { requestDidStart: async () => ({ executionDidStart: async () => ({ willResolveField }) }) };
  const ask = await serve(protect(sdl, resolvers, { policies: { isFirst } }), {
    plugins: [permissionsPlugin(), tracing],
  });

  /** One request: its result, and what the plugin, the exporter and the policy saw of it. */
  async function observe(authorities) {
    exporter.reset();
    isFirst.mockClear();
    const { result } = await ask(query, authorities);
    await provider.forceFlush();
    const paths = exporter.getFinishedSpans().flatMap(({ attributes }) => attributes["graphql.field.path"] ?? []);
    const judged = isFirst.mock.calls.map(([{ parent }]) => parent.id);
    return { result, fields: seen.splice(0).sort(), spans: paths.sort(), judged };
  }
  return { observe, secret };
}

const everyField = ["salary FORBIDDEN", "salary resolved", "secret FORBIDDEN", "staff resolved"];

test("a plugin's willResolveField sees each field once, and a denied one with its error", async () => {
  const { observe, secret } = await start({ resolverSpans: false });
  for (let round = 0; round < 2; round++) {
    expect(await observe([])).toEqual({ result: partlyDenied, fields: everyField, spans: [], judged: ["1", "2"] });
  }
  expect(secret).not.toHaveBeenCalled();
});

// The instrumentation supports no later graphql, and does not patch one.
describe.runIf(versionInfo.major < 17)("with OpenTelemetry", () => {
  test("an allowed field gets a span, and a denied one stays denied", async () => {
    const { observe, secret } = await start({ resolverSpans: true });
    for (let round = 0; round < 2; round++) {
      expect(await observe([])).toMatchObject({ result: partlyDenied, spans: ["staff", "staff.0.salary"] });
    }
    expect(secret).not.toHaveBeenCalled();
    const { result, spans } = await observe(["secret", "salaries"]);
    expect(result).toEqual({ data: { secret: 42, staff: [{ salary: 10 }, { salary: 10 }] } });
    expect(spans).toEqual(["secret", "staff", "staff.0.salary", "staff.1.salary"]);
  });

  test("a stitched mutation's policy is asked once", async () => {
    instrumentation.setConfig({ ignoreResolveSpans: false });
    const mayPay = vi.fn(() => true);
    const subschema = protect(
      `type Query { open: Int } type Mutation { pay: Int @permission(policy: "mayPay") }`,
      { Mutation: { pay: () => 1 } },
      { policies: { mayPay } },
    );
    const ask = await serve(stitchSchemas({ subschemas: [{ schema: subschema }] }));
    for (const times of [1, 2]) {
      expect((await ask("mutation { pay }", [])).result).toEqual({ data: { pay: 1 } });
      expect(mayPay).toHaveBeenCalledTimes(times);
    }
  });

  test("a policy is asked once for each value, on a second request too", async () => {
    const { observe } = await start({ resolverSpans: true });
    for (let round = 0; round < 2; round++) expect((await observe([])).judged).toEqual(["1", "2"]);
  });
});
