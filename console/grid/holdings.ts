import type { Role } from "../data.js";

/** How a role comes by a permission or a wildcard. */
export type Holding =
  | { readonly kind: "none" | "direct" }
  | { readonly kind: "wildcard"; readonly grant: string }
  | { readonly kind: "inherited"; readonly grant: string; readonly from: string };

export const isWildcard = (grant: string): boolean => grant.endsWith("*");

export const covers = (grant: string, name: string): boolean =>
  isWildcard(grant) ? name.startsWith(grant.slice(0, -1)) : grant === name;

class GrantList {
  readonly #all: Set<string>;
  #wildcards: string[] | undefined;

  constructor(grants: Iterable<string>) {
    this.#all = new Set(grants);
  }

  /** The grant that gives `name`: itself, or else the narrowest wildcard. */
  find(name: string): string | undefined {
    if (this.#all.has(name)) return name;
    this.#wildcards ??= [...this.#all].filter(isWildcard).sort((left, right) => right.length - left.length);
    return this.#wildcards.find((wildcard) => covers(wildcard, name));
  }

  set(grant: string, isGranted: boolean): void {
    if (isGranted) this.#all.add(grant);
    else this.#all.delete(grant);
    this.#wildcards = undefined;
  }

  [Symbol.iterator](): Iterator<string> {
    return this.#all.values();
  }
}

/** What each role holds, worked out for the cells on screen alone. It only draws the grid: the server decides. */
export class Holdings {
  readonly #grants = new Map<string, GrantList>();
  /** For each role, all that it includes, nearest first. */
  readonly #included = new Map<string, string[]>();
  #anyRole: GrantList | undefined;

  constructor(roles: readonly Role[]) {
    const includes = new Map(roles.map((role) => [role.name, role.includes]));
    for (const { name, grants } of roles) {
      const reached = new Set([name]);
      for (const each of reached) for (const other of includes.get(each) ?? []) reached.add(other);
      this.#included.set(name, [...reached].slice(1));
      this.#grants.set(name, new GrantList(grants));
    }
  }

  of(role: string, name: string): Holding {
    const own = this.#grants.get(role)?.find(name);
    if (own !== undefined) return own === name ? { kind: "direct" } : { kind: "wildcard", grant: own };
    for (const from of this.#included.get(role) ?? []) {
      const grant = this.#grants.get(from)?.find(name);
      if (grant !== undefined) return { kind: "inherited", grant, from };
    }
    return { kind: "none" };
  }

  /** The narrowest grant by which any role holds `name`. */
  narrowest(name: string): string | undefined {
    this.#anyRole ??= new GrantList([...this.#grants.values()].flatMap((grants) => [...grants]));
    return this.#anyRole.find(name);
  }

  set(role: string, grant: string, isGranted: boolean): void {
    this.#grants.get(role)?.set(grant, isGranted);
    this.#anyRole = undefined;
  }
}

export function describeHolding(holding: Holding, name: string): string {
  switch (holding.kind) {
    case "none":
      return "not granted";
    case "direct":
      return "granted directly";
    case "wildcard":
      return `held through the wildcard ${holding.grant}`;
    case "inherited":
      return `inherited from ${holding.from}${holding.grant === name ? "" : `, which has ${holding.grant}`}`;
  }
}
