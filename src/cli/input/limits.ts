/** The most SDL that makes one schema. */
export const LIMITS = { megabytes: 16, lines: 1_000_000, tokens: 1_000_000, depth: 100 } as const;

export function describeLimit(limit: "megabytes" | "lines" | "tokens"): string {
  return `the schema is larger than the limit of ${LIMITS[limit].toLocaleString("en")} ${limit}.`;
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}
