// 1,000 rows of ten fields, under one synchronous ownership rule on their type.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import SchemaBuilder from "@pothos/core";
import ScopeAuthPlugin from "@pothos/plugin-scope-auth";
import { integer, pgTable } from "drizzle-orm/pg-core";
import { protectSchema } from "graphql-granular-permissions";
import { rowPolicy } from "graphql-granular-permissions/drizzle";
import { executing, FIELDS, makeRows, makeSchema } from "./fixture.js";
import { duration, interleave, printHeader, printRow, ratio } from "./measure.js";

// graphql-shield's ES build does not load in Node.js.
const require = createRequire(import.meta.url);
const { applyMiddleware } = require("graphql-middleware");
const { rule, shield } = require("graphql-shield");

/** The ways to say "only its owner sees a row" once, on the type. */
const CONTENDERS = {
  objectPolicy: (rows) => oursOnType(rows, { object: ({ object, context }) => object.owner === context.user }),
  rowPolicy: (rows) =>
    oursOnType(
      rows,
      rowPolicy(pgTable("rows", { owner: integer("owner") }), ({ context }) => ({ owner: context.user })),
    ),
  pothos: (rows) => pothosOnType(rows, false),
  pothosOncePerRow: (rows) => pothosOnType(rows, true),
  graphqlShield(rows) {
    const Row = rule({ cache: "no_cache" })((row, _, context) => row.owner === context.user);
    return executing(applyMiddleware(makeSchema(rows), shield({ Row })));
  },
};

function oursOnType(rows, isOwner) {
  return executing(protectSchema(makeSchema(rows), { rules: { Row: { policy: "isOwner" } }, policies: { isOwner } }));
}

function pothosOnType(rows, runScopesOnType) {
  const builder = new SchemaBuilder({ plugins: [ScopeAuthPlugin], scopeAuth: { authScopes: () => ({}) } });
  const Row = builder.objectRef("Row").implement({
    runScopesOnType,
    authScopes: (row, context) => row.owner === context.user,
    fields: (t) => Object.fromEntries(FIELDS.map((field) => [field, t.exposeInt(field)])),
  });
  builder.queryType({ fields: (t) => ({ rows: t.field({ type: [Row], resolve: () => rows }) }) });
  return executing(builder.toSchema());
}

const rows = makeRows(1000);
const baseline = executing(makeSchema(rows));

printHeader("contender", "unguarded", "time");
for (const [name, contender] of Object.entries(CONTENDERS)) {
  const task = contender(rows);
  assert.equal(JSON.stringify(await task()), JSON.stringify(baseline()));
  // A contender that checked nothing would look quick.
  assert.equal((await contender([{ ...rows[0], owner: 2 }])()).data?.rows?.[0]?.f0 ?? null, null);
  const times = await interleave({ baseline, task });
  printRow(name, duration(times.baseline), ratio(times.task, times.baseline));
}
