import assert from "node:assert/strict";
import { drizzle } from "drizzle-orm/pglite";
import { syncPermissions } from "graphql-granular-permissions";
import { drizzleCatalog, openRoles } from "graphql-granular-permissions/drizzle";
import config from "./drizzle.config.js";
import { schema } from "./schema.js";
import { graphqlPermissions } from "./tables.js";

const db = drizzle(config.dbCredentials.url);

await syncPermissions(schema, drizzleCatalog(db));
const rows = await db.select().from(graphqlPermissions);
assert.deepEqual(rows.map(({ name }) => name).sort(), ["allowed:read", "denied:read"]);

const roles = await openRoles(db);
await roles.create("reader", { grants: ["allowed:read"] });
await roles.assign("user-1", "reader");
const authorities = await roles.authoritiesOf("user-1");
assert.deepEqual([authorities.has("allowed:read"), authorities.has("denied:read")], [true, false]);

await roles.close();
await db.$client.close();
