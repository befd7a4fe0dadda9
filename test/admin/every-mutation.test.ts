// Random administrators make random changes. A plain model of the tables checks what each change did,
// now and at later times, and what a tenant's administrator can read afterwards.
import fc from "fast-check";
import { expect, test } from "vitest";
import { usePostgres } from "../roles/support.js";
import {
  heldBy,
  heldByRoles,
  INSTANTS,
  isInForce,
  LATE,
  mapTables,
  NOW,
  PERMISSIONS,
  PROBES,
  readState,
  SOON,
  TABLES,
} from "./model.js";
import { adminOn, LIVE_RULES, WRITE } from "./support.js";

const postgres = usePostgres();

const ROLES = ["viewer", "payroll", "mixed", "posts", "spare", "other"];
/** Some have the name of a shared role. */
const OWN_ROLES = ["viewer", "mixed", "spare", "other"];
const TENANTS = ["acme", "globex"];
const CALLERS = [
  ["root"],
  ["root"],
  ["deputy"],
  ["deputy"],
  ["auditor"],
  ["acme-admin", "acme"],
  ["acme-owner", "acme"],
  ["ann", "acme"],
  ["stand-in"],
  ["acme-stand-in", "acme"],
  ["acme-stand-in", "acme"],
  ["lapsed"],
];
const SUBJECTS = [...new Set(["ann", "bob", ...CALLERS.map(([actor]) => actor)])];

const role = fc.constantFrom(...ROLES);
const assignedRole = fc.constantFrom(...ROLES, "deputy", "owner");
const permission = fc.constantFrom(...PERMISSIONS);
const grant = fc.constantFrom(...PERMISSIONS, "post:*", "salary:*", "*");
const pattern = fc.constantFrom("Query.posts", "Query.*");
const subject = fc.constantFrom("ann", "bob");
const assignee = fc.constantFrom("ann", "bob", "stand-in", "acme-stand-in");
const until = fc.constantFrom(null, SOON, LATE);
const scope = fc.constantFrom({}, { global: true }, { tenant: "acme" }, { tenant: "acme" }, { tenant: "globex" });
const few = (item) => fc.uniqueArray(item, { maxLength: 2 });
const scoped = (fields) => fc.tuple(fc.record(fields), scope).map(([some, more]) => ({ ...some, ...more }));

const ARGUMENTS = {
  CreateRole: fc.record({ role: fc.constantFrom("spare", "other"), grants: few(grant), includes: few(assignedRole) }),
  RemoveRole: fc.record({ role }),
  RenameRole: fc.record({ role, name: fc.oneof(role, fc.constantFrom("spare", "other")) }),
  DescribeRole: fc.record({ role, description: fc.constantFrom("a", "b", null) }),
  RenamePermission: fc.record({ permission, name: permission }),
  Grant: fc.record({ role, permission: grant }),
  Revoke: fc.oneof(fc.record({ role, permission: grant }), fc.constant({ role: "mixed", permission: "post:write" })),
  Include: fc.record({ role, includedRole: assignedRole }),
  Exclude: fc.record({ role: fc.constantFrom("mixed", "posts"), includedRole: fc.constantFrom("viewer", "payroll") }),
  Assign: scoped({ subject: assignee, role: assignedRole, until }),
  Unassign: scoped({ subject, role: fc.oneof(assignedRole, fc.constant("viewer")) }),
  AssignMany: scoped({ subjects: few(assignee), role: assignedRole, until }),
  UnassignMany: scoped({ subjects: few(subject), role: fc.oneof(assignedRole, fc.constant("viewer")) }),
  UnassignAll: fc
    .tuple(subject, fc.constantFrom({}, { allTenants: true }, { tenant: "acme" }, { tenant: "globex" }))
    .map(([each, where]) => ({ subject: each, ...where })),
  SetLiveRule: fc.record({ pattern, rules: permission.map((name) => [{ name }]) }),
  RemoveLiveRule: fc.record({ pattern }),
};

const own = (fields) =>
  fc.record({
    role: fc.constantFrom("viewer", "mixed"),
    ...fields,
    ofTenant: fc.constantFrom("acme", "acme", "globex"),
  });

