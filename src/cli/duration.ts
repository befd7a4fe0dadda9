import { InvalidArgumentError } from "commander";

const MINUTE = 60_000;
const UNITS = new Map([
  [/^(s|seconds?)$/, 1000],
  [/^(min|minutes?)$/, MINUTE],
  [/^(h|hours?)$/, 60 * MINUTE],
  [/^(d|days?)$/, 24 * 60 * MINUTE],
  [/^(w|weeks?)$/, 7 * 24 * 60 * MINUTE],
]);

/** Milliseconds. There is no "m": whoever meant months would delete after minutes. */
export function parseDuration(text: string): number {
  const [, amount, unit = ""] = /^(\d{1,9}(?:\.\d+)?) ?([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  for (const [spelling, length] of UNITS) if (spelling.test(unit)) return Number(amount) * length;
  throw new InvalidArgumentError("Expected a number and a unit (s, min, h, d or w), such as 90d.");
}
