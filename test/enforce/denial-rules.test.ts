import { accessOf, withPermission } from "graphql-granular-permissions";
import { expect, test } from "vitest";
import { protectSchema } from "graphql-granular-permissions";
import { storeOf } from "../model/build.js";
import { build, run } from "../support/schemas.js";

const sdlOf = ({ type = "", field = "", argument = "", named = "", face = "" }) => `
  type Query { row: Row }
  interface Paid ${face} { pay(in: Int): Int ${named} }
  type Row implements Paid ${type} { pay(in: Int ${argument}): Int ${field}, id: Int @public }`;
const rule = `@permission(name: "pay")`;

async function ruleOf({ resolve = (): unknown => 1, extensions = {}, options = {}, ...places }: any) {
  const plain: any = build(sdlOf(places), { Query: { row: () => ({}) }, Row: { pay: resolve } });
  Object.assign(plain.getType("Row").getFields().pay.extensions, extensions);
  const denials: any[] = [];
  const result = await run(
    protectSchema(plain, { ...options, onDenied: (one) => denials.push(one) }),
    "{ row { pay(in: 1) } }",
    [],
  );
  expect(result.errors).toEqual(["row.pay FORBIDDEN pay"]);
  return denials.map((denial) => denial.rule);
}

const liveRules = { store: storeOf(() => [{ pattern: "Row.p*", value: "pay" }]), on: ["Row"] };

test.each([
  [{ coordinate: "Row.pay", source: "directive" }, { field: rule }],
  [{ coordinate: "Row", source: "directive" }, { type: rule }],
  [{ coordinate: "Paid", source: "directive" }, { face: rule }],
  [{ coordinate: "Paid.pay", source: "directive" }, { named: rule }],
  [{ coordinate: "Row.pay(in:)", source: "directive" }, { argument: rule }],
  [{ coordinate: "Row.pay", source: "extension" }, { extensions: { directives: { permission: { name: "pay" } } } }],
  [{ coordinate: "Row.pay", source: "decorator" }, { resolve: withPermission("pay", () => 1) }],
  [{ coordinate: "Row.pay", source: "rules", pattern: "*.pay" }, { options: { rules: { "*.pay": "pay" } } }],
  [{ coordinate: "Row.pay", source: "fallbackRules", pattern: "Row" }, { options: { fallbackRules: { Row: "pay" } } }],
  [{ coordinate: "Row.pay", source: "liveRules", pattern: "Row.p*" }, { options: { liveRules } }],
])("a denial tells onDenied that its rule is %j", async (expected, how) => {
  expect(await ruleOf(how)).toStrictEqual([expected]);
});

test("a permission that code requires has no rule to name", async () => {
  const resolve = async (_, __, context, info) => (await accessOf(context, info)).require("pay");
  expect(await ruleOf({ resolve })).toEqual([undefined]);
});
