import { makeExecutableSchema, mergeSchemas } from "@graphql-tools/schema";
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { APP_GUARD } from "@nestjs/core";
import { MercuriusDriver } from "@nestjs/mercurius";
import { FastifyAdapter } from "@nestjs/platform-fastify";
import { memoryCatalog } from "graphql-granular-permissions";
import { adminApi } from "graphql-granular-permissions/admin";
import { protectDriver } from "graphql-granular-permissions/nest";
// Only the page names it, and a run from a bundle takes in what the tests name.
import "graphql-granular-permissions/postgres";
import { expect, it, onTestFinished, vi } from "vitest";
import { connectionsNamed } from "../../catalog/support.js";
import { eventually, storeOn, usePostgres } from "../../roles/support.js";
import { samplesIn } from "../../support/samples.js";
import { AUTH, compile } from "../support.js";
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

it.each(["DEFAULT", "REQUEST"])("runs a global guard of the scope %s in front of the admin API", async (scope) => {
  const { resolvers, SecondFactor, calls } = await load(`${APPLICATION}
    import { GqlExecutionContext } from "@nestjs/graphql";
    @Injectable({ scope: Scope.${scope} }) export class SecondFactor {
      canActivate(host) {
        const call = GqlExecutionContext.create(host);
        calls.push(call.getInfo().fieldName);
        return call.getContext().req.headers.authorization.includes("second-factor");
      }
    }`);
  const roles = await storeOn((await postgres.migrated()).db);
  const admin = adminApi({ roles, catalog: memoryCatalog(), administrator: () => ({ actor: "boss", global: true }) });
  await roles.create("owner", { grants: ["*"] });
  await roles.assign("boss", "owner");
  const rename = { [MapperKind.MUTATION_ROOT_FIELD]: (field, name) => [name.replace("permissionAdminC", "c"), field] };
  const { ask } = await serve(
    { resolvers: [...resolvers, { provide: APP_GUARD, useClass: SecondFactor }] },
    { transformSchema: (schema) => mapSchema(mergeSchemas({ schemas: [schema], ...admin }), rename as any) },
  );
  const [read, create] = ["{ permissionAdmin { __typename } }", `mutation { createRole(role: "payroll") }`];
  const held = ["permission-admin:read", "permission-admin:write"];

  expect((await ask(create, [])).errors).toEqual(["createRole FORBIDDEN permission-admin:write"]);
  expect(calls).toEqual([]);
  expect((await ask(read, held)).errors).toEqual(["permissionAdmin FORBIDDEN"]);
  expect((await ask(create, held)).errors).toEqual(["createRole FORBIDDEN"]);
  expect(calls).toEqual(["permissionAdmin", "createRole"]);
  expect((await ask(read, [...held, "second-factor"])).errors).toBeUndefined();
  // True only if the refused call has created nothing.
  expect(await ask(create, [...held, "second-factor"])).toEqual({ data: { createRole: true } });
});

it.each(["typeDefs", "schema"])("runs a global guard once where Mercurius has `resolvers` beside `%s`", async (way) => {
  const roles = await storeOn((await postgres.migrated()).db);
  const admin = adminApi({ roles, catalog: memoryCatalog(), administrator: () => ({ actor: "boss", global: true }) });
  await roles.create("owner", { grants: ["*"] });
  await roles.assign("boss", "owner");
  const canActivate = vi.fn(() => false);
  const { ask } = await serve(
    { resolvers: [{ provide: APP_GUARD, useValue: { canActivate } }] },
    {
      driver: protectDriver(MercuriusDriver),
      adapter: new FastifyAdapter(),
      autoSchemaFile: false,
      resolvers: admin.resolvers,
      [way]: { typeDefs: `type Query type Mutation ${admin.typeDefs}`, schema: makeExecutableSchema(admin) }[way],
    },
  );
  const create = (held) => ask(`mutation { permissionAdminCreateRole(role: "payroll") }`, held);

  expect((await create([])).errors).toEqual(["permissionAdminCreateRole FORBIDDEN permission-admin:write"]);
  expect((await create(["permission-admin:write"])).errors).toEqual(["permissionAdminCreateRole Forbidden resource"]);
  canActivate.mockReturnValue(true);
  expect(await create(["permission-admin:write"])).toEqual({ data: { permissionAdminCreateRole: true } });
  expect(canActivate).toHaveBeenCalledTimes(2);
});

it("the page's sample fills the catalog, denies, and closes its connections with the application", async () => {
  const { url, sql } = await postgres.migrated();
  vi.stubEnv("DATABASE_URL", `${url}?application_name=sample`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const connections = () => connectionsNamed(sql, "sample");
  const { graphqlModule, JwtStrategy } = await compile(
    `${samplesIn("docs/stack/nestjs.md", "ts", "Roles and the console")[0]} export { JwtStrategy } from "./auth.js";`,
    { "auth.js": AUTH },
  );
  const { resolvers } = await load(APPLICATION);
  const { ask, close } = await serveModule({ imports: [graphqlModule], providers: [...resolvers, JwtStrategy] });
  expect((await ask("{ employee { salary } }")).errors).toEqual([expect.stringContaining("UNAUTHENTICATED")]);
  expect(await sql`select from graphql_permissions where name = 'salary:read'`).toHaveLength(1);
  expect(await connections()).toBeGreaterThan(1);
  await close();
  await eventually(connections).toBe(0);
});
