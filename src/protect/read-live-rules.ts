import type { GraphQLSchema } from "graphql";
import type { Field } from "../rules/declarations.js";
import { CURRENT_LIVE_RULES, eligibleFields, type LiveRuleSource } from "../rules/live-rules.js";
import { patternCandidates } from "../rules/match-pattern.js";
import { Problems } from "../rules/problems.js";
import { readOption } from "../rules/read-option.js";
import { describeValue } from "../util/describe-value.js";
import { didYouMean } from "../util/near-match.js";

const SHAPE = { name: "liveRules", expected: `{ store, on: ["Query.*"] }`, keys: ["store", "on"] };

/** Checks the `liveRules` option. Gives the store for each field that is eligible. */
export function readLiveRules(schema: GraphQLSchema, given: unknown, problems: Problems): Map<Field, LiveRuleSource> {
  const eligible = new Map<Field, LiveRuleSource>();
  const option = readOption(SHAPE, given, problems);
  if (option === undefined) return eligible;
  const report = (key: string, message: string): void => problems.add({ coordinate: `liveRules${key}` }, message);
  const { store, on } = option;
  if (typeof (store as Partial<LiveRuleSource> | undefined)?.[CURRENT_LIVE_RULES] !== "function") {
    report(".store", `Expected the result of await openLiveRules(db), but got ${describeValue(store)}.`);
  }
  if (!Array.isArray(on) || on.length === 0 || !on.every((pattern) => typeof pattern === "string")) {
    report(".on", `Expected a list of patterns, such as ["Query.*", "Mutation.*"].`);
    return eligible;
  }
  for (const pattern of on) {
    const fields = eligibleFields(schema, pattern);
    if (fields === undefined) {
      report(
        ".on",
        `${JSON.stringify(pattern)} is no pattern of fields. Write Type or Type.field, with "*" for any part.`,
      );
    } else if (fields.length === 0) {
      const hint = didYouMean(pattern, patternCandidates(schema, pattern)) || " Correct it or remove it.";
      report(".on", `${JSON.stringify(pattern)} matches no field that can take a live rule.${hint}`);
    }
    for (const field of fields ?? []) eligible.set(field, store as LiveRuleSource);
  }
  return eligible;
}
