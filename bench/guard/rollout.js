// What `whenDenied`, `shadow`, `onAllowed` and `needs` cost, on 1,000 rows of ten fields.
import assert from "node:assert/strict";
import { protectSchema } from "graphql-granular-permissions";
import { executing, FIELDS, makeAuthorities, makeRows, makeSchema, permissionOf } from "./fixture.js";
import { duration, interleave, printHeader, printRow, ratio } from "./measure.js";

const rows = makeRows(1000);
const rules = Object.fromEntries(FIELDS.map((field) => [`Row.${field}`, permissionOf(field)]));
const protectedBy = (options, denied = 0) =>
  executing(protectSchema(makeSchema(rows), options), makeAuthorities({ denied }));
const unguarded = executing(makeSchema(rows));

let heard = 0;
const hear = () => heard++;
const isOwner = { object: ({ object, context }) => object.owner === context.user };
const owned = (policy) => protectedBy({ rules: { Row: { policy: "isOwner" } }, policies: { isOwner: policy } });

const WORKLOADS = [
  {
    title: "3,000 values answered by `whenDenied: null`",
    task: protectedBy({ rules, whenDenied: { "Row.*": null } }, 3),
    nulls: 3,
  },
  {
    title: "10,000 values under shadow rules, 3 of which would deny",
    task: protectedBy({ shadow: { rules, onDenied: hear } }, 3),
    calls: 3,
  },
  { title: "10,000 guarded values with `onAllowed`", task: protectedBy({ rules, onAllowed: hear }), calls: 10 },
  {
    title: "an `object` policy with `needs`, against one without",
    task: owned({ ...isOwner, needs: ["owner"] }),
    baseline: owned(isOwner),
  },
];

printHeader("workload", "baseline", "time");
for (const { title, task, baseline = unguarded, nulls = 0, calls = 0 } of WORKLOADS) {
  heard = 0;
  const { data, errors } = await task();
  const nullsInLastRow = Object.values(data.rows[999]).filter((value) => value === null).length;
  assert.deepEqual([errors, nullsInLastRow, heard], [undefined, nulls, calls]);
  const times = await interleave({ baseline, task });
  printRow(title, duration(times.baseline), ratio(times.task, times.baseline));
}
