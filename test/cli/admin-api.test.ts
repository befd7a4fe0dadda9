import { makeExecutableSchema } from "@graphql-tools/schema";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { expect, it } from "vitest";
import { summarize } from "../../src/cli/schema-summary.js";
import { adminOn } from "../admin/support.js";
import { usePostgres } from "../roles/support.js";

const postgres = usePostgres();

async function warningsBesideAdminApi(sdlFor) {
  const { admin, options } = await adminOn((await postgres.migrated()).db, { liveRulesOn: ["Query.*"] });
  const names = [...new Set(admin.typeDefs.replace(/".*"/g, "").match(/\w+(?=[:(])/g))];
  const plain = makeExecutableSchema({
    typeDefs: [permissionTypeDefs, sdlFor((rest) => names.map((name) => `${name}: ${rest}`)), admin.typeDefs],
    resolvers: admin.resolvers,
  });
  const { errors, warnings } = summarize(protectSchema(plain, { liveRules: options.liveRules }));
  return [...errors, ...warnings].map(({ code, coordinate }) => `${code} ${coordinate}`);
}

it.each([
  ["guarded fields", (all) => `type Query { t: T @public } type T { ${all(`ID @permission(name: "t")`)} }`],
  ["open inputs", (all) => `type Query { f(i: I): ID @public } input I { ${all("ID")} }`],
])("check has no warning about the admin API, even beside %s of the same names", async (_, sdlFor) => {
  expect(await warningsBesideAdminApi(sdlFor)).toEqual([]);
});

it("check still warns of a user's own fields that have the admin API's names and permission", async () => {
  const sdl = `type Query { mine: PermissionAdminMine @public, f(i: PermissionAdminInput): ID @public }
    type PermissionAdminMine { note: ID! @permission(name: "permission-admin:read") }
    input PermissionAdminInput { note: ID }`;
  expect(await warningsBesideAdminApi(() => sdl)).toEqual([
    "open-input PermissionAdminInput.note",
    "guarded-non-null PermissionAdminMine.note",
  ]);
});
