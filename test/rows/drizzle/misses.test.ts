// Here Drizzle works otherwise inside than the entry expects, and the result must be safe.
import * as drizzle from "drizzle-orm";
import { alias, bigint, integer, pgTable } from "drizzle-orm/pg-core";
import { rowPolicy } from "graphql-granular-permissions/drizzle";
import { expect, onTestFinished, test } from "vitest";
import { protect } from "../../support/schemas.js";

const isVersion1 = "defineRelations" in drizzle;
const tableOf = (name = "notes") => pgTable(name, { id: integer(), teamId: bigint({ mode: "bigint" }) });
const first = () => ({ id: 1 });

test.skipIf(isVersion1)("rowPolicy refuses a Drizzle that copies the chunks of its SQL", () => {
  Object.defineProperty(drizzle.SQL.prototype, "queryChunks", {
    configurable: true,
    set(chunks) {
      Object.defineProperty(this, "queryChunks", { value: [...chunks] });
    },
  });
  onTestFinished(() => void Reflect.deleteProperty(drizzle.SQL.prototype, "queryChunks"));
  expect(() => rowPolicy(tableOf(), first)).toThrow(/"notes" that tests another table.*Use drizzle-orm 0\.38/);
});

test.skipIf(isVersion1)("rowPolicy refuses a Drizzle that keeps its own way of reading a bigint", () => {
  const table = tableOf();
  Object.defineProperty(table.teamId, "mapFromDriverValue", { get: () => BigInt, set() {} });
  expect(() => rowPolicy(table, first)).toThrow(/a rounded "notes\.teamId".*Use drizzle-orm 0\.38/);
});

test("an alias is refused where Drizzle does not tell its table", async () => {
  const nameless = (table) => Object.assign(table, { [Symbol.for("drizzle:OriginalName")]: undefined });
  const policy = rowPolicy(nameless(tableOf()), first);
  const schema = protect(`type Query { a: Int @permission(name: "a") }`);
  const table = alias(nameless(tableOf("other")), "n");
  await expect(policy.where({ authorities: [] }, schema, { table })).rejects.toThrow('is not an alias of "notes"');
});
