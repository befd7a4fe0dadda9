import { didYouMean } from "../../rules/near-match.js";
import type { Origin } from "../../rules/rule.js";
import { isOwn } from "../../testing/gate-rules.js";
import type { Gate } from "../../testing/gates.js";
import type { Position } from "../finding.js";
import type { Gates, LocatedRule, Survey } from "../survey.js";
import { UnusableInput } from "../unusable-input.js";
import { describeRules } from "./clauses.js";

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

export interface GateExplanation {
  readonly coordinate: string;
  readonly kind: Gate["kind"];
  readonly rule: string;
  readonly parts: readonly Part[];
}

export interface Explanation extends GateExplanation {
  readonly public: boolean;
  /** The arguments, inputs and objects behind it that bring rules of their own. */
  readonly further: readonly GateExplanation[];
}

/** The effective rule at a coordinate, and where each part of it was declared. */
export function explain(survey: Survey, coordinate: string): Explanation {
  const { gates, publicFields } = survey;
  const gate = gates.get(coordinate);
  if (gate === undefined) throw new UnusableInput(describeUnknown(survey, coordinate));
  const shown = new Set(gate.rules.filter((rule) => !isOwn(rule)).map(({ origin }) => origin.coordinate));
  const further = gatesBehind(gates, gate)
    .map((each) => ({ ...each, rules: each.rules.filter((rule) => isOwn(rule) && !shown.has(rule.origin.coordinate)) }))
    .filter(({ rules }) => rules.length > 0);
  return { ...explainGate(gate), public: publicFields.has(coordinate), further: further.map(explainGate) };
}

function describeUnknown({ gates, implementers }: Survey, coordinate: string): string {
  const [typeName = "", member] = coordinate.split(".");
  const choices = (implementers.get(typeName) ?? [])
    .map((name) => `${name}.${member ?? ""}`)
    .filter((each) => gates.has(each));
  if (choices.length > 0) {
    return `${typeName} is an interface, and each of its types has its own effective rule. Explain ${choices.join(" or ")}.`;
  }
  const hint = didYouMean(coordinate, gates.keys()) || " Name one as Type.field.";
  return `${coordinate} is no field of an object type, argument, input field or enum value.${hint}`;
}

function gatesBehind(gates: Gates, first: Gate<LocatedRule>): Gate<LocatedRule>[] {
  const next = new Map<string, Gate<LocatedRule>[]>(Array.from(gates.keys(), (coordinate) => [coordinate, []]));
  for (const gate of gates.values()) for (const coordinate of gate.via ?? []) next.get(coordinate)?.push(gate);
  const found = new Set([first]);
  for (const { coordinate } of found) for (const gate of next.get(coordinate) ?? []) found.add(gate);
  return [...found].slice(1);
}

function explainGate({ coordinate, kind, rules }: Gate<LocatedRule>): GateExplanation {
  const parts = rules.map((rule) => ({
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
  }));
  return { coordinate, kind, rule: describeRules(rules), parts };
}
