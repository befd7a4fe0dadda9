import type { GraphQLSchema } from "graphql";
import { describeValue } from "../rules/describe-value.js";
import { didYouMean } from "../rules/near-match.js";
import type { Problems } from "../rules/problems.js";
import { stampOf } from "../rules/stamp.js";
import { Operations } from "./operation.js";
import type { ProtectOptions } from "./options.js";
import { readPolicies, type NamedPolicy } from "./policies.js";

const FUNCTION_OPTIONS = [
  "authorities",
  "onDenied",
  "denialError",
  "fieldResolver",
  "subscribeFieldResolver",
  "typeResolver",
] as const;
const RUN_TIME_OPTIONS = [...FUNCTION_OPTIONS, "reportDenials"] as const;
const OPTIONS: readonly string[] = [...RUN_TIME_OPTIONS, "policies", "rules", "fallbackRules"];

type RunTimeOptions = Pick<ProtectOptions<unknown>, (typeof RUN_TIME_OPTIONS)[number]>;

/** The checked options that the guards of one `protectSchema` call share. */
export interface Settings {
  readonly options: RunTimeOptions;
  readonly policies: ReadonlyMap<string, NamedPolicy>;
  readonly readAuthorities: (context: unknown) => unknown;
  readonly operations: Operations;
}

export function readSettings(given: ProtectOptions<unknown>, problems: Problems): Settings {
  // A misspelt "fallbackRules" would leave a schema open, so no key goes unread.
  for (const key of Object.keys(given).filter((each) => !OPTIONS.includes(each))) {
    problems.add({ coordinate: "options" }, `There is no option ${JSON.stringify(key)}.${didYouMean(key, OPTIONS)}`);
  }
  for (const key of FUNCTION_OPTIONS) {
    if (given[key] !== undefined && typeof given[key] !== "function") {
      problems.add({ coordinate: key }, `Expected a function, but got ${describeValue(given[key])}.`);
    }
  }
  if (![undefined, "each", "once"].includes(given.reportDenials)) {
    problems.add({ coordinate: "reportDenials" }, `Expected "each" or "once".`);
  }
  const options = RUN_TIME_OPTIONS.filter((key) => given[key] !== undefined).map((key) => [key, given[key]]);
  return createSettings(Object.fromEntries(options) as RunTimeOptions, readPolicies(given.policies, problems));
}

/** The settings of the last `protectSchema` call that a schema went through. */
export function settingsOf(schema: GraphQLSchema): Settings | undefined {
  return stampOf(schema)?.guard as Settings | undefined;
}

/** For a schema that is protected again: the earlier settings, or, if the later call changes any, both together. */
export function inheritSettings(earlier: Settings, later: Settings): Settings {
  const keepsOptions = RUN_TIME_OPTIONS.every(
    (key) => !(key in later.options) || later.options[key] === earlier.options[key],
  );
  if (keepsOptions && hasPoliciesOf(earlier, later)) return earlier;
  return createSettings({ ...earlier.options, ...later.options }, new Map([...earlier.policies, ...later.policies]));
}

/** Whether `later` keeps every function that `earlier` decides access with. */
export function decidesAlike(earlier: Settings, later: Settings): boolean {
  return earlier.readAuthorities === later.readAuthorities && hasPoliciesOf(later, earlier);
}

function hasPoliciesOf(settings: Settings, other: Settings): boolean {
  for (const [name, { form, ask }] of other.policies) {
    const known = settings.policies.get(name);
    if (known?.form !== form || known.ask !== ask) return false;
  }
  return true;
}

function createSettings(options: RunTimeOptions, policies: Settings["policies"]): Settings {
  const readAuthorities = options.authorities ?? authoritiesInContext;
  return { options, policies, readAuthorities, operations: new Operations(readAuthorities) };
}

function authoritiesInContext(context: unknown): unknown {
  return (context as { authorities?: unknown } | null | undefined)?.authorities;
}
