import { describeValue } from "../rules/describe-value.js";
import { didYouMean } from "../rules/near-match.js";

/** Throws unless `options` is an object with no keys but the `known` ones. */
export function checkKeys(caller: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`${caller}: expected the options to be an object, got ${describeValue(options)}.`);
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) {
      throw new TypeError(`${caller}: unknown option ${JSON.stringify(key)}.${didYouMean(key, known)}`);
    }
  }
}

/** Throws unless the option is absent or one of `choices`. */
export function checkChoice(caller: string, option: string, value: unknown, choices: readonly string[]): void {
  if (value === undefined || choices.some((choice) => choice === value)) return;
  const expected = choices.map((choice) => `"${choice}"`).join(", ");
  const got =
    typeof value === "string" ? `${JSON.stringify(value)}.${didYouMean(value, choices)}` : `${describeValue(value)}.`;
  throw new TypeError(`${caller}: expected "${option}" to be one of ${expected}, got ${got}`);
}
