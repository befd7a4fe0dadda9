import { RoleError } from "../roles/role-error.js";

// Without a zone the time would depend on the server's, and Date would take 30 February for a day in March.
export function timeOf(argument: string, text: string | null | undefined): Date | undefined {
  if (text === null || text === undefined) return undefined;
  const [, day] = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/.exec(text) ?? [];
  const time = new Date(text);
  if (day !== undefined && !Number.isNaN(time.getTime()) && new Date(day).toISOString().startsWith(day)) return time;
  throw new RoleError("INVALID_INPUT", `"${argument}" must be a time with its zone, such as 2030-01-31T00:00:00Z.`);
}
