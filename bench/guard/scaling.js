import assert from "node:assert/strict";
import { buildSchema, execute, parse } from "graphql";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { makeAuthorities, makeRows, makeSchema, permissionDirective, QUERY } from "./fixture.js";
import { duration, interleave, liveHeap, printHeader, printRow, quantile, ratio } from "./measure.js";

const repeat = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join("\n");

function querying(rowCount, query, authorities, errorCount) {
  const schema = protectSchema(makeSchema(makeRows(rowCount), permissionDirective), { maxDenialErrors: Infinity });
  const document = parse(query);
  const task = () => execute({ schema, document, contextValue: { authorities } });
  assert.equal(task().errors?.length ?? 0, errorCount);
  return task;
}

const DIMENSIONS = {
  "rows, 3 of 10 fields denied": (size) => querying(size, QUERY, makeAuthorities({ denied: 3 }), 3 * size),
  "aliases of a denied field": (size) => querying(1, `{ rows { ${repeat(size, (i) => `a${i}: f0`)} } }`, [], size),
  "aliases of an unguarded field, for comparison": (size) => {
    const [schema, document] = [makeSchema(makeRows(1)), parse(`{ rows { ${repeat(size, (i) => `a${i}: f0`)} } }`)];
    return () => execute({ schema, document });
  },
  authorities: (size) => querying(1, QUERY, makeAuthorities({ count: size }), 0),
  "types of 5 guarded fields, in protectSchema": (size) => {
    const fields = (type) => repeat(5, (field) => `f${field}: Int @permission(name: "p${type}:${field}")`);
    const schema = buildSchema(
      `${permissionTypeDefs} type Query { a: Int } ${repeat(size, (i) => `type T${i} { ${fields(i)} }`)}`,
    );
    return () => protectSchema(schema);
  },
};

/** The heap that a task's result keeps alive. */
function retainedBy(task) {
  const samples = Array.from({ length: 5 }, () => {
    const kept = [task()];
    const withResult = liveHeap();
    kept.pop();
    return withResult - liveHeap();
  });
  return quantile(samples, 0.5);
}

/** The heap that one run takes, garbage included. For a task too small to set off a collection. */
function allocatedBy(task) {
  const before = liveHeap();
  task();
  return process.memoryUsage().heapUsed - before;
}

printHeader("from 1,000 to 10,000", "time", "growth", "memory", "growth");
for (const [title, prepare] of Object.entries(DIMENSIONS)) {
  const tasks = { small: prepare(1000), large: prepare(10_000) };
  const times = await interleave(tasks);
  const [small, large] = Object.values(tasks).map(title === "authorities" ? allocatedBy : retainedBy);
  const megabytes = (bytes) => `${(bytes / 1e6).toPrecision(3)} MB`;
  printRow(
    title,
    `${duration(times.small)} → ${duration(times.large)}`,
    ratio(times.large, times.small),
    `${megabytes(small)} → ${megabytes(large)}`,
    `${(large / small).toFixed(1)}×`,
  );
}
