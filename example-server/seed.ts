import { eq } from "drizzle-orm";
import type { RoleStore } from "graphql-granular-permissions/drizzle";
import type { Db } from "./database.js";
import { employees, seeds } from "./tables.js";

const SEED = "staff";

const ROLES = {
  staff: { description: "Looks people up", grants: ["employee:read"] },
  hr: { description: "Manages people and pay", includes: ["staff"], grants: ["employee:write", "salary:*"] },
};

export const DEMO_CALLERS = [
  { subject: "contractor", role: "staff", sees: "the names, and FORBIDDEN for every salary" },
  { subject: "engineer", role: "staff", sees: "the names, and their own salary" },
  { subject: "hr-manager", role: "hr", sees: "everything" },
];

const EMPLOYEES = [
  { id: "engineer", name: "Sample Engineer", team: "Product", salary: 70_000 },
  { id: "designer", name: "Sample Designer", team: "Product", salary: 65_000 },
  { id: "hr-manager", name: "Sample HR Manager", team: "People", salary: 68_000 },
];

/** Loads the sample data once: doing it at every start would give back whatever has been revoked since. */
export async function seed(db: Db, roles: RoleStore): Promise<void> {
  if ((await db.$count(seeds, eq(seeds.name, SEED))) > 0) return;

  // Each step is harmless to repeat, so the next start finishes a seeding that was cut short.
  const actor = "seed";
  for (const [role, definition] of Object.entries(ROLES)) await roles.create(role, { ...definition, actor });
  for (const { subject, role } of DEMO_CALLERS) await roles.assign(subject, role, { actor });
  await db.insert(employees).values(EMPLOYEES).onConflictDoNothing();
  await db.insert(seeds).values({ name: SEED });
}
