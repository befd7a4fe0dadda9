// A page of 20 from 1,000,000 rows: through allowedRows and the guard, against a hand-written filter with no guard.
//   npm run bench:rows -- [seconds for each row]
import assert from "node:assert/strict";
import { mock } from "node:test";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { execute, parse } from "graphql";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import pg from "pg";
import { startPostgres } from "../../test/support/postgres-server.ts";
import { duration, interleave, printHeader, printRow, ratio } from "../guard/measure.js";
import { LAYERS } from "./layers.js";

const SET_UP = `
  create table notes as
    select id, 'user-' || id % 10000 as "ownerId", id % 1000 as "teamId", id % 9973 = 0 as "isPublic", md5(id::text) as text
    from generate_series(1, 1000000) id;
  alter table notes add primary key (id);
  create index on notes ("ownerId", id);
  create index on notes ("teamId", id);
  create index on notes (id) where "isPublic";
  analyze notes`;

const WORKLOADS = {
  owner: ["the owner", ({ context }) => ({ ownerId: context.user })],
  ownerOrPublic: ["the owner, or public", ({ context }) => [{ ownerId: context.user }, { isPublic: true }]],
  teams: ["one of 10 teams", ({ context }) => ({ teamId: { in: context.teams } })],
};

const seconds = Number(process.argv[2] ?? 5);
const document = parse("{ notes { id ownerId text } }");
const teams = Array.from({ length: 10 }, (_, index) => index * 97);

function taskOf({ page }, whereOf, protect = (schema) => schema) {
  const notes = async (_, __, context, info) => page(await whereOf(context, info));
  const sdl = `
    type Query { notes: [Note] }
    type Note @permission(name: "note:read-all", orPolicy: "mine") { id: Int, ownerId: String, text: String }`;
  const schema = protect(
    makeExecutableSchema({ typeDefs: [permissionTypeDefs, sdl], resolvers: { Query: { notes } } }),
  );
  return () => execute({ schema, document, contextValue: { authorities: [], user: "user-4242", teams } });
}

/** A task's result, and PostgreSQL's plan for the last SQL that it sent. */
async function outcomeOf(task, client) {
  const { mock: spy } = mock.method(pg.Client.prototype, "query");
  const result = await task();
  const [query, values] = spy.calls.at(-1).arguments;
  spy.restore();
  const { rows } = await client.query(`explain ${query.text ?? query}`, Array.isArray(values) ? values : query.values);
  return { result, plan: rows.map((line) => line["QUERY PLAN"]).join("\n") };
}

const stepsOf = (plan) => plan.match(/^.*(?= {2}\(cost=)/gm).join("\n");

async function compare(name, layer, client) {
  for (const [key, [title, condition]] of Object.entries(WORKLOADS)) {
    const allowed = (context, info) => layer.entry.allowedRows("Note", context, info);
    const policies = { mine: layer.entry.rowPolicy(layer.table, condition) };
    const protect = (schema) => protectSchema(schema, { policies });
    const tasks = {
      byHand: taskOf(layer, layer.byHand[key]),
      guarded: taskOf(layer, layer.byHand[key], protect),
      ours: taskOf(layer, allowed, protect),
      ...(layer.byCasl && { casl: taskOf(layer, (context) => layer.byCasl(condition({ context }))) }),
    };
    const expected = await outcomeOf(tasks.byHand, client);
    assert.equal(expected.result.data.notes.length, 20);
    const { plan } = await outcomeOf(tasks.ours, client);
    // On Prisma, the test of an optional column also says that it is not null. The steps and indexes must be the same.
    const comparable = plan.includes("IS NOT NULL") ? stepsOf : String;
    assert.equal(comparable(plan), comparable(expected.plan));
    for (const task of Object.values(tasks)) assert.deepEqual(await task(), expected.result);
    const { byHand, guarded, ours, casl } = await interleave(tasks, { seconds });
    const scan = /(\w+(?: \w+)? Scan)/.exec(expected.plan)?.[1];
    printRow(
      name,
      title,
      duration(byHand),
      ratio(guarded, byHand),
      ratio(ours, byHand),
      casl ? ratio(casl, byHand) : "",
      `the same: ${scan}`,
    );
  }
}

const server = await startPostgres({ autovacuum: "off" });
const url = await server.createDatabase();
const client = new pg.Client(url);
try {
  await client.connect();
  await client.query(SET_UP);
  printHeader("ORM", "condition", "by hand", "and the guard", "allowedRows", "@casl/prisma", "plan");
  for (const [name, open] of Object.entries(LAYERS)) {
    const layer = await open(url);
    await compare(name, layer, client).finally(layer.close);
  }
} finally {
  await client.end();
  await server.stop();
}
