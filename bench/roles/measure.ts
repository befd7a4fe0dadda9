import { fork } from "node:child_process";
import { on, once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { openRoles } from "graphql-granular-permissions/drizzle";
import { permissionName, subjectId } from "./data.js";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

export const percentile = (samples, share) => samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1];

/** The nth of a walk that visits every subject once, in an order unlike the index's. */
const scattered = (n, subjects) => subjectId((n * 15_485_863) % subjects);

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

/** Microseconds for `authoritiesOf` with a tenant and one `has`: the median of passes over the cached subjects. */
export function warmLookUp(db, { subjects, permissions }) {
  return withStore(db, { maxStalenessMs: 600_000 }, async (roles) => {
    const count = Math.min(subjects, 20_000);
    await visit(roles, 0, count, subjects);
    const calls = Array.from({ length: count }, (_, n) => ({
      subject: scattered(n, subjects),
      tenant: `tenant-${n % 100}`,
      permission: permissionName(n % permissions),
    }));
    const passes = [];
    let allowed = 0;
    while (passes.length < 31) {
      const start = performance.now();
      // A promise has no `has`, so a look-up that is not warm stops the run.
      for (const { subject, tenant, permission } of calls) {
        if (roles.authoritiesOf(subject, { tenant }).has(permission)) allowed++;
      }
      passes.push(((performance.now() - start) * 1000) / count);
    }
    if (allowed === 0) throw new Error("No look-up allowed anything.");
    return percentile(passes, 0.5);
  });
}

/** Median microseconds of cold look-ups and of bare queries, taking turns on one connection, each on a new subject. */
export function coldLookUp(db, { subjects }) {
  const sql = db.$client;
  return withStore(db, {}, async (roles) => {
    const contenders = [
      (subject) => roles.authoritiesOf(subject),
      (subject) => sql`select tenant, role from graphql_role_assignments where subject = ${subject}`.values(),
    ];
    const samples: number[][] = [[], []];
    for (let n = 0; n < Math.min(subjects, 40_000); n++) {
      // The pattern 0 1 1 0 gives both the same share of subjects with a tenant.
      const turn = ((n + 1) >> 1) % 2;
      const subject = scattered(n, subjects);
      const start = performance.now();
      await contenders[turn](subject);
      samples[turn].push((performance.now() - start) * 1000);
    }
    const [cold, bare] = samples.map((all) => percentile(all.slice(all.length / 4), 0.5));
    return { cold, bare };
  });
}

/** Milliseconds from calling each kind of revocation until another process has an answer without the permission. */
export function revocations(db, url, rounds) {
  return withStore(db, {}, async (roles) => {
    await db.$client`insert into graphql_permissions (name) values ('watched')`;
    await roles.create("watched", { grants: ["watched"] });
    await roles.assign("watched", "watched");
    const watcher = fork(new URL("watcher.ts", import.meta.url), [url, "watched", "watched"]);
    const exited = once(watcher, "exit");
    const flips = on(watcher, "message", { close: ["exit"] });
    async function until(held) {
      const flip = (await flips.next()).value?.[0];
      if (flip?.held !== held) throw new Error("The watching process stopped or fell out of step.");
      return BigInt(flip.at);
    }
    async function time(revoke, restore) {
      const samples = [];
      while (samples.length < rounds) {
        // Both processes read the same monotonic clock of the system.
        const start = process.hrtime.bigint();
        await roles[revoke]("watched", "watched");
        samples.push(Number((await until(false)) - start) / 1e6);
        await roles[restore]("watched", "watched");
        await until(true);
      }
      return samples;
    }
    try {
      await until(true);
      return { unassign: await time("unassign", "assign"), revoke: await time("revoke", "grant") };
    } finally {
      watcher.kill();
      await exited;
    }
  });
}

/** Peak heap growth in MB over the first and over the last half of a walk through many times the cache's bound. */
export function memory(db, { subjects }) {
  const visited = Math.min(subjects, 400_000);
  const cacheSize = Math.ceil(visited / 20);
  const heap = () => (collectGarbage(), process.memoryUsage().heapUsed / 2 ** 20);
  return withStore(db, { cacheSize }, async (roles) => {
    const before = heap();
    const readings = [];
    const stride = Math.ceil(visited / 46);
    for (let from = 0; from < visited; from += stride) {
      await visit(roles, from, Math.min(from + stride, visited), subjects);
      readings.push(heap() - before);
    }
    const half = readings.length / 2;
    return { visited, cacheSize, first: Math.max(...readings.slice(0, half)), last: Math.max(...readings.slice(half)) };
  });
}
