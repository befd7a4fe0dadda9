/**
 * A list as one parameter, to be cast with `::text[]`. The planner then sees the items, and can choose the right index.
 * It would not see those of a JSON list, and a cast by way of `::text` would be parsed again for every row.
 */
export function arrayOf(items: readonly string[]): string {
  return `{${items.map((item) => `"${item.replace(/["\\]/g, "\\$&")}"`).join(",")}}`;
}

/** A string constant, for a name that is part of a prepared statement. Users' values go as parameters. */
export function literal(text: string): string {
  return `E'${text.replace(/['\\]/g, "$&$&")}'`;
}

/** A time as milliseconds since 1970, which no setting of the session changes. */
export function epochMs(time: string): string {
  return `round(date_part('epoch', ${time}) * 1000)`;
}

/** The latest time that a `Date` can hold. Plain SQL may have written "infinity". */
const LAST_TIME = 8.64e15;

export function dateOf(ms: number | string | null): Date | null {
  return ms === null ? null : new Date(Math.min(Number(ms), LAST_TIME));
}
