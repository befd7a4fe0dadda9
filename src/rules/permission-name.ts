/**
 * The permissions of your schema, as keys. `graphql-permissions types` writes a declaration that fills this in, after
 * which a misspelt name fails to compile.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- users' declarations merge into it
export interface PermissionNames {}

/** A declared permission, or any string until `PermissionNames` is filled in. */
export type PermissionName = [keyof PermissionNames] extends [never] ? string : Extract<keyof PermissionNames, string>;

const MAX_LENGTH = 200;
const USUAL = /^[\w:.-]+$/;

/** Why `name` cannot be a permission, as the end of a sentence ("is empty"), or undefined if it can. */
export function nameProblem(name: string): string | undefined {
  if (USUAL.test(name) && name.length <= MAX_LENGTH) return undefined;
  if (name === "") return "is empty";
  if (name.length > MAX_LENGTH && Array.from(name).length > MAX_LENGTH) {
    return `is longer than ${MAX_LENGTH} characters`;
  }
  if (/[\s\p{White_Space}]/u.test(name)) return "contains white space";
  if (/\p{Cc}/u.test(name)) return "contains a control character";
  if (/\p{Cs}/u.test(name)) return "contains half of a surrogate pair";
  if (name.includes("*")) return 'contains "*", which belongs in grants only';
  return undefined;
}
