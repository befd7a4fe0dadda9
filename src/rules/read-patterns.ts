import { isObjectType } from "graphql";
import type { GraphQLObjectType, GraphQLSchema } from "graphql";
import { describeValue } from "../util/describe-value.js";
import { didYouMean } from "../util/near-match.js";
import { DeclarationTable, type Field } from "./declarations.js";
import { matchPattern, patternCandidates, shapeOf, type Match } from "./match-pattern.js";
import { denyRule, parseRule, siteOf } from "./parse-rule.js";
import { Problems } from "./problems.js";
import { includesRules, type DeclaredRule, type Rule } from "./rule.js";

/** A rule, a list of rules that must all pass, `"deny"` or `"public"`. */
type PatternValue = Rule<string> | readonly Rule<string>[];

/** Rules by coordinate pattern, such as `{ "Mutation.delete*": "admin" }`. */
export type PatternRules = Readonly<
  Record<string, PatternValue | ((field: { typeName: string; fieldName: string }) => PatternValue)>
>;

/** The options that hold patterns, not yet checked. */
export interface PatternOptions {
  readonly rules?: unknown;
  readonly fallbackRules?: unknown;
  /** More of both, to be read as if they were in force. */
  readonly shadow?: Omit<PatternOptions, "shadow">;
}

interface Entry {
  readonly source: "rules" | "fallbackRules";
  readonly pattern: string;
  readonly value: unknown;
  readonly isShadow?: true | undefined;
}

type Found = DeclaredRule[] | "public";

/** What one of the `fallbackRules` gives a field. */
interface Fallback {
  readonly pattern: string;
  readonly found: Found;
}

/** Adds the `rules` option to what the schema declares. */
export function applyRules(
  schema: GraphQLSchema,
  options: PatternOptions,
  table: DeclarationTable,
  problems: Problems,
): void {
  for (const entry of [
    ...entriesOf(options, "rules", problems),
    ...entriesOf(options.shadow, "rules", problems, true),
  ]) {
    for (const match of matchesOf(schema, entry, entry.pattern, problems)) {
      const found = readValue(entry, match, problems);
      if (found !== "public") {
        for (const rule of found) table.add(match.element, rule);
      } else if (match.place === "field" || (match.place === "type" && isObjectType(match.type))) {
        table.open(match.element).isPublic = true;
      } else {
        report(entry, `"public" belongs on an object type or a field, which ${match.coordinate} is not.`, problems);
      }
    }
  }
}

/** Gives each field that `isOpen` the first of the `fallbackRules` that matches it. */
export function applyFallbackRules(
  schema: GraphQLSchema,
  options: PatternOptions,
  isOpen: (type: GraphQLObjectType, field: Field) => boolean,
  table: DeclarationTable,
  problems: Problems,
): void {
  const taken = new Map<unknown, Fallback>();
  for (const entry of fallbackEntries(options, problems)) {
    const pattern = fieldPatternOf(entry);
    const matches = matchesOf(schema, entry, pattern, problems);
    // A mistake is reported even while every field that the pattern matches has a rule of its own.
    if (matches[0] && typeof entry.value !== "function") readValue(entry, matches[0], problems);

    let hasApplied = false;
    for (const match of matches) {
      if (match.place !== "field" || !isObjectType(match.type)) {
        report(entry, `Fallback rules apply to the fields of object types only. Move it to "rules".`, problems);
      } else if (!taken.has(match.element) && isOpen(match.type, match.element as Field)) {
        const found = readValue(entry, match, problems);
        taken.set(match.element, { pattern, found });
        hasApplied = true;
        if (found === "public") table.open(match.element).isPublicByFallback = true;
        else for (const rule of found) table.add(match.element, rule);
      }
    }
    for (const match of hasApplied ? [] : matches) {
      const earlier = taken.get(match.element);
      if (earlier) reportUnreachable(entry, { pattern, found: readValue(entry, match, problems) }, earlier, problems);
    }
  }
}

