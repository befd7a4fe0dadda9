import { createRequire } from "node:module";
import { collectPermissions, protectSchema, withPermission } from "graphql-granular-permissions";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";
import { build, protect, run } from "../support/schemas.js";

const PAGE = "docs/rules/rules.md";

async function protectAs(code, sdl) {
  vi.stubGlobal("schema", build(sdl));
  onTestFinished(() => void vi.unstubAllGlobals());
  return (await importSample(code)).guarded;
}

it("the opening sample guards the salary", async () => {
  const schema = await protectAs(samplesIn(PAGE, "ts")[0], samplesIn(PAGE, "graphql")[0]);
  const ask = (user?) => run(schema, "{ salary(id: 1) }", undefined, { context: { user }, rootValue: { salary: 5 } });
  expect(await ask({ permissions: ["salary:read"] })).toEqual({ data: { salary: 5 } });
  expect((await ask()).errors).toEqual(["salary UNAUTHENTICATED salary:read"]);
});

describe("deny by default, on Relay's types,", () => {
  const sdl = `
    type Query { employees: EmployeeConnection @permission(name: "list"), forgotten: Int }
    type EmployeeConnection { totalCount: Int, edges: [EmployeeEdge], pageInfo: PageInfo }
    type EmployeeEdge { cursor: String, node: Employee }
    type PageInfo { hasNextPage: Boolean }
    type Employee @permission(name: "read") { id: ID }`;
  const employees = { totalCount: 1, edges: [{ cursor: "c", node: { id: "1" } }], pageInfo: { hasNextPage: false } };
  const source = "{ employees { totalCount edges { cursor node { id } } pageInfo { hasNextPage } } }";
  const ask = (schema, held, query = source) => run(schema, query, held, { rootValue: { employees, forgotten: 1 } });

  it("closes the wrappers, whatever the caller holds", async () => {
    const { data } = await ask(protect(sdl, {}, { fallbackRules: { "*": "deny" } }), ["list", "read"]);
    expect(data).toEqual({ employees: { totalCount: null, edges: null, pageInfo: null } });
  });

  it("opens them with the sample, and still guards the node", async () => {
    const schema = await protectAs(samplesIn(PAGE, "ts", "Deny by default")[0], sdl);
    expect(await ask(schema, ["list", "read"])).toEqual({ data: { employees } });
    expect((await ask(schema, ["list"])).data.employees).toEqual({
      ...employees,
      edges: [{ cursor: "c", node: null }],
    });
    expect((await ask(schema, ["read"], "{ forgotten }")).errors).toEqual(["forgotten FORBIDDEN"]);
  });
});

it("protecting before middleware and again last, as the page on security says, keeps a resolver's rule in sight", async () => {
  const { applyMiddleware } = createRequire(import.meta.url)("graphql-middleware");
  const middleware = vi.fn((resolve, ...args) => resolve(...args));
  const plain = () => build("type Query { a: Int }", { Query: { a: withPermission("a", () => 1) } });
  expect(collectPermissions(protectSchema(applyMiddleware(plain(), middleware)))).toEqual([]);

  const schema = protectSchema(applyMiddleware(protectSchema(plain()), middleware));
  expect(collectPermissions(schema).map(({ name }) => name)).toEqual(["a"]);
  expect((await run(schema, "{ a }", [])).errors).toEqual(["a FORBIDDEN a"]);
  expect(middleware).not.toHaveBeenCalled();
  expect(await run(schema, "{ a }", ["a"])).toEqual({ data: { a: 1 } });
});
