import { eq } from "drizzle-orm";
import type { RoleStore } from "graphql-granular-permissions/drizzle";
import type { Db } from "./database.js";
import { employees, seeds } from "./tables.js";

const actor = "seed";

const ROLES = {
  staff: { description: "Looks people up", grants: ["employee:read"] },
  hr: { description: "Manages people and pay", includes: ["staff"], grants: ["employee:write", "salary:*"] },
};

export const DEMO_CALLERS = [
  { subject: "contractor", role: "staff", sees: "the names, and FORBIDDEN for every salary" },
  { subject: "engineer", role: "staff", sees: "the names, and their own salary" },
  { subject: "hr-manager", role: "hr", sees: "everything" },
];

export const DEMO_ADMINISTRATORS = [
  { subject: "admin", role: "owner", description: "Holds everything", grants: ["*"] },
  {
    subject: "support",
    role: "helpdesk",
    description: "Administers roles, but cannot hand out salaries",
    grants: ["permission-admin:*", "employee:read"],
  },
];

const EMPLOYEES = [
  { id: "engineer", name: "Sample Engineer", team: "Product", salary: 70_000 },
  { id: "designer", name: "Sample Designer", team: "Product", salary: 65_000 },
  { id: "hr-manager", name: "Sample HR Manager", team: "People", salary: 68_000 },
];

/** Loads each set of sample data once: doing it at every start would give back whatever has been revoked since. */
export async function seed(db: Db, roles: RoleStore): Promise<void> {
  for (const [name, load] of Object.entries({ staff: loadStaff, administrators: loadAdministrators })) {
    if ((await db.$count(seeds, eq(seeds.name, name))) > 0) continue;
    // Each step is harmless to repeat, so the next start finishes a seeding that was cut short.
    await load(roles, db);
    await db.insert(seeds).values({ name });
  }
}

async function loadStaff(roles: RoleStore, db: Db): Promise<void> {
  for (const [role, definition] of Object.entries(ROLES)) await roles.create(role, { ...definition, actor });
  for (const { subject, role } of DEMO_CALLERS) await roles.assign(subject, role, { actor });
  await db.insert(employees).values(EMPLOYEES).onConflictDoNothing();
}

/** The first administrator has to be made in code, since the admin API lets nobody hand out more than they hold. */
async function loadAdministrators(roles: RoleStore): Promise<void> {
  for (const { subject, role, ...definition } of DEMO_ADMINISTRATORS) {
    await roles.create(role, { ...definition, actor });
    await roles.assign(subject, role, { actor });
  }
}
