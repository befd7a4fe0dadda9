import { buildSubgraphSchema } from "@apollo/subgraph";
import { parse } from "graphql";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { describe, expect, it } from "vitest";
import { summarize } from "../../src/cli/schema-summary.js";
import { protect } from "../support/schemas.js";
import { cli, inFolder } from "./support.js";

const [A, B] = ["a", "b"].map((name) => `@permission(name: "${name}")`);
const placesOf = (warnings, wanted) => warnings.filter(({ code }) => code === wanted).map((each) => each.coordinate);

async function check(code, files, args = Object.keys(files).join(" ")) {
  inFolder(files);
  const { errors, warnings } = JSON.parse((await cli(`check ${args} --json`)).out);
  expect(errors).toEqual([]);
  return placesOf(warnings, code);
}

describe("check, of sums and groups", () => {
  const aggregates = (type, field, { way = "", rule = "" } = {}) =>
    check("open-aggregate", {
      "s.graphql": `type Query { sums: ${type} ${way} } type ${type} { name: ID, ${field}: Int ${rule} }
        type Employee { name: ID, salary: Int ${A} } type Company ${B} { revenue: Int } type Job { salary: Int }`,
    });

  it.each([
    ["employee_sum_fields", "salary"],
    ["employees_stddev_pop_fields", "salary"],
    ["EmployeeGroupBy", "salary"],
    ["EmployeeGroup", "salary"],
    ["EmployeeAggregateResult", "salaryMax"],
    ["AggregateEmployee", "total_salary"],
    ["CompaniesAverageAggregates", "revenue"],
    ["PayrollSums", "salary"],
  ])("warns of %s.%s", async (type, field) => {
    expect(await aggregates(type, field)).toEqual([`${type}.${field}`]);
  });

  it.each([
    ["JobSumAggregate", "salary", {}],
    ["Group", "salary", {}],
    ["Offer", "salary", {}],
    ["EmployeeSum", "salary", { way: A }],
    ["EmployeeSum", "salary", { rule: B }],
  ])("is silent on %s.%s with %j", async (type, field, rules) => {
    expect(await aggregates(type, field, rules)).toEqual([]);
  });
});

describe("check, of a type with an object policy", () => {
  const sdl = `type Post @permission(name: "a", orPolicy: "p") { id: ID, wordCount: Int }
    type Query { posts: PostConnection, page: PostPage, all: AllPosts ${A}, user: User, postCount: Int, userCount: Int, sums: PostAggregate }
    type PostConnection { edges: [PostEdge], totalCount: Int } type PostEdge { cursor: ID, node: Post }
    type PostPage { items: [Post], total: Int } type AllPosts { edges: [PostEdge], count: Int }
    type User { drafts: [Post], draftsCount: Int, followerCount: Int, total: Int, _count: UserCount }
    type UserCount { posts: Int, friends: Int } type PostAggregate { count: Int }`;
  const counts = (p) => placesOf(summarize(protect(sdl, {}, { policies: { p } })).warnings, "unfiltered-count");

  it("warns of counts and edges, unless only callers who see every object come to them", () => {
    expect(counts({ object: () => true }).sort()).toEqual([
      "PostAggregate.count",
      "PostConnection.edges",
      "PostConnection.totalCount",
      "PostPage.total",
      "Query.postCount",
      "User.draftsCount",
      "UserCount.posts",
    ]);
    expect(counts({ caller: () => true })).toEqual([]);
  });
});

it.each([
  [`t: T ${A}`, []],
  [`t: T ${A}, u: U`, ["T.id"]],
  [`t: T ${B}`, ["T.id"]],
  [`t: T @permission(name: "a", orPolicy: "p")`, ["T.id"]],
  ["f: Int", ["T.id"]],
])("check warns of a non-null field only if a caller whom it denies comes to it: { %s }", async (query, expected) => {
  const sdl = `type Query { ${query} } type T { id: ID! ${A}, next: T } union U = T`;
  expect(await check("guarded-non-null", { "s.graphql": sdl })).toEqual(expected);
});

describe("check, of subgraphs", () => {
  const link = (imports) =>
    `extend schema @link(url: "https://specs.apollo.dev/federation/v2.6", import: [${imports}])`;
  const files = (ofType = "") => `type File @key(fields: "id") ${ofType} { id: ID!, sealed: Boolean ${A}, court: Court }
    type Court { name: String, judge: String ${B} }`;
  const texts = (text, imports = `"@requires"`) => `${link(`"@key", "@external", ${imports}`)}
    type File @key(fields: "id") { id: ID!, sealed: Boolean @external, court: Court @external, text: String ${text} }
    type Court @external { name: String, judge: String }`;

  it.each([
    [texts(`@requires(fields: "sealed")`), ["File.text"]],
    [texts(`@requires(fields: "court { ... on Court { judge } }") ${A}`), ["File.text"]],
    [texts(`@needs(fields: "sealed")`, `{ name: "@requires", as: "@needs" }`), ["File.text"]],
    [texts(`@federation__requires(fields: "sealed")`), ["File.text"]],
    [texts(`@requires(fields: "court {")`), ["File.text"]],
    [texts(`@requires(fields: "sealed") ${A}`), []],
    [texts(`@requires(fields: "court { name }")`), []],
  ])("warns if one requires a guarded field of another, case %#", async (dependent, expected) => {
    const both = { "files.graphql": files(), "texts.graphql": dependent };
    expect(await check("guarded-requirement", both)).toEqual(expected);
    expect(await check("guarded-requirement", both, "files.graphql --required-by texts.graphql")).toEqual(expected);
  });

  it("does not take one subgraph's policy on a type for a rule of the other's field", async () => {
    const both = {
      "files.graphql": files(`@permission(policy: "p")`),
      "texts.graphql": texts(`@requires(fields: "court { name }")`),
    };
    expect(await check("guarded-requirement", both)).toEqual(["File.text"]);
  });

  const routed = `${link(`"@authenticated", { name: "@requiresScopes", as: "@scopes" }`)}
    type Query @authenticated { a: Int @authenticated, b: Int @scopes(scopes: [["b"]]), c: Int @federation__policy(policies: [["c"]]) }`;

  it("says once of each directive that it is left to a router", async () => {
    const all = ["@authenticated", "@requiresScopes", "@policy"];
    expect(await check("router-directive", { "s.graphql": routed })).toEqual(all);
    expect((await cli("check s.graphql")).out).toContain("on Query, Query.a. It is left to a router, and not enforced");
    expect(await check("router-directive", { "s.graphql": routed }, "s.graphql --ignore @policy")).toHaveLength(2);
  });

  it("reads a built subgraph too", () => {
    const built = (sdl) => summarize(protectSchema(buildSubgraphSchema({ typeDefs: parse(permissionTypeDefs + sdl) })));
    expect(placesOf(built(routed).warnings, "router-directive")).toHaveLength(3);
    expect(built(texts(`@requires(fields: "sealed court { name judge }")`)).dependents).toMatchObject([
      { requires: ["File.sealed", "File.court", "Court.name", "Court.judge"] },
    ]);
  });
});
