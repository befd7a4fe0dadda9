import { RoleError } from "./role-error.js";
import { checkInteger, checkStorable } from "./ids.js";
import type { RolePage } from "./store-types.js";
import { prefixOf, type Grants } from "./wildcards.js";

export const PAGE_KEYS = ["limit", "after"];

export interface PageRequest {
  readonly limit: number;
  /** The sort key of the last item seen. */
  readonly after: string[] | undefined;
}

/** A key's shape has a pattern for each part of the listing's sort key. */
export function pageRequest(options: Record<string, unknown>, ...keyShapes: (readonly RegExp[])[]): PageRequest {
  const { limit = 100, after = null } = options;
  return {
    limit: checkInteger('The option "limit"', limit, 1, 1000),
    after: after === null ? undefined : readCursor(after, keyShapes),
  };
}

/** `items` may hold one more than the limit, which shows that another page follows. */
export function pageOf<Item>(items: Item[], limit: number, keyOf: (item: Item) => string[]): RolePage<Item> {
  const last = items.length > limit ? items[limit - 1] : undefined;
  const next = last === undefined ? null : Buffer.from(JSON.stringify(keyOf(last))).toString("base64url");
  return { items: items.slice(0, limit), next };
}

function readCursor(cursor: unknown, keyShapes: (readonly RegExp[])[]): string[] {
  try {
    const key: unknown = JSON.parse(Buffer.from(cursor as string, "base64url").toString());
    const keyShape = keyShapes.find(({ length }) => Array.isArray(key) && key.length === length);
    const fits = (part: unknown, index: number): part is string =>
      typeof part === "string" && keyShape?.[index]?.test(checkStorable("The cursor", part)) === true;
    if (Array.isArray(key) && keyShape !== undefined && key.every(fits)) return key;
  } catch {
    // Refused below, like any other value that no page gave.
  }
  throw new RoleError("INVALID_INPUT", 'The option "after" must be the "next" of an earlier page of the same listing.');
}

export function permissionsRequest(options: Record<string, unknown>): PageRequest {
  return pageRequest(options, [/^/]);
}

/** An exact grant is listed even if its name has left the catalog, since it is still in force. */
export function permissionsPage(held: Grants, catalog: string[], { limit, after }: PageRequest): RolePage<string> {
  const exact = [...held].filter((grant) => prefixOf(grant) === undefined);
  const names = [...new Set([...exact, ...catalog])].filter((name) => name > (after?.[0] ?? "") && held.has(name));
  return pageOf(names.sort(), limit, (name) => [name]);
}
