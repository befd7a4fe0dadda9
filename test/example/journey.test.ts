import { readdirSync } from "node:fs";
import { join } from "node:path";
import { openRoles } from "graphql-granular-permissions/drizzle";
import { graphqlPermissions } from "graphql-granular-permissions/tables";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { driverMatrix } from "../support/full-run.js";
import { openPglite, openPostgres, type Db } from "../../example-server/database.js";
import { createDatabase } from "../support/postgres.js";
import { ask, copyExample, type Example, type Running } from "./support.js";

const staff = (...salaries: (number | null)[]) => ({
  employees: ["Designer", "Engineer", "HR Manager"].map((job, at) => ({ name: `Sample ${job}`, salary: salaries[at] })),
});
const forbidden = (...rows: number[]) => rows.map((row) => `FORBIDDEN employees.${row}.salary`);

// The tests of one database are steps of one story, since each start takes seconds.
describe.each(driverMatrix(["PGlite", "PostgreSQL"]))("the example server on %s", (kind) => {
  let url: string | undefined;
  let example: Example;
  let server: Running;

  async function inDatabase<T>(work: (db: Db) => Promise<T>) {
    const database = await (url ? openPostgres(url) : openPglite(join(example.dataFolder, "pglite")));
    return work(database.db).finally(() => database.close());
  }

  beforeAll(async () => {
    if (kind === "PostgreSQL") url = await createDatabase();
    example = copyExample({ DATABASE_URL: url });
    server = await example.start({}, { throughNpm: true });
  });
  afterAll(async () => {
    await example.remove();
  });

  it("prints the permissions that it reconciled, from the SDL and from decorators", () => {
    expect(server.output.stdout).toContain(
      "added: email:read, employee:read, employee:write, permission-admin:live-rules, permission-admin:read, permission-admin:write, salary:read, salary:write\n",
    );
  });

  it("keeps the admin API from callers who are no administrators", async () => {
    const { errors } = await ask(server, "hr-manager", "{ permissionAdmin { actor } }");
    expect(errors).toEqual(["FORBIDDEN permissionAdmin"]);
  });

  it("answers UNAUTHENTICATED without a token", async () => {
    expect(await ask(server, "no token")).toEqual({ data: { employees: null }, errors: ["UNAUTHENTICATED employees"] });
  });

  it("gives a contractor the names, and FORBIDDEN for every salary", async () => {
    expect(await ask(server, "contractor")).toEqual({ data: staff(null, null, null), errors: forbidden(0, 1, 2) });
  });

  it("gives an employee their own salary", async () => {
    expect(await ask(server, "own salary")).toEqual({ data: staff(null, 70_000, null), errors: forbidden(0, 2) });
  });

  it("masks the addresses of others, with no error", async () => {
    const { data, errors } = await ask(server, "own salary", "{ employees { email } }");
    expect([data.employees.map(({ email }) => email), errors]).toEqual([
      ["d…@example.org", "engineer@example.org", "h…@example.org"],
      [],
    ]);
  });

  it("tells each caller what they hold, and which fields they can use", async () => {
    const meOf = async (caller) => (await ask(server, caller, "{ me { permissions fields } }")).data.me;
    const [contractor, hr] = [await meOf("contractor"), await meOf("hr-manager")];
    expect(contractor.permissions).toEqual(["employee:read"]);
    expect(hr.fields.filter((field) => !contractor.fields.includes(field))).toEqual([
      "Mutation.hire",
      "Mutation.transfer",
      "Mutation.setSalary",
    ]);
  });

  it("gives HR everything", async () => {
    expect(await ask(server, "hr-manager")).toEqual({ data: staff(65_000, 70_000, 68_000), errors: [] });
  });

  it("pages the caller's team, with its total", async () => {
    const items = ["Sample Designer", "Sample Engineer"].map((name) => ({ name, team: "Product" }));
    expect(await ask(server, "own team")).toEqual({ data: { teammates: { total: 2, items } }, errors: [] });

    const page = (caller, args) => ask(server, caller, `{ teammates(${args}) { total items { id } } }`);
    const teammates = async (caller, args) => (await page(caller, args)).data.teammates;
    expect(await teammates("own team", "limit: 1, offset: 1")).toEqual({ total: 2, items: [{ id: "engineer" }] });
    expect(await teammates("hr-manager", "limit: 1")).toEqual({ total: 1, items: [{ id: "hr-manager" }] });
    expect(await teammates("contractor", "limit: 1")).toEqual({ total: 0, items: [] });
    for (const args of ["limit: -1", "limit: 101", "offset: -1"]) {
      expect((await page("own team", args)).errors).toEqual(["BAD_USER_INPUT teammates"]);
    }
  });

  it("lets HR alone run the mutations", async () => {
    const mutation = `mutation {
      hire(name: "Sample O'Tester", team: "Product", salary: 1) { name salary }
      transfer(id: "designer", team: "People") { team }
      setSalary(id: "engineer", salary: 71000) { salary }
    }`;
    expect((await ask(server, "engineer", mutation)).errors).toEqual([
      "FORBIDDEN hire",
      "FORBIDDEN transfer",
      "FORBIDDEN setSalary",
    ]);
    expect((await ask(server, "hr-manager")).data).toEqual(staff(65_000, 70_000, 68_000));
    expect(await ask(server, "hr-manager", mutation)).toEqual({
      data: {
        hire: { name: "Sample O'Tester", salary: 1 },
        transfer: { team: "People" },
        setSalary: { salary: 71_000 },
      },
      errors: [],
    });
  });

  if (kind === "PGlite") {
    it("refuses a second instance on the same folder, and goes on serving", async () => {
      const { code, stderr } = await example.launch().ended;
      expect(code).toBe(1);
      expect(stderr).toMatch(/Process \d+ is already using .*pglite\. Stop it/);
      expect((await ask(server, "hr-manager")).errors).toEqual([]);
    });
  }

  it("stops cleanly on Ctrl-C under npm start", async () => {
    const { stdout, stderr } = await server.stop();
    expect(stdout).toMatch(/Stopping…\n$/);
    expect(stderr).toBe("");
    await expect(fetch(server.url)).rejects.toThrow();
    if (!url) expect(readdirSync(join(example.dataFolder, "pglite.lock"))).toEqual([]);
  });

  it("does not undo a revocation or a change of data when it restarts", async () => {
    await inDatabase(async (db) => {
      const roles = await openRoles(db);
      await roles.unassign("contractor", "staff");
      await roles.revoke("hr", "salary:*");
      await roles.close();
    });
    server = await example.start();

    expect(server.output.stdout).toContain("Permission catalog: up to date.");
    expect((await ask(server, "contractor")).errors).toEqual(["FORBIDDEN employees"]);
    expect((await ask(server, "hr-manager")).errors).toEqual(forbidden(0, 1, 3));
    expect((await ask(server, "own salary")).data.employees[1]).toEqual({ name: "Sample Engineer", salary: 71_000 });
  });

  it("asks for both the class's permission and the method's or the argument's", async () => {
    const mutation = `mutation {
      setSalary(id: "engineer", salary: 1) { id }
      paid: hire(name: "Sample Intern", team: "Product", salary: 1) { id }
      unpaid: hire(name: "Sample Volunteer", team: "Product") { id }
    }`;
    expect((await ask(server, "hr-manager", mutation)).errors).toEqual(["FORBIDDEN setSalary", "FORBIDDEN paid"]);
  });

  it("starts again after a kill, with its data, and accepts the tokens that it printed before", async () => {
    const { commands, url: before } = server;
    await server.stop("SIGKILL");
    server = await example.start({ PORT: new URL(before).port });

    const { data } = await ask({ ...server, commands }, "own team");
    expect(data.teammates.items).toContainEqual({ name: "Sample Volunteer", team: "Product" });
    expect(await server.stop("SIGTERM")).toMatchObject({ code: 0, stderr: "" });
  });

  it("has a permission added to the SDL in the table after a restart", async () => {
    example.editSdl("  team: String!\n", '  team: String! @permission(name: "team:read")\n');
    server = await example.start();
    expect(server.output.stdout).toContain("added: team:read\n");
    expect(await server.stop()).toMatchObject({ code: 0, stderr: "" });

    expect(await inDatabase((db) => db.select().from(graphqlPermissions))).toContainEqual(
      expect.objectContaining({ name: "team:read", retiredAt: null }),
    );
  });
});
