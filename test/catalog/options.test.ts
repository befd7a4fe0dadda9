import { integer, pgTable, text } from "drizzle-orm/pg-core";
import { drizzle } from "drizzle-orm/postgres-js";
import { memoryCatalog, syncPermissions } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import { graphqlPermissions } from "graphql-granular-permissions/tables";
import { expect, it } from "vitest";
import { prunePermissions } from "../../src/catalog/prune-permissions.js";
import { declaring } from "./support.js";

// No query is made, so Drizzle's database without a client will do.
const db = drizzle.mock();
const table = pgTable("rights", { id: integer("id"), code: text("code") });

it.each<any>([
  [{ servcie: "a" }, 'syncPermissions: unknown option "servcie". Did you mean "service"?'],
  [{ dryRun: true }, 'unknown option "dryRun"'],
  [{ stale: "delte" }, 'one of "retire", "delete", "keep", got "delte". Did you mean "delete"?'],
  [{ stale: null }, "got null."],
  [{ service: " " }, 'expected "service" to be a name'],
  [{ service: "a\0" }, 'expected "service" to be a name'],
  [{ service: "a".repeat(201) }, 'expected "service" to be a name'],
  [{ service: 1 }, "got a number."],
  ["delete", "expected the options to be an object, got a string."],
])("syncPermissions refuses the options %j and writes nothing", async (options, message) => {
  const catalog = memoryCatalog();
  await expect(syncPermissions(declaring("a"), catalog, options)).rejects.toThrow(message);
  expect(await catalog.list()).toEqual([]);
});

it("syncPermissions says how to make a catalog when it is given a database", async () => {
  await expect(syncPermissions(declaring("a"), db as any)).rejects.toThrow("such as drizzleCatalog(db)");
});

it.each<any>([
  ["a URL for a database", ["postgres://user:secret@host/db"], /as drizzle\(client\) returns, got a string\.$/],
  ["an unknown option", [db, { table, nmae: table.code }], 'Did you mean "name"?'],
  ["no table", [db, { name: table.code }], 'expected "table" to be made by pgTable, got undefined.'],
  ["a column's name for a column", [db, { table, name: "code" }], "name: table.code }, got a string."],
  ["another table's column", [db, { table, name: graphqlPermissions.name }], 'to be a column of "rights"'],
  ["a column of numbers", [db, { table, name: table.id }], 'a text column, but "id" is integer.'],
])("drizzleCatalog refuses %s", (_, [database, options], message) => {
  expect(() => drizzleCatalog(database, options)).toThrow(message);
});

it.each<any>([
  ["a misspelt mode", { catalog: memoryCatalog(), sync: "backgorund" }, 'Did you mean "background"?'],
  ["a catalog that was not made", { catalog: memoryCatalog }, "expected a catalog"],
  ["a hook that is no function", { catalog: memoryCatalog(), onReconciled: true }, "a function, got a boolean."],
  ["a service without a catalog", { service: "staff" }, '"service" does nothing without a "catalog"'],
  ["a user's table without a mode", { catalog: drizzleCatalog(db, { table, name: table.code }) }, 'Set "stale"'],
])("permissionsPlugin refuses %s when it is made", (_, options, message) => {
  expect(() => permissionsPlugin(options)).toThrow(message);
});

it.each([-1, NaN, Infinity])("pruning refuses an age of %d", async (olderThanMs) => {
  await expect(prunePermissions(memoryCatalog(), { olderThanMs })).rejects.toThrow("zero or more milliseconds");
});
