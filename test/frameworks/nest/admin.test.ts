import { makeExecutableSchema, mergeSchemas } from "@graphql-tools/schema";
import { memoryCatalog } from "graphql-granular-permissions";
import { adminApi } from "graphql-granular-permissions/admin";
import { expect, it, onTestFinished, vi } from "vitest";
import { connectionsNamed } from "../../catalog/support.js";
import { eventually, storeOn, usePostgres } from "../../roles/support.js";
import { samplesIn } from "../../support/samples.js";
import { compile } from "../support.js";
import { load, serve, serveModule } from "./support.js";

const postgres = usePostgres();

const APPLICATION = `
  @ObjectType() class Employee {
    @Permission("salary:read") @Field(() => Int, nullable) salary: number;
  }
  @Resolver() class Staff {
    @Query(() => Employee) employee() { return { salary: 100 }; }
  }
  export const resolvers = [Staff];`;

it("code first, the admin API works from transformSchema, and the options that would lose it say so", async () => {
  const application = await load(APPLICATION);
  const roles = await storeOn((await postgres.migrated()).db);
  const admin = adminApi({ roles, catalog: memoryCatalog(), administrator: () => ({ actor: "boss", global: true }) });
  await roles.create("owner", { grants: ["*"] });
  await roles.assign("boss", "owner");

  await expect(serve(application, { autoSchemaFile: true, ...admin })).rejects.toThrow(
    /Nest ignores typeDefs.*transformSchema/,
  );
  await expect(serve(application, { schema: makeExecutableSchema(admin) })).rejects.toThrow(
    /dropped the admin API's mutations.*transformSchema/,
  );

  const { ask } = await serve(application, {
    transformSchema: (schema) => mergeSchemas({ schemas: [schema], ...admin }),
  });
  const create = `mutation { permissionAdminCreateRole(role: "payroll") }`;
  expect(await ask(create, ["permission-admin:write"])).toEqual({ data: { permissionAdminCreateRole: true } });
  expect((await ask(create, [])).errors).toHaveLength(1);
  expect((await ask("{ employee { salary } }", [])).data).toEqual({ employee: { salary: null } });
});

it("the page's sample fills the catalog, denies, and closes its connections with the application", async () => {
  const { url, sql } = await postgres.migrated();
  vi.stubEnv("DATABASE_URL", `${url}?application_name=sample`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const connections = () => connectionsNamed(sql, "sample");
  const { graphqlModule } = await compile(samplesIn("docs/nestjs.md", "ts", "Roles and the console")[0]);
  const { resolvers } = await load(APPLICATION);
  const { ask, close } = await serveModule({ imports: [graphqlModule], providers: resolvers });
  expect((await ask("{ employee { salary } }")).data).toEqual({ employee: { salary: null } });
  expect(await sql`select from graphql_permissions where name = 'salary:read'`).toHaveLength(1);
  expect(await connections()).toBeGreaterThan(1);
  await close();
  await eventually(connections).toBe(0);
});
