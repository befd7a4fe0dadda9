import {
  buildSchema,
  getNamedType,
  GraphQLInt,
  GraphQLObjectType,
  GraphQLSchema,
  graphqlSync,
  printSchema,
  versionInfo,
} from "graphql";
import { expect, test } from "vitest";
import { copySchema } from "../../src/protect/copy-schema.js";
import { protectSchema } from "../../src/protect/protect-schema.js";

const sdl = `
  directive @sorted(by: Sort = NAME) repeatable on FIELD
  "Has an id." interface Node { id: ID! }
  interface Named implements Node { id: ID!, name: String @deprecated(reason: "Gone") }
  type Row implements Named & Node { id: ID!, name: String @deprecated(reason: "Gone"), at: Time }
  union Found = Row
  scalar Time @specifiedBy(url: "https://example.com")
  enum Sort { NAME, AGE @deprecated }
  input Filter { sort: Sort = AGE, and: [Filter!] }
  type Query { rows("Which." filter: Filter = { sort: NAME }): [[Found!]]! }
`;
const NAMES = ["Node", "Named", "Row", "Found", "Time", "Sort", "Filter", "Query"];

function elementsOf(schema) {
  const { rows } = schema.getQueryType().getFields();
  const members = [
    rows,
    rows.args[0],
    schema.getType("Filter").getFields().sort,
    schema.getType("Sort").getValue("AGE"),
  ];
  return [...NAMES.map((name) => schema.getType(name)), ...members];
}

test("a copy prints the same, shares no element, and leads to its own types only", () => {
  const schema = buildSchema(sdl);
  const copy: any = copySchema(schema);
  expect(printSchema(copy)).toBe(printSchema(schema));
  expect(elementsOf(copy).filter((each) => elementsOf(schema).includes(each))).toEqual([]);
  expect(getNamedType(copy.getQueryType().getFields().rows.type)).toBe(copy.getType("Found"));
  expect(copy.getDirective("sorted").args[0].type).toBe(copy.getType("Sort"));
});

test("what tools have hung on an element survives the copy and the guard", () => {
  const schema = buildSchema(sdl);
  const symbol = Symbol();
  for (const element of elementsOf(schema)) Object.assign(element, { named: 1, [symbol]: 2 });
  const copy = protectSchema(schema, { rules: { "Query.rows": "read" } });
  for (const element of elementsOf(copy)) expect([element.named, element[symbol]]).toEqual([1, 2]);
});

test.runIf(versionInfo.major >= 17)("a field and an argument belong to the copy", () => {
  const copy: any = copySchema(buildSchema(sdl));
  const { rows } = copy.getQueryType().getFields();
  expect(rows.parentType).toBe(copy.getQueryType());
  expect(rows.args[0].parent).toBe(rows);
  expect(String(rows.args[0])).toBe("Query.rows(filter:)");
});

test("a field that a tool added by hand is copied, with a type that the schema did not list", () => {
  const schema: any = buildSchema(sdl);
  const type = new GraphQLObjectType({ name: "Late", fields: { count: { type: GraphQLInt } } });
  schema.getQueryType().getFields().late = { name: "late", type, args: [] };
  const copy: any = protectSchema(schema, { rules: { "Late.count": "read" } });
  expect(copy.getQueryType().getFields().late.type).toBe(copy.getType("Late"));
  expect(copy.getType("Late").getFields().count.resolve).toBeTypeOf("function");
  expect(type.getFields().count!.resolve).toBeUndefined();
});

const extensions = { directives: { permission: { name: "pay" } } };
const schemaWith = (pay) => new GraphQLSchema({ query: new GraphQLObjectType({ name: "Query", fields: { pay } }) });
const ask = (schema, source, authorities) => graphqlSync({ schema, source, contextValue: { authorities } }).data;

test("a field keeps a rule and a resolver that it inherits", () => {
  const schema: any = schemaWith({ type: GraphQLInt, description: "Monthly.", extensions, resolve: () => 1 });
  const fields = schema.getQueryType().getFields();
  fields.wage = Object.assign(Object.create(fields.pay), { name: "wage" });
  const copy: any = protectSchema(schema);
  expect(ask(copy, "{ wage }", [])).toEqual({ wage: null });
  expect(ask(copy, "{ wage }", ["pay"])).toEqual({ wage: 1 });
  expect(copy.getQueryType().getFields().wage.description).toBe("Monthly.");
});

test("a field keeps a rule and a resolver that are not enumerable", () => {
  const schema: any = schemaWith({ type: GraphQLInt, extensions, resolve: () => 1 });
  const hidden = { enumerable: false };
  Object.defineProperties(schema.getQueryType().getFields().pay, { extensions: hidden, resolve: hidden });
  const copy = protectSchema(schema);
  expect(ask(copy, "{ pay }", [])).toEqual({ pay: null });
  expect(ask(copy, "{ pay }", ["pay"])).toEqual({ pay: 1 });
});

test("a type keeps a rule that its subclass gives", () => {
  class GuardedType extends GraphQLObjectType {
    override toConfig() {
      return { ...super.toConfig(), extensions };
    }
  }
  const type = new GuardedType({ name: "Pay", fields: { amount: { type: GraphQLInt } } });
  const copy = protectSchema(schemaWith({ type, resolve: () => ({ amount: 1 }) }));
  expect(ask(copy, "{ pay { amount } }", [])).toEqual({ pay: null });
  expect(ask(copy, "{ pay { amount } }", ["pay"])).toEqual({ pay: { amount: 1 } });
});

test("a field or argument of an introspection type is left out", () => {
  const copy = copySchema(buildSchema(`type Query { all: __Schema!, count(kind: __TypeKind): Int }`));
  expect(printSchema(copy)).toBe("type Query {\n  count: Int\n}");
});
