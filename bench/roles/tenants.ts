// node --max-old-space-size=512 --import tsx bench/roles/tenants.ts [--scale 0.01] [--against c28b326]
// Look-ups with ends and tenants' own roles, side by side with a release that has neither. There, each tenant's roles
// are shared roles with the tenant in their names, and no assignment ends, so both must give the same answers.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import postgres from "postgres";
import { loadRelease } from "../../test/compatibility/release.js";
import { startPostgres } from "../../test/support/postgres-server.js";
import { subjectId } from "./data.js";
import { percentile, timeRevocations } from "./measure.js";

const { values } = parseArgs({
  options: { scale: { type: "string", default: "1" }, against: { type: "string", default: "c28b326" } },
});
const [SUBJECTS, TENANTS] = [1_000_000, 10_000].map((full) => Math.round(full * Number(values.scale)));
const SAMPLE = Math.min(SUBJECTS / 2, 12_000);

/**
 * Each subject has one of 20 shared roles. Every second one also has one of its tenant's 5 roles, each of which has 10
 * grants and includes a shared role. Of these subjects' assignments, one in seven ends.
 */
async function fill(sql, hasTenantRoles) {
  const tenantRoles = `generate_series(0, ${TENANTS - 1}) t, generate_series(0, 4) r`;
  const members = `generate_series(0, ${SUBJECTS - 1}, 2) s, lateral (select s / 2 % ${TENANTS} as t, s / 2 / ${TENANTS} % 5 as r) p`;
  const [prefix, owner, key] = hasTenantRoles
    ? ["graphql_tenant_role", "tenant, ", "'tenant-' || t, 'own-' || r"]
    : ["graphql_role", "", "'tenant-' || t || '/own-' || r"];
  const ends = hasTenantRoles ? "s % 14 = 0" : "false";
  const shared = `'user-' || s, '', 'role-' || s % 20`;
  await sql.unsafe(`
    set local session_replication_role = replica;
    insert into graphql_roles (name) select 'role-' || r from generate_series(0, 19) r;
    insert into graphql_role_grants select 'role-' || n % 20, 'shared:' || n from generate_series(0, 999) n;
    insert into ${prefix}s (${owner}name) select ${key} from ${tenantRoles};
    insert into ${prefix}_grants (${owner}role, permission)
      select ${key}, 'group' || g || ':action' || t * 5 + r from ${tenantRoles}, generate_series(0, 9) g;
    insert into ${prefix}_inclusions (${owner}role, included_role) select ${key}, 'role-' || r from ${tenantRoles};
    insert into graphql_role_assignments select ${shared} from generate_series(0, ${SUBJECTS - 1}) s where not ${ends};
    ${
      hasTenantRoles
        ? `insert into graphql_role_timed_assignments (subject, tenant, role, until, history_id)
             select ${shared}, now() + interval '1 day', 0 from generate_series(0, ${SUBJECTS - 1}, 14) s;
           insert into graphql_tenant_role_assignments (subject, tenant, role, until)
             select 'user-' || s, ${key}, case when ${ends} then now() + interval '1 day' end from ${members}`
        : `insert into graphql_role_assignments select 'user-' || s, 'tenant-' || t, ${key} from ${members}`
    }`);
  await sql`vacuum analyze`;
  await sql`checkpoint`;
}

/** The nth subject of a scattered walk through the odd or the even ones, and its tenant. */
function caller(n, parity) {
  const half = (n * 15_485_863) % (SUBJECTS / 2);
  return { subject: subjectId(half * 2 + parity), options: { tenant: `tenant-${half % TENANTS}` } };
}

/** Median microseconds for each store. They take turns, and the one that goes first alternates. */
async function inTurns(stores, rounds, time) {
  const samples = stores.map(() => []);
  for (let n = 0; n < rounds; n++) {
    for (const index of n % 2 ? [0, 1] : [1, 0]) samples[index].push(await time(stores[index], n));
  }
  return samples.map((all) => percentile(all.slice(rounds / 4), 0.5));
}

