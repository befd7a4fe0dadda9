import { checkStrings } from "./input.js";

/**
 * Authorities in which a trailing `*` is a wildcard. Iterating gives the grants as written, so several combine with
 * `wildcards([...first, ...second])`.
 */
export interface Grants extends Iterable<string> {
  /** Whether the permission is held, exactly or through a wildcard. */
  has(name: string): boolean;
  /** Whether every name that `grant` could ever match is held. Only a wildcard covers a wildcard. */
  covers(grant: string): boolean;
}

/**
 * Gives `*` its meaning: `post:*` holds every name that starts with `post:`, and `*` holds all. Takes a list or a
 * space-separated scope string. An anonymous caller (`null` or `undefined`) stays anonymous.
 *
 * @example
 * protectSchema(schema, { authorities: (context) => wildcards(context.user?.permissions) });
 */
export function wildcards(list: Iterable<string>): Grants;
export function wildcards(list: Iterable<string> | null | undefined): Grants | undefined;
export function wildcards(list: Iterable<string> | null | undefined): Grants | undefined {
  if (list === null || list === undefined) return undefined;
  return new GrantSet(typeof list === "string" ? splitScopes(list) : checkStrings("The argument of wildcards", list));
}

/** Only U+0020 separates, as in OAuth: other white space must not turn part of a value into a permission. */
export function splitScopes(scopes: string): string[] {
  return scopes.split(" ").filter((scope) => scope !== "");
}

/** What a wildcard's names start with, or undefined for any other grant. */
export function prefixOf(grant: string): string | undefined {
  return grant !== "" && grant.indexOf("*") === grant.length - 1 ? grant.slice(0, -1) : undefined;
}

export function grantMatches(grant: string, name: string): boolean {
  const prefix = prefixOf(grant);
  return prefix === undefined ? grant === name : name.startsWith(prefix);
}

export class GrantSet implements Grants {
  readonly #grants: ReadonlySet<string>;
  /** Sorted, and none starts with another, so only the last one that sorts before a name can match it. */
  readonly #prefixes: string[] = [];

  constructor(grants: Iterable<string>) {
    this.#grants = new Set(grants);
    const prefixes = Array.from(this.#grants, prefixOf).filter((prefix) => prefix !== undefined);
    for (const prefix of prefixes.sort()) {
      const last = this.#prefixes.at(-1);
      if (last === undefined || !prefix.startsWith(last)) this.#prefixes.push(prefix);
    }
  }

  has(name: string): boolean {
    return this.#grants.has(name) || this.#matchesPrefix(name);
  }

  covers(grant: string): boolean {
    const prefix = prefixOf(grant);
    return prefix === undefined ? this.has(grant) : this.#matchesPrefix(prefix);
  }

  [Symbol.iterator](): Iterator<string> {
    return this.#grants.values();
  }

  #matchesPrefix(name: string): boolean {
    if (typeof name !== "string") return false;
    let candidate: string | undefined;
    let low = 0;
    let high = this.#prefixes.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const prefix = this.#prefixes[middle] as string;
      if (prefix <= name) {
        candidate = prefix;
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return candidate !== undefined && name.startsWith(candidate);
  }
}

/** Several roles' grants, shared instead of copied, so that a caller costs the same however much the roles hold. */
export class GrantUnion implements Grants {
  readonly #parts: readonly Grants[];

  constructor(parts: readonly Grants[]) {
    this.#parts = parts;
  }

  has(name: string): boolean {
    for (const part of this.#parts) if (part.has(name)) return true;
    return false;
  }

  covers(grant: string): boolean {
    return this.#parts.some((part) => part.covers(grant));
  }

  [Symbol.iterator](): Iterator<string> {
    return new Set(this.#parts.flatMap((part) => [...part])).values();
  }
}
