// Version 0.1.0 on the same tables, as during a rolling deploy. Its statements and its payload are given here verbatim.
import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { lockWaiters } from "../catalog/support.js";
import { eventually, grantsOf, isWarm, leapingClock, open, PATIENT, seeded } from "./support.js";

const LOCK = `
  insert into graphql_role_state (id, roles_revision) values (1, '')
  on conflict (id) do update set id = 1`;
const RECORD = `with history as (
       insert into graphql_role_history (at, actor, action, role, permission, included_role, subject, tenant, details)
       values (clock_timestamp(), $1, $2, $3, $4, $5, $6, $7, $8::text::jsonb)
     ), state as (
       update graphql_role_state
       set roles_revision = case when $6::text is null then $9 else roles_revision end
     )
     select pg_notify('graphql_roles', $10)::text`;
const WRITES = {
  revoke: "delete from graphql_role_grants where role = $1 and permission = $2",
  assign: "insert into graphql_role_assignments (role, subject, tenant) values ($1, $2, '')",
  unassign: "delete from graphql_role_assignments where role = $1 and subject = $2 and tenant = ''",
};

const oldChange = (sql, action, role, name) =>
  sql.begin("isolation level read committed", async (tx) => {
    const [permission, subject] = action === "revoke" ? [name, null] : [null, name];
    const payload = JSON.stringify({ from: "old", subject, assigned: action === "assign" });
    await tx.unsafe(LOCK);
    await tx.unsafe(WRITES[action], [role, name]);
    await tx.unsafe(RECORD, [null, action, role, permission, null, subject, null, null, randomUUID(), payload]);
  });

test("its changes are heard, and its assignments evict one subject", async () => {
  const { sql, roles } = await seeded();
  await Promise.all([roles.authoritiesOf("ann"), roles.authoritiesOf("bob")]);
  await oldChange(sql, "assign", "viewer", "bob");
  await eventually(() => grantsOf(roles, "bob")).toEqual(["post:read"]);
  expect(isWarm(roles.authoritiesOf("ann"))).toBe(true);
  await oldChange(sql, "revoke", "viewer", "post:read");
  await eventually(() => grantsOf(roles, "ann")).toEqual(["post:write"]);
});

test("unheard, its changes arrive within the bound, and its assignments never meet older roles", async () => {
  const leap = leapingClock();
  const { sql, roles } = await seeded({ listen: false });
  await roles.assign("cy", "editor");
  for (const subject of ["ann", "cy"]) await roles.authoritiesOf(subject);
  await oldChange(sql, "revoke", "editor", "post:write");
  await oldChange(sql, "assign", "editor", "bob");
  expect(await grantsOf(roles, "bob")).toEqual(["post:read"]);

  await roles.authoritiesOf("ann");
  await oldChange(sql, "unassign", "editor", "ann");
  leap(PATIENT.maxStalenessMs);
  expect(await grantsOf(roles, "ann")).toEqual([]);
});

test("it gets the payload and the revision that it relies on, and shares the lock", async () => {
  const { url, sql, roles } = await seeded();
  const heard: unknown[] = [];
  await open(url).$client.listen("graphql_roles", (payload) => heard.push(JSON.parse(payload)));
  const revision = async () => (await sql`select roles_revision from graphql_role_state`)[0].roles_revision;
  const before = await revision();
  await roles.assign("bob", "viewer");
  expect(await revision()).toBe(before);

  let revoked;
  await sql.begin(async (tx) => {
    await tx.unsafe(LOCK);
    revoked = roles.revoke("viewer", "post:read");
    await eventually(() => lockWaiters(sql)).toBe(1);
  });
  await revoked;
  expect(await revision()).not.toBe(before);
  await eventually(() => heard).toEqual([
    { from: expect.any(String), subject: "bob", assigned: true },
    { from: expect.any(String), subject: null, assigned: false },
  ]);
});
