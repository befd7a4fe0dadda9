import { isRecord, unknownOptions } from "../util/check-options.js";
import { describeValue } from "../util/describe-value.js";
import type { Problems } from "./problems.js";

interface Shape {
  readonly name: string;
  /** Completes "Expected …". */
  readonly expected: string;
  /** All that it may have, unless any will do. */
  readonly keys?: readonly string[];
}

/** An option that is a plain object. Undefined if it is absent, or something else, which is reported. */
export function readOption(
  { name, expected, keys }: Shape,
  option: unknown,
  problems: Problems,
): Record<string, unknown> | undefined {
  if (option === undefined) return undefined;
  if (!isRecord(option)) {
    problems.add({ coordinate: name }, `Expected ${expected}, but got ${describeValue(option)}.`);
    return undefined;
  }
  for (const { key, hint } of keys ? unknownOptions(Object.keys(option), keys) : []) {
    problems.add({ coordinate: name }, `There is no option ${JSON.stringify(key)}.${hint}`);
  }
  return option;
}