// The first match wins, so a shadow entry goes in front of any broader one, and in place of the same one.
function fallbackEntries(options: PatternOptions, problems: Problems): Entry[] {
  const entries = entriesOf(options, "fallbackRules", problems);
  for (const entry of entriesOf(options.shadow, "fallbackRules", problems, true)) {
    const pattern = fieldPatternOf(entry);
    const isBroader = (other: Entry): boolean =>
      /^[\w*.]+$/.test(other.pattern) && !other.isShadow && shapeOf(fieldPatternOf(other)).test(pattern);
    const broader = entries.find(isBroader);
    if (broader === undefined) entries.push(entry);
    else entries.splice(entries.indexOf(broader), fieldPatternOf(broader) === pattern ? 1 : 0, entry);
  }
  return entries;
}

function fieldPatternOf({ pattern }: Entry): string {
  return pattern.includes(".") ? pattern : `${pattern}.*`;
}

function reportUnreachable(entry: Entry, later: Fallback, earlier: Fallback, problems: Problems): void {
  const isWithin = shapeOf(earlier.pattern).test(later.pattern);
  // A catch-all after the entries that name every field is waiting for new ones.
  if (!isWithin && shapeOf(later.pattern).test(earlier.pattern)) return;
  const site = siteOf(entry);
  const message =
    `It never applies, because "${earlier.pattern}" comes first and the first match wins. ` +
    `Move it above that entry.`;
  if (isWithin && asksMore(later.found, earlier.found)) problems.add(site, message);
  else problems.warn(site, message);
}

function asksMore(later: Found, earlier: Found): boolean {
  if (later === "public" || earlier === "public") return later !== "public";
  return !earlier.some(({ deny }) => deny) && !includesRules(earlier, later);
}

function entriesOf(
  options: PatternOptions | undefined,
  source: Entry["source"],
  problems: Problems,
  isShadow?: true,
): Entry[] {
  const option = options?.[source];
  if (option === undefined) return [];
  // A Map, a promise or an array has no entries to Object.entries, and would silently add no rule.
  const tag = Object.prototype.toString.call(option);
  if (tag !== "[object Object]" && tag !== "[object Module]") {
    const message = `Expected a plain object such as { "Query.*": "deny" }, but got ${describeValue(option)} (${tag}).`;
    problems.add({ coordinate: isShadow ? `shadow.${source}` : source }, message);
    return [];
  }
  return Object.entries(option as Record<string, unknown>).map(([pattern, value]) => ({
    source,
    pattern,
    value,
    isShadow,
  }));
}

function matchesOf(schema: GraphQLSchema, entry: Entry, pattern: string, problems: Problems): Match[] {
  const matches = matchPattern(schema, pattern);
  if (matches === undefined) {
    const forms = /^input\b/i.test(pattern)
      ? `"input Type.field" for input fields`
      : "Type, Type.field or Type.field(argument:)";
    report(entry, `A pattern is ${forms}, with "*" for any part of a name.`, problems);
  } else if (matches.length === 0) {
    const hint = didYouMean(pattern, patternCandidates(schema, pattern));
    report(entry, `The pattern matches nothing in the schema.${hint || " Correct it or remove it."}`, problems);
  }
  return matches ?? [];
}

function readValue(entry: Entry, match: Match, problems: Problems): Found {
  let { value } = entry;
  if (typeof value === "function") {
    if (match.fieldName === undefined) {
      report(entry, `A function needs fields to be asked about. Write "${entry.pattern}.*".`, problems);
      return [];
    }
    try {
      value = (value as (field: object) => unknown)({ typeName: match.type.name, fieldName: match.fieldName });
    } catch (error) {
      report(entry, `The function threw for ${match.coordinate}: ${String(error)}`, problems);
      return [];
    }
  }
  if (value === "public") return value;

  const list = Array.isArray(value) ? Array.from<unknown>(value) : [value];
  if (list.length === 0) report(entry, `The list of rules is empty. For an open field, write "public".`, problems);
  if (list.includes("public")) report(entry, `"public" stands alone, not in a list of rules.`, problems);
  const { source, pattern, isShadow } = entry;
  const origin = { coordinate: match.coordinate, place: match.place, source, pattern, ...(isShadow && { isShadow }) };
  return list.flatMap((rule) => (rule === "deny" ? denyRule(origin) : (parseRule(rule, origin, problems) ?? [])));
}

function report(entry: Entry, message: string, problems: Problems): void {
  problems.add(siteOf(entry), message);
}
