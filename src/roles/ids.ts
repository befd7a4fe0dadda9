import { invalid } from "./input.js";
import { RoleError } from "./role-error.js";

/** How the assignments table spells "in every tenant". No tenant's id is empty. */
export const EVERY_TENANT = "";

// A subject, a tenant and a role name together have to fit in one entry of a PostgreSQL index.
const MAX_ID_BYTES = 768;

/** PostgreSQL cannot store NUL, and all lone surrogates become the same character on their way to it. */
export function checkStorable(place: string, text: string): string {
  if (!/[\0\p{Cs}]/u.test(text)) return text;
  throw new RoleError("INVALID_INPUT", `${place} contains NUL or half of a surrogate pair, which cannot be stored.`);
}

/** An id is opaque: it is never trimmed, folded or normalised, and is refused unless it can be stored as it is. */
export function checkId(place: string, value: unknown): string {
  if (typeof value !== "string" && typeof value !== "bigint" && !Number.isSafeInteger(value)) {
    throw invalid(place, "a string, a safe integer or a bigint", value);
  }
  const id = checkStorable(place, String(value));
  if (id === "") throw new RoleError("INVALID_INPUT", `${place} is empty.`);
  if (id.length * 3 > MAX_ID_BYTES && Buffer.byteLength(id) > MAX_ID_BYTES) {
    throw new RoleError("INVALID_INPUT", `${place} is longer than ${MAX_ID_BYTES} bytes.`);
  }
  return id;
}

/** The tenant of a look-up, where having none is the safe side. */
export function tenantToRead(tenant: unknown): string {
  return tenant === undefined || tenant === null ? EVERY_TENANT : checkId("The tenant", tenant);
}

export function checkTime(option: string, value: unknown): Date {
  if (value instanceof Date && value.getUTCFullYear() >= 1 && value.getUTCFullYear() <= 9999) return new Date(value);
  throw invalid(`The option "${option}"`, "a valid Date in the years 1 to 9999", value);
}

export function checkInteger(place: string, value: unknown, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw new RoleError("INVALID_INPUT", `${place} must be a whole number from ${least} to ${most}.`);
}
