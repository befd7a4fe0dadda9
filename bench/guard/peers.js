import assert from "node:assert/strict";
import { genericAuth, graphqlShield, ours, ownErrors, pothos, readyMadeErrors, unguarded } from "./contenders.js";
import { FIELDS, makeAuthorities, makeRows } from "./fixture.js";
import { duration, interleave, printHeader, printRow, ratio } from "./measure.js";

const CONTENDERS = { ours, graphqlShield, pothos, genericAuth };
const WORKLOADS = [
  { title: "1,000 rows × 10 guarded fields, allowed" },
  { title: "the same, 3 fields denied: 3,000 errors", denied: 3, errors: 3000, without: [genericAuth] },
  {
    title: "the same, reported once: 3 errors",
    denied: 3,
    errors: 3,
    reportDenials: "once",
    without: [graphqlShield, pothos],
  },
  { title: "one row × 10 guarded fields", rowCount: 1 },
  { title: "1,000 rows × 10 unguarded fields of a protected schema", guarded: ["other"] },
  {
    title: "1,000 rows × 10 guarded fields, async authorities",
    isAsync: true,
    without: [graphqlShield, pothos, genericAuth],
  },
  { title: "1,000 rows, an ownership policy on 1 field", guarded: ["f0"], byOwner: true, without: [genericAuth] },
  { title: "1,000 rows, an ownership policy on 10 fields", byOwner: true, without: [genericAuth] },
];

async function checkAnswer(task, rows, denied, errorCount) {
  const { data, errors = [] } = await task();
  // generic-auth leaves a denied field out where the others give null.
  const actual = data.rows.map((row) => FIELDS.map((field) => row[field] ?? null));
  const expected = rows.map((row) => FIELDS.map((field, index) => (index < denied ? null : row[field])));
  assert.deepEqual(actual, expected);
  assert.equal(errors.length, errorCount);
}

printHeader("workload", "unguarded", "this library", "graphql-shield", "Pothos scope-auth", "generic-auth");
for (const { title, rowCount = 1000, denied = 0, errors = 0, without = [], ...rest } of WORKLOADS) {
  const rows = makeRows(rowCount);
  const workload = { rows, authorities: makeAuthorities({ denied }), guarded: FIELDS, ...rest };
  const tasks = { unguarded: unguarded(workload) };
  await checkAnswer(tasks.unguarded, rows, 0, 0);
  for (const [name, contender] of Object.entries(CONTENDERS).filter(([, each]) => !without.includes(each))) {
    tasks[name] = contender(workload);
    await checkAnswer(tasks[name], rows, denied, errors);
    // A contender that checked nothing would look quick.
    if (workload.guarded.includes("f0")) {
      const stranger = { ...workload, authorities: [], rows: [{ ...rows[0], owner: 2 }] };
      assert.equal((await contender(stranger)()).data?.rows?.[0].f0 ?? null, null);
    }
  }
  // In pairs, so that one contender's garbage is not collected on another's time.
  const ratios = [];
  let baseline;
  for (const name of Object.keys(CONTENDERS)) {
    const times = tasks[name] && (await interleave({ unguarded: tasks.unguarded, contender: tasks[name] }));
    baseline ??= times.unguarded;
    ratios.push(times ? ratio(times.contender, times.unguarded) : "");
  }
  printRow(title, duration(baseline), ...ratios);
}

const rows = makeRows(1000);
for (const [title, contender] of [
  ["one ready-made error", readyMadeErrors],
  ["an error of its own", ownErrors],
]) {
  const tasks = { unguarded: unguarded({ rows }), errors: contender({ rows, denied: 3 }) };
  await checkAnswer(tasks.errors, rows, 3, 3000);
  const times = await interleave(tasks);
  console.log(`\nNo guard, and ${title} for each of 3,000 values: ${ratio(times.errors, times.unguarded)}`);
}
