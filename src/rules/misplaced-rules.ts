import type { GraphQLSchema } from "graphql";
import { isRecord } from "../util/check-options.js";
import { editDistance } from "../util/near-match.js";
import { Problems, type ProblemSite } from "./problems.js";
import { directiveEntries, type SchemaElement } from "./read-directives.js";

const RULE_KEYS = ["name", "anyOf", "authenticated", "policy", "orPolicy"];

/** Reports what looks like a rule in `extensions`, but stands under a key that is not read. */
export function checkMisplacedRules(
  schema: GraphQLSchema,
  { extensions, astNode }: SchemaElement,
  coordinate: string,
  problems: Problems,
): void {
  for (const key in extensions) {
    const site = { coordinate, node: astNode };
    if (isNear(key, "permission")) report(site, key, extensions[key], problems);
    if (!isNear(key, "directives")) continue;
    for (const [name, value] of directiveEntries(extensions[key])) {
      if (typeof name !== "string" || !isNear(name, "permission")) continue;
      const isRead = name === "permission" ? key === "directives" : schema.getDirective(name) != null;
      if (!isRead) report(site, `${key}.${name}`, typeof value === "string" ? { name: value } : value, problems);
    }
  }
}

function report(site: ProblemSite, path: string, value: unknown, problems: Problems): void {
  const message = `extensions.${path} is not read. A rule belongs in extensions.directives.permission.`;
  // With any other shape, it may well belong to another tool.
  if ([value].flat().some(looksLikeRule)) problems.add(site, message);
  else problems.warn(site, message);
}

function isNear(key: string, wanted: string): boolean {
  return Math.abs(key.length - wanted.length) <= 2 && editDistance(key.toLowerCase(), wanted) <= 2;
}

function looksLikeRule(value: unknown): boolean {
  return isRecord(value) && RULE_KEYS.some((key) => key in value);
}