const OWN_ARGUMENTS = {
  CreateRole: own({ role: fc.constantFrom("spare", "other"), grants: few(grant), includes: few(assignedRole) }),
  RemoveRole: own({}),
  RenameRole: own({ name: fc.constantFrom(...OWN_ROLES) }),
  DescribeRole: own({ description: fc.constantFrom("a", null) }),
  Grant: own({ permission: grant }),
  Revoke: own({ permission: fc.constantFrom("post:write", "salary:read") }),
  Include: own({ includedRole: assignedRole }),
  Exclude: own({ includedRole: fc.constantFrom("viewer", "payroll") }),
  Assign: own({ subject: assignee, until }),
  Unassign: own({ subject }),
  AssignMany: own({ subjects: few(assignee), until }),
  UnassignMany: own({ subjects: few(subject) }),
};

const KINDS = [...Object.entries(ARGUMENTS), ...Object.entries(OWN_ARGUMENTS)];
const labelOf = (action, args) => (args.ofTenant ? `own ${action}` : action);

/** Each read that names no other tenant. `change` is the id of an item of the history. */
const readsOf = (changes) => {
  const source = "chain grant tenant ownRole until";
  const change = "id at actor action role permission includedRole subject tenant ownRole until count";
  return [
    'roles(ofTenant: "acme") { items { name grants includes tenant } }',
    ...["", 'role: "viewer"', 'role: "viewer" ownRole: true', 'subjectPrefix: "b"', 'subjects: ["ann", "bob"]'].map(
      (filter) => `assignments(limit: 99 ${filter}) { items { subject role tenant ownRole until } next }`,
    ),
    ...["", "combined: true", "ownRole: true", 'permission: "salary:read"'].map(
      (filter) => `history(limit: 99 ${filter}) { items { ${change} details { grants includedBy assignments } } next }`,
    ),
    ...changes.map((id) => `changeSubjects(change: ${id}) { items { subject } }`),
    `effectivePermissions(subject: "bob") { items { permission ${source} } }`,
    `explain(subject: "ann", permission: "post:read") { ${source} }`,
    `holders(permission: "salary:read") { items { subject role ${source} } }`,
    ...["", 'ofTenant: "acme"'].map(
      (owner) => `roleUse(role: "viewer" ${owner}) { members indirectMembers includedBy includedByTenantRoles }`,
    ),
  ];
};
/** These give the same to every administrator, or nothing to a tenant's. */
const NOT_BY_TENANT = /^(actor|tenant|canChange.*|features|migrationNeeded|permissions|liveRule.*)$/;

/** What anybody gained or lost, as seen at one instant: a subject in some tenant, or whoever has some role. */
function moved(before, after, at, withOwnRoles) {
  const views = [
    ...SUBJECTS.flatMap((each) => ["", ...TENANTS].map((tenant) => (state) => heldBy(state, each, tenant, at))),
    ...ROLES.map((name) => (state) => heldByRoles(state, [name])),
    ...(withOwnRoles ? TENANTS : []).flatMap((tenant) =>
      OWN_ROLES.map((name) => (state) => heldByRoles(state, [], tenant, [name])),
    ),
  ];
  const pairs = views.map((view) => [view(before), view(after)]);
  const only = (has, lacks) =>
    PROBES.filter((name) => pairs.some((pair) => pair[has].includes(name) && !pair[lacks].includes(name)));
  return { gained: only(1, 0), lost: only(0, 1) };
}

const outside = (tenant, state) => mapTables(state, (row) => row.tenant !== tenant && isInForce(row));

