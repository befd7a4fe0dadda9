import { fork } from "node:child_process";
import { on, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { graphql } from "graphql";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { adminApi } from "graphql-granular-permissions/admin";
import { drizzleCatalog, openRoles } from "graphql-granular-permissions/drizzle";
import { permissionName, scattered } from "./data.js";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** Revocations that are not timed, in which the watching process opens its connections and compiles its code. */
const WARM_UP_ROUNDS = 20;

export const percentile = (samples, share) => samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1];

async function withStore(db, options, work) {
  const roles = await openRoles(db, options);
  try {
    return await work(roles);
  } finally {
    await roles.close();
  }
}

async function visit(roles, from, to, subjects) {
  for (let start = from; start < to; start += 100) {
    const batch = Array.from({ length: Math.min(100, to - start) }, (_, n) => scattered(start + n, subjects));
    await Promise.all(batch.map((subject) => roles.authoritiesOf(subject)));
  }
}

/** Microseconds for `authoritiesOf` with a tenant, alone and with one `has`: medians of passes over cached subjects. */
export function warmLookUp(db, { subjects, permissions }) {
  return withStore(db, { maxStalenessMs: 600_000 }, async (roles) => {
    const count = Math.min(subjects, 20_000);
    await visit(roles, 0, count, subjects);
    const calls = Array.from({ length: count }, (_, n) => ({
      subject: scattered(n, subjects),
      tenant: `tenant-${n % 100}`,
      permission: permissionName(n % permissions),
    }));
    function time(use) {
      const passes = [];
      while (passes.length < 31) {
        let answers = 0;
        const start = performance.now();
        for (const { subject, tenant, permission } of calls) {
          if (use(roles.authoritiesOf(subject, { tenant }), permission)) answers++;
        }
        passes.push(((performance.now() - start) * 1000) / count);
        if (answers === 0) throw new Error("No look-up answered.");
      }
      return percentile(passes, 0.5);
    }
    // A promise has no `has`, so a look-up that is not warm stops the run.
    return { warmWithCheck: time((held, permission) => held.has(permission)), warm: time(Boolean) };
  });
}

/**
 * Median microseconds of cold look-ups and of bare queries, taking turns on one connection, each on a new subject. With
 * `idleMs`, each comes after a pause in which all that the store had cached has expired.
 */
export function coldLookUp(db, { subjects }, { rounds, idleMs = 0 }) {
  const sql = db.$client;
  return withStore(db, idleMs > 0 ? { maxStalenessMs: idleMs - 2 } : {}, async (roles) => {
    const contenders = [
      (subject) => roles.authoritiesOf(subject),
      (subject) => sql`select tenant, role from graphql_role_assignments where subject = ${subject}`.values(),
    ];
    const samples: number[][] = [[], []];
    for (let n = 0; n < Math.min(subjects, rounds); n++) {
      // The pattern 0 1 1 0 gives both the same share of subjects with a tenant.
      const turn = ((n + 1) >> 1) % 2;
      const subject = scattered(n + 1000 * idleMs * 4, subjects);
      if (idleMs > 0) await sleep(idleMs);
      const start = performance.now();
      await contenders[turn](subject);
      samples[turn].push((performance.now() - start) * 1000);
    }
    const [cold, bare] = samples.map((all) => percentile(all.slice(all.length / 4), 0.5));
    return { cold, bare };
  });
}

/** Runs `work` with a function that assigns a role through the admin API. */
function withApi(db, size, work) {
  return withStore(db, {}, async (roles) => {
    await roles.create("owner", { grants: ["*"] });
    await roles.assign("owner", "owner");
    const admin = adminApi({
      roles,
      catalog: drizzleCatalog(db),
      administrator: () => ({ actor: "owner", global: true }),
    });
    const schema = protectSchema(
      makeExecutableSchema({
        typeDefs: [permissionTypeDefs, "type Query { a: Int }", admin.typeDefs],
        resolvers: admin.resolvers,
      }),
      { authorities: () => roles.authoritiesOf("owner") },
    );
    return work(async (subject, n) => {
      const source = `mutation { permissionAdminAssign(subject: "${subject}", role: "role-${(n * 7919) % size.roles}", global: true) }`;
      const { data, errors } = await graphql({ schema, source, contextValue: {} });
      if (data?.permissionAdminAssign !== true) throw new Error("An assignment failed.", { cause: errors });
    });
  });
}

