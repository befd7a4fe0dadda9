// Fields that are eligible for live rules and have none, while the store holds a rule for another field.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { PGlite } from "@electric-sql/pglite";
import { drizzle } from "drizzle-orm/pglite";
import { migrate } from "drizzle-orm/pglite/migrator";
import { protectSchema } from "graphql-granular-permissions";
import { openLiveRules } from "graphql-granular-permissions/drizzle";
import { executing, makeRows, makeSchema } from "./fixture.js";
import { duration, interleave, printHeader, printRow, ratio } from "./measure.js";

const WORKLOADS = [
  { title: "1,000 rows below an eligible root field", rowCount: 1000, on: ["Query.*"] },
  { title: "1,000 rows × 10 eligible fields", rowCount: 1000, on: ["Query.*", "Row.*"] },
  { title: "one row below an eligible root field", rowCount: 1, on: ["Query.*"] },
  { title: "one row × 10 eligible fields", rowCount: 1, on: ["Query.*", "Row.*"] },
];

const client = new PGlite();
const db = drizzle({ client });
await migrate(db, { migrationsFolder: fileURLToPath(new URL("../../schema/migrations", import.meta.url)) });
const store = await openLiveRules(db);
await store.set("Query.other", "deny");

printHeader("workload", "unguarded", "eligible");
for (const { title, rowCount, on } of WORKLOADS) {
  const rows = makeRows(rowCount);
  const unguarded = executing(makeSchema(rows));
  const eligible = executing(protectSchema(makeSchema(rows), { liveRules: { store, on } }));
  assert.deepEqual(await eligible(), unguarded());
  // A guard that never asked the store would look quick.
  await store.set("Query.rows", "deny");
  assert.equal((await eligible()).data.rows, null);
  await store.remove("Query.rows");

  const times = await interleave({ unguarded, eligible });
  printRow(title, duration(times.unguarded), ratio(times.eligible, times.unguarded));
}
await store.close();
await client.close();
