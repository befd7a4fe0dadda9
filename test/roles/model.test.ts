import { describe, expect, test } from "vitest";
import { administrationOf, excessOf } from "../../src/roles/administration.js";
import { driverMatrix, isFullRun } from "../support/full-run.js";
import { usePglite } from "../support/pglite.js";
import { gives, HOUR, perform, reference, steps, SUBJECTS, TENANTS } from "./reference.js";
import { DAY, everyPage, fillCatalog, open, PERMISSIONS, sorted, storeOn, usePostgres, waiter } from "./support.js";

const server = usePostgres();
const databases = {
  postgres: async () => open((await server.migrated()).url),
  pg: async () => open((await server.migrated()).url, { driver: "pg" }),
  PGlite: usePglite(),
};

describe.each(driverMatrix(Object.keys(databases)))("on %s", (kind) => {
  test("through random changes and hours, in any tenant, the store agrees with two plain lists", async () => {
    const db = await databases[kind]();
    await fillCatalog(db);
    const roles = await storeOn(db, { maxStalenessMs: DAY });
    const administration = administrationOf(roles);
    const [now, wait] = [Date.now(), waiter(db)];
    const expected = reference(now);
    const seen = new Set();

    async function change(step, author) {
      let excess;
      const approve = async (proposal) => {
        excess = await excessOf(proposal, async ({ authoritiesOf }) => {
          const held = await authoritiesOf(author, step.owner);
          return (grant) => held.covers(grant);
        });
      };
      const changes = step.owner ? administration.tenantChanges(step.owner, approve) : administration.changes(approve);
      const result = await perform(changes, step).catch((error) => error.code ?? error);
      expect({ excess, result }, JSON.stringify(step)).toEqual({
        excess: expected.excess(step, author, step.owner),
        result: expected.apply(step),
      });
      seen.add(`${step.action} ${result}`);
      if (excess.notLasting.length > 0) seen.add(`${step.action} outlasts its author`);
    }

    async function compareListings() {
      const all = async (list) => sorted((await everyPage(list, { limit: 3 })).flat());
      const assignments = await all(administrationOf(roles).listAssignments);
      expect(assignments).toEqual(sorted(expected.list()).map((each) => ({ ...each, createdAt: expect.any(Date) })));
      expect(await all((page) => roles.listHolders("post:read", page))).toEqual(sorted(expected.list("post:read")));
      expect(await all((page) => roles.listHolders("salary:read", { ...page, tenant: "acme" }))).toEqual(
        sorted(expected.list("salary:read").filter(({ tenant }) => tenant !== "globex")),
      );
      const { held } = await roles.explain("ann", "post:read", { tenant: "acme" });
      expect(held).toBe(gives(expected.held("ann", "acme"), "post:read"));
    }

    for (const [index, step] of steps(isFullRun ? 600 : 350, 1).entries()) {
      if (step.action === "wait") {
        expected.waitAnHour();
        await wait(HOUR);
      } else {
        await change({ ...step, until: step.hours && now + step.hours * HOUR }, SUBJECTS[index % 2]);
      }
      for (const subject of SUBJECTS) {
        for (const tenant of TENANTS) {
          const held = await roles.authoritiesOf(subject, { tenant });
          const wanted = PERMISSIONS.filter((name) => gives(expected.held(subject, tenant), name));
          expect(
            PERMISSIONS.filter((name) => held.has(name)),
            `step ${index}`,
          ).toEqual(wanted);
        }
      }
      if (step.action === "wait" || index % 10 === 0) await compareListings();
    }
    expect([...seen]).toEqual(
      expect.arrayContaining([
        ...["remove", "rename", "revoke", "include", "exclude", "assign", "unassign"].map((action) => `${action} true`),
        ...["assign INVALID_INPUT", "assign outlasts its author", "grant outlasts its author"],
      ]),
    );
  });
});
