import assert from "node:assert/strict";
import { execute, parse } from "graphql";
import { protectSchema } from "graphql-granular-permissions";
import { makeAuthorities, makeRows, makeSchema, permissionDirective, QUERY } from "./fixture.js";
import { liveHeap, printHeader, printRow } from "./measure.js";

const schema = protectSchema(makeSchema(makeRows(2), permissionDirective), {
  reportDenials: "once",
  rules: { "Row.f9": { policy: "isOwner" } },
  policies: { isOwner: ({ parent, context }) => parent.owner === context.user },
});
const document = parse(QUERY);
const held = makeAuthorities({ denied: 3 });

printHeader("operations, with denials, a policy, and sync and async authorities", "live heap");
for (let count = 1; count <= 1_000_000; count++) {
  const authorities = count % 2 === 0 ? [...held] : Promise.resolve([...held]);
  const { errors } = await execute({ schema, document, contextValue: { authorities, user: 1 } });
  assert.equal(errors.length, 3);
  if (count === 10_000 || count % 250_000 === 0) {
    printRow(count.toLocaleString("en"), `${(liveHeap() / 1e6).toFixed(2)} MB`);
  }
}
