import { OTHER_VERSION } from "../util/shared-version.js";
import { parseRule } from "./parse-rule.js";
import { Problems, type ProblemSite } from "./problems.js";
import type { DeclaredRule } from "./rule.js";

export type AnyFunction = (...args: never[]) => unknown;

// Registered, so that every copy of this package sees the others' decorators. Earlier versions use this same key.
const DECORATION = Symbol.for("graphql-granular-permissions.seal");
// Of a decoration's shape. The first two releases wrote version 1 without saying so.
const VERSION = 1;

/** A resolver and the rules that decorators put on it, not yet validated. */
export interface Decoration {
  readonly resolver: AnyFunction;
  readonly rules: readonly unknown[];
  readonly classRules: readonly unknown[];
}

/** The decoration of a resolver, or undefined for any other value. */
export function decorationOf(value: unknown): Decoration | undefined {
  if (typeof value !== "function") return undefined;
  const found = (value as { [DECORATION]?: Decoration & { owner: unknown; version?: number } })[DECORATION];
  // Middleware that copies or forwards properties must not be mistaken for the resolver, and so be skipped.
  if (found?.owner !== value) return undefined;
  if ((found.version ?? 1) !== VERSION) throw new Error(OTHER_VERSION);
  return found;
}

/** Lets `protectSchema` find the rules of a function that already enforces them. */
export function setDecoration(owner: AnyFunction, decoration: Decoration): void {
  Object.defineProperty(owner, DECORATION, { value: { ...decoration, owner, version: VERSION } });
}

/** The function behind a decorated resolver, for one whose rules have been read. */
export function undecorated<T extends AnyFunction | undefined>(resolver: T): T {
  return (decorationOf(resolver)?.resolver as T | undefined) ?? resolver;
}

/** Shows on a wrapper the rules of the decorated resolver behind it, so that the next reading of the schema finds them. */
export function withDecorationOf<T extends AnyFunction>(resolver: unknown, wrapper: T): T {
  const decoration = decorationOf(resolver);
  if (decoration !== undefined && wrapper !== resolver) setDecoration(wrapper, { ...decoration, resolver: wrapper });
  return wrapper;
}

/** The rules of a decorated resolver. A method's `override` replaces its class's rules as it does its type's. */
export function readDecoration(
  decoration: Decoration,
  { coordinate, node }: ProblemSite,
  place: "field" | "reference",
  problems: Problems,
): DeclaredRule[] {
  const origin = { coordinate, place, source: "decorator", node } as const;
  const own = decoration.rules.flatMap((rule) => parseRule(rule, origin, problems) ?? []);
  const fromClass = decoration.classRules
    .flatMap((rule) => parseRule(rule, { ...origin, place: "type" }, problems) ?? [])
    .map((rule) => ({ ...rule, origin }));
  return own.some((rule) => rule.override) ? own : [...fromClass, ...own];
}
