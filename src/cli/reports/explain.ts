import { didYouMean } from "../../util/near-match.js";
import { dependsOnData, requirementKey, type Origin } from "../../rules/rule.js";
import { isOwn } from "../../analysis/point-rules.js";
import type { AccessPoint } from "../../analysis/access-points.js";
import type { Position } from "../finding.js";
import type { AccessPoints, LocatedRule, SchemaSummary } from "../schema-summary.js";
import { UnusableInput } from "../unusable-input.js";
import { describeRules } from "../../analysis/clauses.js";

/** One declared rule that reaches a coordinate. */
export interface Part {
  readonly rule: string;
  readonly permissions: readonly string[];
  readonly authenticated: boolean;
  readonly deny: boolean;
  readonly policy: string | null;
  readonly orPolicy: string | null;
  readonly override: boolean;
  readonly declaredOn: string;
  readonly source: Origin["source"];
  readonly pattern: string | null;
  readonly position: Position | null;
}

export interface PointExplanation {
  readonly coordinate: string;
  readonly kind: AccessPoint["kind"];
  readonly rule: string;
  readonly parts: readonly Part[];
  /** The shadow rules, which are not enforced. */
  readonly shadow?: readonly Part[];
}

export interface Explanation extends PointExplanation {
  readonly public: boolean;
  /** For a field that live rules may narrow. */
  readonly liveRules?: true;
  readonly whenDenied?: AccessPoint["standIn"];
  /** The arguments, inputs and objects behind it that bring rules of their own. */
  readonly further: readonly PointExplanation[];
}

/** The effective rule at a coordinate, and where each part of it was declared. */
export function explain(summary: SchemaSummary, coordinate: string): Explanation {
  const { points, publicFields } = summary;
  const point = points.get(coordinate);
  if (point === undefined) throw new UnusableInput(describeUnknown(summary, coordinate));
  const shown = new Set(point.rules.filter((rule) => !isOwn(rule)).map(({ origin }) => origin.coordinate));
  // The rules that withhold an object are also those of a field that returns it directly.
  const ofPoint = new Set(point.rules.filter((rule) => !dependsOnData(rule)).map(keyOf));
  const isFurther = (rule: LocatedRule): boolean =>
    isOwn(rule) && !shown.has(rule.origin.coordinate) && !ofPoint.has(keyOf(rule));
  const further = pointsBehind(points, point)
    .map((each) => ({ ...each, rules: each.rules.filter(isFurther) }))
    .filter(({ rules, shadowRules }) => rules.length > 0 || shadowRules !== undefined);
  return {
    ...explainPoint(point),
    public: publicFields.has(coordinate),
    ...(point.takesLiveRules && { liveRules: true }),
    ...(point.standIn && { whenDenied: point.standIn }),
    further: further.map(explainPoint),
  };
}

function keyOf(rule: LocatedRule): string {
  return `${rule.origin.coordinate} ${requirementKey(rule)}`;
}

function describeUnknown({ points, implementers }: SchemaSummary, coordinate: string): string {
  const [typeName = "", member] = coordinate.split(".");
  const choices = (implementers.get(typeName) ?? [])
    .map((name) => `${name}.${member ?? ""}`)
    .filter((each) => points.has(each));
  if (choices.length > 0) {
    return `${typeName} is an interface, and each of its types has its own effective rule. Explain ${choices.join(" or ")}.`;
  }
  const hint = didYouMean(coordinate, points.keys()) || " Name one as Type.field.";
  return `${coordinate} is no field of an object type, argument, input field or enum value.${hint}`;
}

function pointsBehind(points: AccessPoints, first: AccessPoint<LocatedRule>): AccessPoint<LocatedRule>[] {
  const next = new Map<string, AccessPoint<LocatedRule>[]>(Array.from(points.keys(), (coordinate) => [coordinate, []]));
  for (const point of points.values()) for (const coordinate of point.via ?? []) next.get(coordinate)?.push(point);
  const found = new Set([first]);
  for (const { coordinate } of found) for (const point of next.get(coordinate) ?? []) found.add(point);
  return [...found].slice(1);
}

function explainPoint({ coordinate, kind, rules, shadowRules }: AccessPoint<LocatedRule>): PointExplanation {
  const shadow = shadowRules && { shadow: shadowRules.map(partOf) };
  return { coordinate, kind, rule: describeRules(rules), parts: rules.map(partOf), ...shadow };
}

function partOf(rule: LocatedRule): Part {
  return {
    rule: describeRules([rule]),
    permissions: rule.permissions,
    authenticated: rule.authenticated,
    deny: rule.deny,
    policy: rule.policy ?? null,
    orPolicy: rule.orPolicy ?? null,
    override: rule.override,
    declaredOn: rule.origin.coordinate,
    source: rule.origin.source,
    pattern: rule.origin.pattern ?? null,
    position: rule.position,
  };
}