async function withStores(versions, options, work) {
  const stores = await Promise.all(versions.map(({ library, db }) => library.openRoles(db, options)));
  return work(stores).finally(() => Promise.all(stores.map((store) => store.close())));
}

function cold(versions, parity) {
  return withStores(versions, {}, (stores) =>
    inTurns(stores, SAMPLE, async (store, n) => {
      const { subject, options } = caller(n, parity);
      const start = performance.now();
      await store.authoritiesOf(subject, options);
      return (performance.now() - start) * 1000;
    }),
  );
}

function warm(versions, parity) {
  return withStores(versions, { maxStalenessMs: 600_000 }, async (stores) => {
    const callers = Array.from({ length: SAMPLE / 2 }, (_, n) => caller(n, parity));
    for (const { subject, options } of callers) {
      const answers = await Promise.all(stores.map((store) => store.authoritiesOf(subject, options)));
      const [before, after] = answers.map((held) => [...held].sort().join());
      if (before !== after || before === "") throw new Error(`The versions disagree about ${subject}.`);
    }
    // A promise has no `has`, so a look-up that is not warm stops the run.
    return inTurns(stores, 200, (store) => {
      const start = performance.now();
      for (const { subject, options } of callers) store.authoritiesOf(subject, options).has("shared:0");
      return ((performance.now() - start) * 1000) / callers.length;
    });
  });
}

function revocations({ library, db, url }) {
  return withStores([{ library, db }], {}, async ([roles]) => {
    await db.$client`insert into graphql_permissions (name) values ('watched')`;
    const [own, until] = [roles.ofTenant("tenant-1"), new Date(Date.now() + 3_600_000)];
    await roles.create("watched", { grants: ["watched"] });
    await own.create("watched", { grants: ["watched"] });
    const assignOwn = () => own.assign("watched", "watched");
    await assignOwn();
    const unassignOwn = () => own.unassign("watched", "watched");
    const assignTimed = () => roles.assign("watched", "watched", { until });
    return timeRevocations({ url, tenant: "tenant-1" }, 300, {
      "`revoke` from a tenant's role": [() => own.revoke("watched", "watched"), () => own.grant("watched", "watched")],
      "`unassign` of a tenant's role": [unassignOwn, assignOwn],
      "`unassignAll`": [() => roles.unassignAll("watched"), assignTimed],
      "`unassign` of an assignment that ends": [() => roles.unassign("watched", "watched"), assignTimed],
    });
  });
}

const server = await startPostgres();
const versions = [];
try {
  for (const commit of [values.against, undefined]) {
    const [{ library, migrations }, url] = [await loadRelease(commit), await server.createDatabase()];
    versions.push({ library, url, db: drizzle(postgres(url, { max: 1, onnotice: () => undefined })) });
    await migrate(versions.at(-1).db, migrations);
  }
  await Promise.all(versions.map(({ db }, index) => fill(db.$client, index === 1)));

  console.log(`| look-up, median | ${values.against} | now | ratio |\n| --- | --- | --- | --- |`);
  for (const [name, parity] of Object.entries({ "shared roles only": 1, "with a tenant's role": 0 })) {
    for (const measure of [warm, cold]) {
      const [before, after] = await measure(versions, parity);
      const cells = [before, after].map((time) => `${time.toPrecision(3)} µs`).join(" | ");
      console.log(`| ${measure.name}, ${name} | ${cells} | ${(after / before).toFixed(2)}× |`);
    }
  }
  console.log("\n| in force on another process | median | p99 |\n| --- | --- | --- |");
  for (const [name, samples] of Object.entries(await revocations(versions[1]))) {
    console.log(
      `| ${name} | ${[0.5, 0.99].map((share) => `${percentile(samples, share).toFixed(1)} ms`).join(" | ")} |`,
    );
  }
  const { server_version } = versions[1].db.$client.parameters;
  console.log(`\n${cpus().length} × ${cpus()[0].model}, Node.js ${process.version}, PostgreSQL ${server_version}.`);
} finally {
  await Promise.all(versions.map(({ db }) => db.$client.end()));
  await server.stop();
}
