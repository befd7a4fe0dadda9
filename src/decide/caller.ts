import { describeValue } from "../util/describe-value.js";
import { attempt, ignoreRejection, type MaybePromise } from "../util/maybe-promise.js";
import { DenialReason, MisuseError } from "./denial.js";

/** What a caller holds: names, a space-separated scope string, or an object to ask. Null or undefined is anonymous. */
export type Authorities = Iterable<string> | string | { has(name: string): boolean } | null | undefined;

/** One reading of a caller's authorities. */
export interface Caller {
  readonly isAnonymous: boolean;
  readonly can: (name: string) => boolean;
  /** All that the caller holds, if the authorities were a list or a string. */
  readonly names?: readonly string[];
  /** The object that `can` asks, if there is one. Only such an object can hold a wildcard. */
  readonly asked?: object;
  /** Gives the context that policies see in place of the request's. */
  readonly contextForPolicies?: () => unknown;
  /** The answers of `caller` policies. They last as long as this reading does. */
  policyAnswers?: Map<unknown, unknown> | undefined;
}

/** The authorities of an anonymous caller whose context still names a user, which no policy may see. */
export class RefusedCaller {
  constructor(readonly contextForPolicies: () => unknown) {}
}

const never = (): boolean => false;

// Building a Set costs about as much as this many scans, and most operations ask fewer questions.
const SCANS_BEFORE_SET = 32;
// A longer list is left to `can`, which comes to build that Set.
const LONGEST_SCAN = 256;

/** Reads a caller's authorities. Never throws or rejects: an error becomes the denial that every rule then gives. */
export function readCaller(read: (context: unknown) => unknown, context: unknown): MaybePromise<Caller | DenialReason> {
  return attempt<Caller | DenialReason>(() => read(context), toCaller, toDenial);
}

function toDenial(cause: unknown): DenialReason {
  return DenialReason.byError(cause);
}

export function toCaller(authorities: unknown): Caller {
  if (authorities === null || authorities === undefined) return { isAnonymous: true, can: never };
  if (typeof authorities === "string") return holderOf(authorities.split(" "));
  if (Array.isArray(authorities)) return holderOf(authorities.slice());
  if (authorities instanceof RefusedCaller) {
    return { isAnonymous: true, can: never, contextForPolicies: authorities.contextForPolicies };
  }
  // A String object would iterate as single characters.
  if (typeof authorities === "object" && !(authorities instanceof String)) {
    if ("has" in authorities && typeof authorities.has === "function") return asking(authorities as Set<string>);
    if (Symbol.iterator in authorities) return holderOf(Array.from(authorities as Iterable<unknown>));
  }
  throw new MisuseError(
    `Authorities must be an iterable of strings, a scope string, an object with has(name), or null for an anonymous ` +
      `caller, but got ${describeValue(authorities)}.`,
  );
}

function holderOf(names: unknown[]): Caller {
  for (const name of names) {
    if (typeof name !== "string") {
      names.forEach(ignoreRejection);
      throw new MisuseError(`Authorities must all be strings, but one is ${describeValue(name)}.`);
    }
  }
  let scans = 0;
  let set: Set<unknown> | undefined;
  const can = (name: string): boolean =>
    ++scans <= SCANS_BEFORE_SET ? names.includes(name) : (set ??= new Set(names)).has(name);
  return { isAnonymous: false, can, names: names as string[] };
}

/**
 * A test of whether a caller's authorities are a list with this name in it. False is no denial. Callers with the same
 * roles have it at the same place, so the test looks there first.
 */
export function testOfListed(permission: string): (caller: Partial<Caller>) => boolean {
  const name = asPropertyName(permission);
  let place = 0;
  return ({ names, can }) => {
    if (names === undefined) return false;
    if (names[place] === name) return true;
    if (names.length > LONGEST_SCAN) return can?.(name) === true;
    place = Math.max(names.indexOf(name), 0);
    return names[place] === name;
  };
}

/** An equal string. V8 keeps a long name from the SDL as a slice of that text, and compares that several times as slowly. */
export function asPropertyName(name: string): string {
  return Object.keys({ __proto__: null, [name]: true })[0] as string;
}

function asking(authorities: { has(name: string): unknown }): Caller {
  const can = (name: string): boolean => {
    const answer = authorities.has(name);
    if (typeof answer === "boolean") return answer;
    ignoreRejection(answer);
    throw new MisuseError(`The has(name) of the authorities must return a boolean, but gave ${describeValue(answer)}.`);
  };
  return { isAnonymous: false, can, asked: authorities };
}
