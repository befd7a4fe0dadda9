import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { generateKeyPair, SignJWT } from "jose";
import { expect, it, onTestFinished, vi } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";
import { protect, run } from "../support/schemas.js";

async function recipe(heading) {
  const [sdl] = samplesIn("docs/ownership/policies.md", "graphql", heading);
  return { sdl, ...(await importSample(samplesIn("docs/ownership/policies.md", "ts", heading)[0])) };
}

const salarySdl = `type Query { salary: Int @permission(name: "salary:read") }`;

it("keeps tenants apart", async () => {
  const { sdl, options } = await recipe("Tenants");
  const rows = ["a", "b"].map((tenant) => ({ id: tenant, tenant }));
  const resolvers = { Query: { invoices: () => rows, invoice: (_, { id }) => rows[id] } };
  const schema = protect(`${sdl} type Query { invoices: [Invoice], invoice(id: ID): Invoice }`, resolvers, options);
  const source = "{ invoices { id } mine: invoice(id: 0) { id } theirs: invoice(id: 1) { id } }";
  expect((await run(schema, source, ["invoice:read"], { context: { tenant: "a" } })).data).toEqual({
    invoices: [{ id: "a" }],
    mine: { id: "a" },
    theirs: null,
  });
});

it("believes headers only from the gateway", async () => {
  const { trustGateway } = await recipe("A trusted gateway's headers");
  const secret = "s".repeat(32);
  const schema = protect(salarySdl, {}, trustGateway(secret));
  const errorsWith = async (proof) => {
    const headers = new Headers({ "x-permissions": "a salary:read", ...proof });
    return (await run(schema, "{ salary }", undefined, { context: { headers } })).errors;
  };
  expect(await errorsWith({ "x-gateway-secret": secret })).toBeUndefined();
  expect(await errorsWith({ "x-gateway-secret": "guess" })).toEqual(["salary UNAUTHENTICATED salary:read"]);
  expect(await errorsWith({})).toEqual(["salary UNAUTHENTICATED salary:read"]);
});

it("turns the roles of a verified token into permissions", async () => {
  const { trustTokens } = await recipe("JWT claims");
  const [trusted, other] = await Promise.all([generateKeyPair("ES256"), generateKeyPair("ES256")]);
  const schema = protect(
    salarySdl,
    {},
    trustTokens(() => trusted.publicKey),
  );
  const errorsWith = async (role, { privateKey }) => {
    const claims = { iss: "https://id.example", aud: "staff-api", realm_access: { roles: [role, "offline_access"] } };
    const token = await new SignJWT(claims).setProtectedHeader({ alg: "ES256" }).sign(privateKey);
    return (await run(schema, "{ salary }", undefined, { context: { token } })).errors;
  };
  expect(await errorsWith("hr", trusted)).toBeUndefined();
  expect(await errorsWith("staff", trusted)).toEqual(["salary FORBIDDEN salary:read"]);
  expect(await errorsWith("hr", other)).toEqual(["salary UNAUTHENTICATED salary:read"]);
});

it("batches a list's policies into one query", async () => {
  const { sdl, options, createContext } = await recipe("Batching with DataLoader");
  const documents = () => ["1", "2", "3"].map((id) => ({ id }));
  const schema = protect(`${sdl} type Query { documents: [Document] }`, { Query: { documents } }, options);
  const findSharedIds = vi.fn(async () => new Set(["2"]));
  const { data } = await run(schema, "{ documents { id } }", [], { context: createContext(findSharedIds) });
  expect(data).toEqual({ documents: [{ id: "2" }] });
  expect(findSharedIds.mock.calls).toEqual([[["1", "2", "3"]]]);
});

it("asks for a second factor only of those who hold the permission", async () => {
  const { sdl, options } = await recipe("`caller` policies");
  const schema = protect(`${sdl} type Query { a: Int }`, {}, options);
  const errorsOf = async (authorities, methods) =>
    (await run(schema, "mutation { transfer(amount: 1) }", authorities, { context: { user: { methods } } })).errors;
  expect(await errorsOf(["money:send"], ["otp"])).toBeUndefined();
  expect(await errorsOf(["money:send"], [])).toEqual(["transfer STEP_UP"]);
  expect(await errorsOf([], [])).toEqual(["transfer FORBIDDEN money:send"]);
});

it("asks an outside service once for a list, and denies when it fails", async () => {
  const { sdl, options, createContext } = await recipe("Asking an outside service");
  const requests: unknown[] = [];
  const service = createServer(async (request, response) => {
    const { checks }: any = await json(request);
    requests.push(request.url);
    const answers = checks.map(({ tuple_key: { user, object }, correlation_id }) => [
      correlation_id,
      { allowed: `${user} ${object}` === "user:ada document:2" },
    ]);
    response
      .writeHead(request.url!.includes("down") ? 503 : 200)
      .end(JSON.stringify({ result: Object.fromEntries(answers) }));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void service.close());
  await once(service, "listening");

  const documents = () => ["1", "2", "3"].map((id) => ({ id }));
  const schema = protect(
    `${sdl} type Query { documents: [Document] }`,
    { Query: { documents } },
    { ...options, onDenied() {} },
  );
  const ask = (store) =>
    run(schema, "{ documents { id } }", [], {
      context: createContext(`http://127.0.0.1:${(service.address() as any).port}/stores/${store}`, "ada"),
    });
  expect([await ask("up"), requests]).toEqual([{ data: { documents: [{ id: "2" }] } }, ["/stores/up/batch-check"]]);
  expect((await ask("down")).errors).toEqual(["documents INTERNAL_SERVER_ERROR"]);
});
