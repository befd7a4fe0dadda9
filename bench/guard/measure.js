const WARM_UP_MS = 1000;
const LEAST_ROUNDS = 15;

/** Times each task in rounds, in a new order each round. Gives each one's milliseconds a run, round by round. */
export async function interleave(tasks, { seconds = 8, batchMs = 10 } = {}) {
  const entries = [];
  for (const [name, task] of Object.entries(tasks)) {
    let runs = 0;
    const start = performance.now();
    for (; performance.now() - start < WARM_UP_MS; runs++) await task();
    entries.push({ name, task, runs: Math.ceil((runs * batchMs) / (performance.now() - start)), times: [] });
  }
  const end = performance.now() + seconds * 1000;
  for (let round = 0; round < LEAST_ROUNDS || performance.now() < end; round++) {
    const order = entries.map((entry) => [Math.random(), entry]).sort(([a], [b]) => a - b);
    for (const [, { task, runs, times }] of order) times.push(await timeBatch(task, runs));
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, times]));
}

async function timeBatch(task, runs) {
  // One untimed run first, so that a batch does not pay for the garbage and the cold caches left by the one before.
  await task();
  const start = performance.now();
  for (let run = 0; run < runs; run++) {
    const result = task();
    if (result instanceof Promise) await result;
  }
  return (performance.now() - start) / runs;
}

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];
}

/** The median of the rounds' ratios, with their quartiles. */
export function ratio(times, baseline) {
  const ratios = times.map((time, round) => time / baseline[round]);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share));
  const digits = median < 10 ? 2 : 0;
  return `${median.toFixed(digits)}× (${low.toFixed(digits)}–${high.toFixed(digits)})`;
}

export function duration(times) {
  const median = quantile(times, 0.5);
  return median < 1 ? `${(median * 1000).toPrecision(3)} µs` : `${median.toPrecision(3)} ms`;
}

export function printHeader(...cells) {
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

export function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function liveHeap() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