async function start() {
  const { db, sql } = await postgres.migrated();
  const admin = await adminOn(db, { liveRulesOn: ["Query.*"] });
  const { roles, liveRules } = admin;
  await roles.create("mixed", { grants: ["post:write"], includes: ["viewer", "payroll"] });
  await roles.create("posts", { grants: ["post:*"], includes: ["viewer"] });
  await roles.assign("acme-owner", "owner", { tenant: "acme" });
  await roles.assign("acme-auditor", "auditor", { tenant: "acme" });
  for (const tenant of [undefined, ...TENANTS]) {
    await roles.assign("ann", "viewer", { tenant });
    await roles.assign("bob", "payroll", { tenant });
    await roles.assign("bob", "viewer", { tenant, until: new Date(LATE) });
  }
  for (const tenant of TENANTS) {
    const ofTenant = roles.ofTenant(tenant);
    await ofTenant.create("viewer", { grants: ["post:write"], includes: ["viewer"] });
    await ofTenant.create("mixed", { grants: ["salary:read"], includes: ["payroll"] });
    await ofTenant.assign("ann", "viewer");
    await ofTenant.assign("bob", "mixed", { until: new Date(SOON) });
  }
  await roles.assign("stand-in", "deputy");
  await roles.assign("stand-in", "owner", { until: new Date(SOON) });
  await roles.ofTenant("acme").create("chief", { grants: ["*"] });
  await roles.ofTenant("acme").assign("acme-stand-in", "chief", { until: new Date(SOON) });
  await roles.assign("acme-stand-in", "viewer", { tenant: "acme" });
  await roles.assign("lapsed", "deputy");
  await sql`insert into graphql_role_timed_assignments values ('lapsed', '', 'owner', '2000-01-01')`;
  await liveRules.set("Query.*", "post:read");

  const first = await readState(sql);
  const tables = [...Object.values(TABLES), "graphql_role_history", "graphql_live_rule_history"];
  const statements = [
    ...tables.map((table) => `delete from ${table}`),
    ...Object.entries(TABLES).map(
      ([key, table]) =>
        `insert into ${table} select * from jsonb_populate_recordset(null::${table}, '${JSON.stringify(first[key])}')`,
    ),
  ];
  return { ...admin, sql, restore: () => sql.unsafe(statements.join(";")).simple() };
}

const stepOf = ([action, args]) => fc.tuple(fc.constantFrom(...CALLERS), fc.constant(action), args as any);
const everyMutation: fc.Arbitrary<any[]> = fc
  .shuffledSubarray(KINDS, { minLength: KINDS.length })
  .chain((order) => fc.tuple(...order.map(stepOf)));

/** Chance seldom has someone hand out just what they hold for a time, so one run does it in every way. */
const FOR_TOO_LONG = [{}, { ofTenant: "acme" }].flatMap((owner) => {
  const [caller, where] = owner.ofTenant ? [["acme-stand-in", "acme"], owner] : [["stand-in"], { global: true }];
  return [
    [caller, "Assign", { subject: caller[0], role: "mixed", ...where }],
    [caller, "AssignMany", { subjects: ["ann"], role: "mixed", until: LATE, ...where }],
    [caller, "Grant", { role: "viewer", permission: "salary:read", ...owner }],
    [caller, "Include", { role: "viewer", includedRole: "payroll", ...owner }],
    [caller, "CreateRole", { role: "spare", includes: ["payroll"], ...owner }],
  ];
});

