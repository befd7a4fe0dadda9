import type { GraphQLObjectType, GraphQLSchema } from "graphql";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Field } from "./declarations.js";
import { matchFields, shapeOf } from "./match-pattern.js";
import type { FieldRules } from "./model.js";
import { denyRule, parseRule } from "./parse-rule.js";
import { Problems } from "./problems.js";
import { hasPolicy, type DeclaredRule, type RuleObject } from "./rule.js";

/** `"deny"`, a rule, or a list of rules that must all pass. */
export type LiveRuleValue = LiveRule | readonly LiveRule[];
type LiveRule = string | Pick<RuleObject<string>, "name" | "anyOf" | "authenticated" | "description">;

/** All the stored rules at one moment. It must be the same array for as long as they are the same. */
export type LiveRuleSnapshot = readonly { readonly pattern: string; readonly value: unknown }[];

export const CURRENT_LIVE_RULES = Symbol.for("graphql-granular-permissions.currentLiveRules");

/** What guards need of a store. */
export interface LiveRuleSource {
  /** Answers at once while its rules are fresh. Throws or rejects if they are past the staleness bound. */
  [CURRENT_LIVE_RULES](): MaybePromise<LiveRuleSnapshot>;
}

const SYNTAX = /^[\w*]+(\.[\w*]+)?$/;
const MAX_PATTERN_LENGTH = 200;
// Each one multiplies the time that a failed match can take.
const MAX_WILDCARDS = 4;

/** The rules that a stored value stands for, or everything that is wrong with the pattern and the value. */
export function parseLiveRule(pattern: string, value: unknown): { rules: DeclaredRule[]; problems: string[] } {
  const problems = new Problems();
  const origin = { coordinate: pattern, place: "field", source: "liveRules", pattern } as const;
  const report = (message: string): void => problems.add(origin, message);
  if (!isLivePattern(pattern)) {
    report(
      `A pattern is Type or Type.field, with "*" for any part of a name. ` +
        `It has at most ${MAX_PATTERN_LENGTH} characters and ${MAX_WILDCARDS} "*".`,
    );
  }
  const list = Array.isArray(value) ? Array.from<unknown>(value) : [value];
  if (list.length === 0) report("The list of rules is empty. To lift a live rule, remove it.");
  if (list.includes("public")) report(`A live rule can only narrow access, so it cannot be "public".`);
  const rules = list.flatMap((rule) =>
    rule === "deny" ? denyRule(origin) : (parseRule(rule, origin, problems) ?? []),
  );
  if (rules.some(hasPolicy)) report(`A live rule names permissions and "authenticated", never a policy.`);
  if (rules.some(({ override }) => override)) report(`A live rule can only narrow access, so it cannot override.`);
  return { rules, problems: problems.list().map(({ message }) => message) };
}

export function isLivePattern(pattern: string): boolean {
  return pattern.length <= MAX_PATTERN_LENGTH && SYNTAX.test(pattern) && pattern.split("*").length <= MAX_WILDCARDS + 1;
}

/** Whether a pattern matches a field. A type stands for all its fields, and an interface for its implementations. */
export function liveMatcher(pattern: string): (type: GraphQLObjectType, fieldName: string) => boolean {
  if (!isLivePattern(pattern)) return () => false;
  const [typePart = "", fieldPart = "*"] = pattern.split(".");
  const [typeShape, fieldShape] = [shapeOf(typePart), shapeOf(fieldPart)];
  return (type, fieldName) =>
    fieldShape.test(fieldName) &&
    (typeShape.test(type.name) ||
      type.getInterfaces().some((each) => each.name === typePart && fieldName in each.getFields()));
}

interface ParsedRow {
  readonly matches: ReturnType<typeof liveMatcher>;
  readonly rules: readonly DeclaredRule[];
}

const parsedSnapshots = new WeakMap<LiveRuleSnapshot, readonly ParsedRow[]>();
const NONE: readonly DeclaredRule[] = [];

/** The stored rules that match a field. */
export function liveRulesOf(snapshot: LiveRuleSnapshot, field: FieldRules): readonly DeclaredRule[] {
  if (snapshot.length === 0) return NONE;
  if (field.lastLiveRules?.snapshot !== snapshot) field.lastLiveRules = { snapshot, rules: matchRows(snapshot, field) };
  return field.lastLiveRules.rules;
}

function matchRows(snapshot: LiveRuleSnapshot, { type, field }: FieldRules): DeclaredRule[] {
  const rows = parsedSnapshots.get(snapshot) ?? snapshot.map(parseRow);
  parsedSnapshots.set(snapshot, rows);
  return rows.filter(({ matches }) => matches(type, field.name)).flatMap(({ rules }) => rules);
}

function parseRow({ pattern, value }: LiveRuleSnapshot[number]): ParsedRow {
  const { rules, problems } = parseLiveRule(pattern, value);
  // A row that was written in SQL, or by a later release, was meant to keep somebody out.
  const closed = denyRule({ coordinate: pattern, place: "field", source: "liveRules", pattern });
  return { matches: liveMatcher(pattern), rules: problems.length > 0 ? [closed] : rules };
}

/** The fields that a pattern of the `on` option makes eligible, or undefined if it is no pattern of fields. */
export function eligibleFields(schema: GraphQLSchema, pattern: string): Field[] | undefined {
  if (!isLivePattern(pattern)) return undefined;
  const matched = matchFields(schema, pattern.includes(".") ? pattern : `${pattern}.*`) ?? [];
  return matched.flatMap(({ type, field }) => (isOfAdminApi(type, field) ? [] : field));
}

/** No live rule may lock out those who could remove it. Names survive every transform of a schema. */
function isOfAdminApi(type: GraphQLObjectType, field: Field): boolean {
  return type.name.startsWith("PermissionAdmin") || field.name.startsWith("permissionAdmin");
}
