import { Operations } from "../enforce/operation.js";
import { hasPoliciesOf, type RunTimeOptions, type Settings } from "../enforce/settings.js";
import { Problems } from "../rules/problems.js";
import { readOption } from "../rules/read-option.js";
import { describeValue } from "../util/describe-value.js";
import { readPolicies } from "./read-policies.js";
import type { ProtectOptions } from "./options.js";

const FUNCTION_OPTIONS = [
  "authorities",
  "onDenied",
  "onAllowed",
  "denialError",
  "fieldResolver",
  "subscribeFieldResolver",
  "typeResolver",
] as const;
const RUN_TIME_OPTIONS = [...FUNCTION_OPTIONS, "reportDenials", "maxDenialErrors"] as const;
export const PROTECT_OPTIONS: readonly string[] = [
  ...RUN_TIME_OPTIONS,
  "policies",
  "rules",
  "fallbackRules",
  "permissions",
  "liveRules",
  "whenDenied",
  "shadow",
];

export function readSettings(given: ProtectOptions<unknown>, problems: Problems): Settings {
  // A misspelt "fallbackRules" would leave a schema open, so no key goes unread.
  readOption({ name: "options", expected: "an object", keys: PROTECT_OPTIONS }, given, problems);
  for (const key of FUNCTION_OPTIONS) {
    if (given[key] !== undefined && typeof given[key] !== "function") {
      problems.add({ coordinate: key }, `Expected a function, but got ${describeValue(given[key])}.`);
    }
  }
  if (![undefined, "each", "once"].includes(given.reportDenials)) {
    problems.add({ coordinate: "reportDenials" }, `Expected "each" or "once".`);
  }
  const { maxDenialErrors = 0 } = given;
  if (maxDenialErrors !== Infinity && !(Number.isInteger(maxDenialErrors) && maxDenialErrors >= 0)) {
    problems.add({ coordinate: "maxDenialErrors" }, "Expected a whole number from 0 up, or Infinity for no limit.");
  }
  const options = RUN_TIME_OPTIONS.filter((key) => given[key] !== undefined).map((key) => [key, given[key]]);
  return createSettings(Object.fromEntries(options) as RunTimeOptions, readPolicies(given.policies, problems));
}

/** For a schema that is protected again: the earlier settings, or, if the later call changes any, both together. */
export function inheritSettings(earlier: Settings, later: Settings): Settings {
  const keepsOptions = RUN_TIME_OPTIONS.every(
    (key) => !(key in later.options) || later.options[key] === earlier.options[key],
  );
  if (keepsOptions && hasPoliciesOf(earlier, later)) return earlier;
  return createSettings({ ...earlier.options, ...later.options }, new Map([...earlier.policies, ...later.policies]));
}

function createSettings(options: RunTimeOptions, policies: Settings["policies"]): Settings {
  const readAuthorities = options.authorities ?? authoritiesInContext;
  return { options, policies, readAuthorities, operations: new Operations(readAuthorities) };
}

function authoritiesInContext(context: unknown): unknown {
  return (context as { authorities?: unknown } | null | undefined)?.authorities;
}