/** Milliseconds for each assignment through the admin API. */
export function apiAssignments(db, size, rounds) {
  return withApi(db, size, async (assign) => {
    const samples = [];
    for (let n = 0; n < rounds; n++) {
      const start = performance.now();
      await assign(`assigned-${n}`, n);
      samples.push(performance.now() - start);
    }
    return samples;
  });
}

/** Three processes each look up 200 subjects a second, while the API makes one assignment a second. */
export function threeInstances(db, url, size, seconds) {
  return withApi(db, size, async (assign) => {
    const script = new URL("instance.ts", import.meta.url);
    const instances = [0, 1, 2].map((n) => fork(script, [url, String(size.subjects), String(n)]));
    try {
      await Promise.all(instances.map((instance) => once(instance, "message")));
      for (const instance of instances) instance.send("start");
      for (let n = 0; n < seconds; n++) await Promise.all([assign(`busy-${n}`, n), sleep(1000)]);
      const reports = await Promise.all(
        instances.map((instance) => (instance.send("stop"), once(instance, "message"))),
      );
      const samples = reports.flatMap(([{ samples }]) => samples);
      return { samples, failures: reports.reduce((sum, [{ failures }]) => sum + failures, 0) };
    } finally {
      for (const instance of instances) instance.kill();
    }
  });
}

/** Times `unassign` and `revoke` of a shared role. */
export function revocations(db, url, rounds) {
  return withStore(db, {}, async (roles) => {
    await db.$client`insert into graphql_permissions (name) values ('watched')`;
    await roles.create("watched", { grants: ["watched"] });
    await roles.assign("watched", "watched");
    const calls = (...actions) => actions.map((action) => () => roles[action]("watched", "watched"));
    return timeRevocations({ url }, rounds, {
      unassign: calls("unassign", "assign"),
      revoke: calls("revoke", "grant"),
    });
  });
}

/**
 * Milliseconds from calling each kind of revocation until another process has an answer without the permission. A kind
 * is a call that takes the permission "watched" from the subject "watched", and one that gives it back.
 */
export async function timeRevocations({ url, tenant }: { url: string; tenant?: string }, rounds, kinds) {
  const watcher = fork(new URL("watcher.ts", import.meta.url), [
    url,
    "watched",
    "watched",
    ...(tenant ? [tenant] : []),
  ]);
  const exited = once(watcher, "exit");
  const flips = on(watcher, "message", { close: ["exit"] });
  async function until(held) {
    const flip = (await flips.next()).value?.[0];
    if (flip?.held !== held) throw new Error("The watching process stopped or fell out of step.");
    return BigInt(flip.at);
  }
  async function time([revoke, restore]) {
    const samples = [];
    while (samples.length < WARM_UP_ROUNDS + rounds) {
      // Both processes read the same monotonic clock of the system.
      const start = process.hrtime.bigint();
      await revoke();
      samples.push(Number((await until(false)) - start) / 1e6);
      await restore();
      await until(true);
    }
    return samples.slice(WARM_UP_ROUNDS);
  }
  try {
    await until(true);
    const times = {};
    for (const name of Object.keys(kinds)) times[name] = await time(kinds[name]);
    return times;
  } finally {
    watcher.kill();
    await exited;
  }
}

/** Peak heap growth in MB over the first and over the last half of a walk through many times the cache's bound. */
export function memory(db, { subjects }) {
  const visited = Math.min(subjects, 100_000);
  const cacheSize = Math.ceil(visited / 20);
  const heap = () => (collectGarbage(), process.memoryUsage().heapUsed / 2 ** 20);
  return withStore(db, { cacheSize }, async (roles) => {
    const before = heap();
    const readings = [];
    const stride = Math.ceil(visited / 16);
    for (let from = 0; from < visited; from += stride) {
      await visit(roles, from, Math.min(from + stride, visited), subjects);
      readings.push(heap() - before);
    }
    const half = readings.length / 2;
    return { visited, cacheSize, first: Math.max(...readings.slice(0, half)), last: Math.max(...readings.slice(half)) };
  });
}
