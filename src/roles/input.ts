import { nameProblem } from "../rules/permission-name.js";
import { isRecord } from "../util/check-options.js";
import { describeValue } from "../util/describe-value.js";
import { didYouMean } from "../util/near-match.js";
import { RoleError } from "./role-error.js";

const MAX_NAME_LENGTH = 200;

/** `text` in quotes for a message, cut short if it is longer than any name. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 2 * MAX_NAME_LENGTH ? `${text.slice(0, 40)}…` : text);
}

export function invalid(place: string, expected: string, value: unknown): RoleError {
  return new RoleError("INVALID_INPUT", `${place} must be ${expected}, got ${describeValue(value)}.`);
}

export function checkOptions(place: string, options: unknown, known: readonly string[]): Record<string, unknown> {
  if (options === undefined) return {};
  if (!isRecord(options)) throw invalid(`The options of ${place}`, "an object", options);
  for (const key in options) {
    if (known.includes(key)) continue;
    const cure = didYouMean(key, known) || ` It takes ${known.join(", ")}.`;
    throw new RoleError("INVALID_INPUT", `Unknown option ${quote(key)} in ${place}.${cure}`);
  }
  return options;
}

export function checkString(place: string, value: unknown): string {
  if (typeof value !== "string") throw invalid(place, "a string", value);
  return value;
}

/** A copy of a list of strings. A lone string is refused, since iterating over it would give its characters. */
export function checkStrings(place: string, list: unknown): string[] {
  if (typeof list !== "object" || list === null || list instanceof String || !(Symbol.iterator in list)) {
    throw invalid(place, "a list of strings", list);
  }
  const items = [...(list as Iterable<unknown>)];
  for (const item of items) {
    if (typeof item !== "string") throw invalid(`${place}: each item`, "a string", item);
  }
  return items as string[];
}

/** Role names follow the rules of permission names, but may hold inner spaces, as identity providers' groups do. */
export function checkRoleName(value: unknown): string {
  const name = checkString("A role name", value);
  const problem = name === name.trim() ? nameProblem(name.replaceAll(" ", "_")) : "starts or ends with white space";
  if (problem !== undefined) throw new RoleError("INVALID_NAME", `The role name ${quote(name)} ${problem}.`);
  return name;
}

export function checkPermission(value: unknown): string {
  const name = checkString("A permission", value);
  const problem = nameProblem(name);
  if (problem !== undefined) throw new RoleError("INVALID_NAME", `The permission ${quote(name)} ${problem}.`);
  return name;
}

export function checkGrant(role: string, value: unknown): string {
  const grant = checkString(`A grant of role ${quote(role)}`, value);
  const stem = grant.endsWith("*") ? grant.slice(0, -1) : grant;
  if (grant === "*") return grant;
  const problem = stem.includes("*") ? 'has a "*" that is not at its end' : nameProblem(stem);
  if (problem === undefined) return grant;
  throw new RoleError("INVALID_NAME", `The grant ${quote(grant)} of role ${quote(role)} ${problem}.`);
}
