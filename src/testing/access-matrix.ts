import { assertSchema, type GraphQLSchema } from "graphql";
import { accessPointsOf, canReach, type AccessPoint } from "../analysis/access-points.js";
import { isOwn } from "../analysis/point-rules.js";
import { toCaller, type Authorities, type Caller } from "../decide/caller.js";
import { findDenial } from "../decide/decision.js";
import { modelOf } from "../rules/kept-model.js";
import { checkKeys } from "../util/check-options.js";
import { compareText } from "../util/compare-text.js";
import { describeValue } from "../util/describe-value.js";

/** `"policy"`: the caller's authorities do not settle it. */
type Access = "allowed" | "denied" | "policy";

/** Who may use what. */
export interface AccessMatrix<TCaller extends string = string> {
  /** By coordinate, then by caller. */
  readonly rows: Record<string, Record<TCaller, Access>>;
  /** One line for each coordinate, for a snapshot. */
  toString(): string;
}

/**
 * Works out what each named caller may use, from the rules alone: no resolver or policy runs.
 *
 * Other coordinates than fields, such as arguments, have a row if they have a rule. They are `allowed` if the caller can
 * use them through at least one field. A field is `denied` to a caller who may not send one of its required inputs.
 *
 * A type with an `object` policy has a row of its own, and its fields show the policy too. A field that returns the type
 * does not, because its resolver runs before the policy is asked.
 *
 * A row may be marked `(takes live rules)`, `(whenDenied null)`, `(whenDenied function)` or `(has shadow rules)`.
 *
 * @example
 * const matrix = accessMatrix(schema, { anonymous: null, clerk: ["employee:read"] });
 * matrix.rows["Employee.salary"]; // { anonymous: "denied", clerk: "policy" }
 * expect(String(matrix)).toMatchSnapshot();
 */
export function accessMatrix<TCaller extends string>(
  schema: GraphQLSchema,
  callers: Readonly<Record<TCaller, Authorities>>,
  options: { readonly filter?: (coordinate: string) => boolean } = {},
): AccessMatrix<TCaller> {
  checkKeys("accessMatrix", options, ["filter"]);
  const { filter = () => true } = options;
  if (typeof filter !== "function") {
    throw new TypeError(`accessMatrix: expected "filter" to be a function, got ${describeValue(filter)}.`);
  }
  const columns = readCallers(callers);
  const points = accessPointsOf(assertSchema(schema), modelOf(schema));
  const rows = [...points.values()]
    .filter((point) => hasRow(point) && filter(point.coordinate))
    .sort((left, right) => compareText(left.coordinate, right.coordinate))
    .map((point) => ({
      coordinate: point.coordinate,
      label: labelOf(point),
      cells: columns.map(([name, caller]) => [name, accessOf(points, point, caller)] as const),
    }));

  // The coordinate comes last, so that a longer one shifts no other line of a snapshot.
  const line = (cells: readonly (readonly [string, string])[], last: string): string =>
    [...cells.map(([name, text]) => text.padEnd(Math.max(name.length, "allowed".length))), last].join("  ");
  const names = columns.map(([name]) => [name, name] as const);
  const matrix = {
    rows: Object.fromEntries(rows.map(({ coordinate, cells }) => [coordinate, Object.fromEntries(cells)])),
  };
  return Object.defineProperty(matrix, "toString", {
    value: () => [line(names, "coordinate"), ...rows.map(({ label, cells }) => line(cells, label))].join("\n"),
  }) as AccessMatrix<TCaller>;
}

function hasRow({ kind, rules, shadowRules }: AccessPoint): boolean {
  return kind === "field" || rules.some(isOwn) || shadowRules !== undefined;
}

function labelOf({ coordinate, takesLiveRules, standIn, shadowRules }: AccessPoint): string {
  const marks = [
    takesLiveRules && "takes live rules",
    standIn && `whenDenied ${standIn}`,
    shadowRules && "has shadow rules",
  ];
  return [coordinate, ...marks.flatMap((mark) => (mark ? `(${mark})` : []))].join(" ");
}

function readCallers(callers: unknown): [string, Caller][] {
  const isRecord = typeof callers === "object" && callers !== null && !(Symbol.iterator in callers);
  const entries = isRecord ? Object.entries(callers) : [];
  if (entries.length === 0) {
    throw new TypeError(
      `accessMatrix: expected at least one named caller, as in { anonymous: null, clerk: ["employee:read"] }.`,
    );
  }
  return entries.map(([name, authorities]) => {
    try {
      return [name, toCaller(authorities)];
    } catch (cause) {
      throw new TypeError(`accessMatrix: caller ${JSON.stringify(name)}: ${(cause as Error).message}`, { cause });
    }
  });
}

function accessOf(points: ReadonlyMap<string, AccessPoint>, point: AccessPoint, caller: Caller): Access {
  const mayPass = ({ rules }: AccessPoint): boolean => findDenial(rules, caller) === undefined;
  const passes = ({ rules }: AccessPoint): boolean =>
    rules.every((rule) => rule.policy === undefined && !findDenial([{ ...rule, orPolicy: undefined }], caller));
  if (canReach(points, point, passes)) return "allowed";
  return canReach(points, point, mayPass) ? "policy" : "denied";
}
