// A team on another ORM: pg is the only driver, and Drizzle is not installed.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { startPostgres } from "../../test/support/postgres-server.js";
import { node, run } from "../support/processes.js";
import { compile, newProject, step, tarball, withVersions } from "./projects.js";

export async function checkWithoutDrizzle() {
  const project = newProject("without-drizzle");
  await step("the postgres and admin entries load with pg, and no Drizzle", async () => {
    const packages = withVersions("graphql", "@graphql-tools/schema", "pg", "@types/pg", "@types/node");
    await run(project, "npm", "install", tarball, ...packages);
    for (const name of ["drizzle-orm", "postgres"]) {
      assert(!existsSync(join(project, "node_modules", name)), `${name} was installed.`);
    }
    await node(project, "load.js", "graphql-granular-permissions/postgres", "graphql-granular-permissions/admin");
  });
  await step("their types compile with no Drizzle", () => compile(project, ["postgres-types"]));

  const server = await startPostgres();
  await step("migrate, the catalog, roles, live rules and the console work with no Drizzle", async () => {
    const url = await server.createDatabase();
    for (const command of ["migrate", "make-admin boss", "prune --older-than 1d"]) {
      const args = [...command.split(" "), "--db-schema", "auth"];
      await run(project, "env", `DATABASE_URL=${url}`, "node_modules/.bin/graphql-permissions", ...args);
    }
    await node(project, "postgres-stores.js", url);
  }).finally(server.stop);
}
