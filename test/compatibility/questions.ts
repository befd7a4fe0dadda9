import { graphql } from "graphql";

export const SERVICES = {
  staff: `type Query {
    posts: Int @permission(name: "post:read", description: "Read \\"posts\\", it's 100%\\\\ fine")
    edit(id: ID @permission(name: "post:write")): Int @permission(name: "post:read")
    pay: Int @permission(name: "salaire:écrire🙂")
  }`,
  billing: `type Query { invoices: Int @permission(anyOf: ["post:read", "invoice:read"], description: "Bills") }`,
};

const SUBJECTS = ["ann", "Ann ", "auth0|5f7c'; --", "用户", "legacy", "gone", "nobody"];
const TENANTS = [undefined, "acme", "{null}"];
const PERMISSIONS = ["post:read", "post:write", "post:archive", "invoice:read"];

/** All that a program can learn of the stores, as plain data. */
export async function answersOf(roles, catalog) {
  const callers = {};
  for (const subject of SUBJECTS) {
    for (const tenant of TENANTS) {
      const explanations = await Promise.all(PERMISSIONS.map((name) => roles.explain(subject, name, { tenant })));
      callers[`${subject} in ${tenant ?? "no tenant"}`] = {
        authorities: [...(await roles.authoritiesOf(subject, { tenant }))].sort().join(" "),
        permissions: (await roles.listPermissions(subject, { tenant })).items.join(" "),
        chains: explanations.map(({ chain = [], grant = "" }) => [...chain, grant].join(" > ")).join(", "),
      };
    }
  }
  const byName = (key) => (a, b) => (a[key] < b[key] ? -1 : 1);
  const permissions = (await catalog.read()).sort(byName("name"));
  for (const { usages } of permissions) usages.sort(byName("service"));
  const [{ items }, assignments, history] = await Promise.all([
    roles.listRoles(),
    roles.listAssignments(),
    roles.listHistory(),
  ]);
  return JSON.parse(
    JSON.stringify({ permissions, roles: items, assignments: assignments.items, history: history.items, callers }),
  );
}

const HOLDINGS = [["post:read"], ["post:read", "post:write", "invoice:read", "salaire:écrire🙂"]];

/** What a store of live rules lists, and what its rules leave to some callers of the staff service. */
export async function liveAnswersOf({ protectSchema }, store, staffSchema) {
  const schema = protectSchema(staffSchema, { liveRules: { store, on: ["Query.*"] } });
  const operation = { schema, source: "{ posts edit pay }", rootValue: { posts: 1, edit: 2, pay: 3 } };
  const seen = await Promise.all(
    HOLDINGS.map(async (authorities) => (await graphql({ ...operation, contextValue: { authorities } })).data),
  );
  return JSON.parse(JSON.stringify({ rules: await store.list(), history: (await store.listHistory()).items, seen }));
}
