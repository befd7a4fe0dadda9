import { isObjectType, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import { liveRuleMatches } from "../../analysis/live-rule-matches.js";
import { ownTypes } from "../../rules/declarations.js";
import { liveMatcher, parseLiveRule } from "../../rules/live-rules.js";
import { compareText } from "../../util/compare-text.js";
import { perSchema } from "../../util/per-schema.js";

export interface Matches {
  /** Why no rule with this pattern could have any effect. */
  readonly problem: string | undefined;
  readonly coordinates: string[];
  /** Those that the pattern matches, and the `on` option does not. */
  readonly ineligible: string[];
}

interface Candidate {
  readonly type: GraphQLObjectType;
  readonly name: string;
  readonly coordinate: string;
  readonly isEligible: boolean;
}

const NOT_ENFORCED = `This server enforces no live rules. Pass the "liveRules" option to protectSchema too.`;

const candidatesIn = perSchema(candidatesOf);

export function matchesOf(schema: GraphQLSchema, pattern: string): Matches {
  const candidates = candidatesIn(schema);
  const matches = liveMatcher(pattern);
  const found = candidates.filter(({ type, name }) => matches(type, name));
  const coordinatesOf = (isEligible: boolean): string[] =>
    found.filter((each) => each.isEligible === isEligible).map(({ coordinate }) => coordinate);
  return {
    problem: candidates.some(({ isEligible }) => isEligible)
      ? parseLiveRule(pattern, "deny").problems[0]
      : NOT_ENFORCED,
    coordinates: coordinatesOf(true),
    ineligible: coordinatesOf(false),
  };
}

/** Every field but those of the admin API, which no live rule reaches. */
function candidatesOf(schema: GraphQLSchema): Candidate[] {
  const eligible = new Set(liveRuleMatches(schema, "*"));
  const candidates = ownTypes(schema)
    .filter(isObjectType)
    .flatMap((type) =>
      Object.keys(type.getFields()).map((name) => {
        const coordinate = `${type.name}.${name}`;
        return { type, name, coordinate, isEligible: eligible.has(coordinate) };
      }),
    );
  return candidates
    .filter(({ coordinate, isEligible }) => isEligible || !/^PermissionAdmin|\.permissionAdmin/.test(coordinate))
    .sort((left, right) => compareText(left.coordinate, right.coordinate));
}
