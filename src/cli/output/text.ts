import type { CollectedPermission } from "../../rules/collect-permissions.js";
import { patternSite } from "../../rules/parse-rule.js";
import { formatFinding, formatPosition, type Finding } from "../finding.js";
import type { Change, Diff } from "../reports/diff.js";
import type { Explanation, PointExplanation, Part } from "../reports/explain.js";
import { count, listed, oneLine } from "./printable.js";

export function listLines(permissions: readonly CollectedPermission[]): string[] {
  if (permissions.length === 0) return ["The schema declares no permission."];
  return permissions.flatMap(({ name, description, coordinates }) => [
    description === null ? name : `${name}  ${oneLine(description)}`,
    ...(coordinates.length > 0 ? coordinates : ["(only in the permissions option)"]).map((place) => `  ${place}`),
  ]);
}

const STAND_INS = { null: "null from whenDenied", function: "what a whenDenied function returns" };

export function explanationLines(explanation: Explanation): string[] {
  const { coordinate, rule, whenDenied, further } = explanation;
  return [
    `${coordinate}: ${rule}${explanation.public ? " (marked public)" : ""}`,
    ...partLines(explanation),
    ...(whenDenied ? [`  A denied caller gets ${STAND_INS[whenDenied]}, and no error.`] : []),
    ...(explanation.liveRules ? ["  Live rules may narrow it further."] : []),
    ...further.flatMap((point) => ["", `${occasionOf(point)}, also: ${point.rule}`, ...partLines(point)]),
  ];
}

function occasionOf({ kind, coordinate }: PointExplanation): string {
  if (kind === "object") return `For each ${coordinate} that it returns`;
  return kind === "entity" ? `To run ${coordinate}` : `To send ${coordinate}`;
}

function partLines({ parts, shadow = [] }: PointExplanation): string[] {
  return [
    ...parts.map((part) => `  ${partText(part)}`),
    ...shadow.map((part) => `  not enforced: ${partText(part, "shadow.")}`),
  ];
}

function partText({ rule, override, declaredOn, source, pattern, position }: Part, option = ""): string {
  const names: Partial<Record<Part["source"], string>> = { directive: "@permission", extension: "extensions" };
  const how = pattern === null ? (names[source] ?? "a decorator") : patternSite(option + source, pattern);
  const notes = [position && formatPosition(position), override && "replaces its type's rules"].filter(Boolean);
  return [`${rule}  from ${how} on ${declaredOn}`, ...notes].join(", ");
}

export function checkLines({ errors, warnings }: Record<"errors" | "warnings", readonly Finding[]>): string[] {
  return [
    ...errors.map((finding) => formatFinding("error", finding)),
    ...warnings.map((finding) => formatFinding("warning", finding)),
    `${count(errors.length, "error")}, ${count(warnings.length, "warning")}.`,
  ];
}

export function labelOf({ change, kind, nested }: Change, amount = 1): string {
  if (change !== "open") return change;
  if (kind === "entity") return `new ${amount === 1 ? "entity" : "entities"} with no rule`;
  const noun = kind === "object" ? "member type" : nested ? "field" : "root field";
  return `new ${noun}${amount === 1 ? "" : "s"} with no rule`;
}

export function diffLines(diff: Diff): string[] {
  return [...diff.changes.flatMap(changeLines), diffSummary(diff)];
}

function changeLines(change: Change): string[] {
  const { coordinate, before, after, noLongerNeeds, opens } = change;
  return [
    `${labelOf(change)}: ${coordinate}`,
    ...(before === null ? [] : [`  before: ${before}`]),
    ...(after === null ? [] : [`  after:  ${after}`]),
    ...noLongerNeeds.map((clause) => `  no longer needs: ${clause}`).filter(() => noLongerNeeds[0] !== before),
    ...(opens ? [`  with no rule: ${listed(opens)}`] : []),
  ];
}

export function diffSummary({ widens, changes }: Diff): string {
  if (changes.length === 0) return "Access is unchanged.";
  const counts = Array.from(new Map(changes.map((each) => [labelOf(each), each])), ([label, sample]) => {
    const amount = changes.filter((each) => labelOf(each) === label).length;
    return `${amount} ${labelOf(sample, amount)}`;
  });
  return `${widens ? "Access widens" : "Access does not widen"}: ${counts.join(", ")}.`;
}

/** Lists of permission names by what happened to them, such as `{ added: [...] }`. */
export function catalogLines(result: Readonly<Record<string, readonly string[]>>, isDryRun: boolean): string[] {
  const lines = Object.entries(result).flatMap(([what, names]) => names.map((name) => `${what.padEnd(8)}  ${name}`));
  const counts = Object.entries(result).map(([what, names]) => `${names.length} ${what}`);
  return [...lines, `${counts.join(", ")}.${isDryRun ? " This was a dry run: nothing was written." : ""}`];
}