test("no mutation moves more than its caller holds, outlasts them, leaves a tenant, or goes unrecorded", async () => {
  const { as, schema, sql, restore } = await start();
  const fields = Object.values(schema.getMutationType()!.getFields());
  const namesOf = (some) => some.map(({ name }) => name.replace("permissionAdmin", "")).sort();
  expect(Object.keys(ARGUMENTS).sort()).toEqual(namesOf(fields));
  expect(Object.keys(OWN_ARGUMENTS).sort()).toEqual(
    namesOf(fields.filter(({ args }) => args.some(({ name }) => name === "ofTenant"))),
  );

  const seen = new Set();
  const property = fc.asyncProperty(everyMutation, async (steps) => {
    await restore();
    let before = await readState(sql);
    for (const [[actor, tenant], action, args] of steps) {
      const result = await as(actor, { tenant }).change(action, args);
      const after = await readState(sql);
      const held = heldBy(before, actor, tenant);
      const isDone = result === true || result > 0 || (Array.isArray(result) && result.length > 0);
      const recorded = ["history", "ruleHistory"].flatMap((key) => after[key].slice(before[key].length));
      const needed = action.endsWith("LiveRule") ? LIVE_RULES : WRITE;
      const label = labelOf(action, args);

      expect(result).not.toBe("INTERNAL_SERVER_ERROR");
      for (const at of isDone ? INSTANTS : []) {
        // No token names a tenant's role, so under a new name it gives nobody anything new.
        const { gained, lost } = moved(before, after, at, label !== "own RenameRole");
        expect(heldBy(before, actor, tenant, at)).toEqual(expect.arrayContaining(gained));
        expect(held).toEqual(expect.arrayContaining(lost));
      }
      const reach = tenant ?? args.ofTenant ?? args.tenant;
      if (reach) expect(outside(reach, after)).toEqual(outside(reach, before));
      if (isDone)
        expect([held, new Set(recorded.map((row) => row.actor))]).toEqual([
          expect.arrayContaining([needed]),
          new Set([actor]),
        ]);
      else expect(mapTables(after, (row) => isInForce(row))).toEqual(mapTables(before, (row) => isInForce(row)));

      const [code, ...named] = String(result).split(" ");
      if (isDone) seen.add(`${label} done`);
      if (code === "FORBIDDEN" && held.includes(needed)) seen.add(`${label} forbidden`);
      if (code === "FORBIDDEN" && named.length > 0 && named.every((name) => held.includes(name)))
        seen.add(`${label} too long`);
      before = after;
    }
  });
  await fc.assert(property, {
    seed: 17,
    numRuns: 100,
    examples: [[FOR_TOO_LONG]],
    unbiased: true,
    endOnFailure: true,
  });
  const labels = [...Object.keys(ARGUMENTS), ...Object.keys(OWN_ARGUMENTS).map((action) => `own ${action}`)];
  const expected = [
    ...labels.flatMap((label) => [`${label} done`, `${label} forbidden`]),
    ...FOR_TOO_LONG.map(([, action, args]) => `${labelOf(action, args)} too long`),
  ];
  expect(expected.filter((outcome) => !seen.has(outcome))).toEqual([]);
});

test("a tenant's administrator reads what is in force in their tenant, and the same if nothing else exists", async () => {
  const { as, schema, sql, restore } = await start();
  const fields = Object.keys((schema.getType("PermissionAdmin") as any).getFields());
  expect(new Set(readsOf([1]).map((read) => read.split("(")[0]))).toEqual(
    new Set(fields.filter((name) => !NOT_BY_TENANT.test(name))),
  );
  const reader = as("acme-auditor", { tenant: "acme" });
  const withTenant = Object.entries(TABLES).filter(([key]) => /^own|ssignments$/.test(key));
  const forgetOthers = [...withTenant.map(([, table]) => table), "graphql_role_history"]
    .map((table) => `delete from ${table} where tenant is distinct from 'acme'`)
    .join(";");

  const property = fc.asyncProperty(everyMutation, async (steps) => {
    await restore();
    for (const tenant of TENANTS) {
      await as("root").change("AssignMany", { subjects: [`b-${tenant}`, "cy"], role: "payroll", tenant });
    }
    for (const [, action, args] of steps) await as("root").change(action, args);
    await sql`insert into graphql_role_timed_assignments values ('bob', 'acme', 'auditor', '2000-01-01')`;
    const state = await readState(sql);
    const reads = readsOf(state.history.filter(({ subject }) => subject).map(({ id }) => id));
    const readAll = () => Promise.all(reads.map(async (read) => [read, await reader.read(read)]));
    const answers = await readAll();
    expect(answers.filter(([, answer]) => /FORBIDDEN|INTERNAL/.test(answer))).toEqual([]);

    const acme = mapTables(state, (row) => [undefined, "acme"].includes(row.tenant) && isInForce(row, NOW));
    const listed = ["assignments", "timedAssignments", "ownAssignments"].flatMap((key) =>
      acme[key]!.map(({ subject, role, tenant, until }) => ({
        ...{ subject, role, tenant, ownRole: key === "ownAssignments" },
        until: until ? new Date(until).toISOString() : null,
      })),
    );
    const itemsOf = (field) => answers.find(([read]) => read.startsWith(field))![1].items;
    expect(new Set(itemsOf("assignments"))).toEqual(new Set(listed));
    expect(itemsOf("effectivePermissions").map(({ permission }) => permission)).toEqual(
      heldBy(acme, "bob", "acme")
        .filter((name) => PERMISSIONS.includes(name))
        .sort(),
    );

    await sql.unsafe(forgetOthers).simple();
    expect(await readAll()).toEqual(answers);
  });
  await fc.assert(property, { seed: 17, numRuns: 12, unbiased: true, endOnFailure: true });
});
