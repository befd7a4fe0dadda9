import { isEnumType, isInputObjectType, type GraphQLSchema } from "graphql";
import { canReach, type AccessPoint } from "../../../analysis/access-points.js";
import { isOwn } from "../../../analysis/point-rules.js";
import { ownTypes } from "../../../rules/declarations.js";
import type { FieldRules } from "../../../rules/model.js";
import type { DeclaredRule } from "../../../rules/rule.js";
import { locate, type Finding } from "../../finding.js";
import { clausesOf, guarantees, type Clause } from "../../../analysis/clauses.js";
import { append } from "../../../util/append.js";
import { namesIn, wordsOf } from "./names.js";
import type { IsPassedBefore } from "./ways.js";

// The admin API's only input type, and the permission of the only field that takes it. It holds no user's data.
const ADMIN_INPUT = { name: "PermissionAdminRuleInput", clause: { permissions: ["permission-admin:live-rules"] } };

interface GuardedField {
  readonly coordinate: string;
  readonly clauses: readonly Clause[];
}

/** The input fields and enum values through which a caller could filter by, sort by or write a field they cannot read. */
export function openInputs(
  schema: GraphQLSchema,
  fields: readonly FieldRules[],
  points: ReadonlyMap<string, AccessPoint>,
  isPassedBefore: IsPassedBefore,
): Finding[] {
  const guarded = guardedByName(fields, isPassedBefore);
  // Whoever copied the field's rule to an input has thought of it, whatever value its policy is given there.
  const asked = ({ rules }: AccessPoint): Clause[] => clausesOf(rules.map((rule) => ({ ...rule, subject: undefined })));
  const canSendWithout = (point: AccessPoint, clause: Clause): boolean =>
    canReach(points, point, (each) => !guarantees(asked(each), clause));

  return (guarded.size === 0 ? [] : ownTypes(schema)).flatMap((type) => {
    const members = isInputObjectType(type)
      ? Object.values(type.getFields())
      : isEnumType(type)
        ? type.getValues()
        : [];
    return members.flatMap(({ name, astNode }): Finding[] => {
      const point = points.get(`${type.name}.${name}`);
      if (point === undefined || point.rules.some(isOwn)) return [];
      if (type.name === ADMIN_INPUT.name && !canSendWithout(point, ADMIN_INPUT.clause)) return [];
      const field = namesIn(name)
        .flatMap((each) => guarded.get(each) ?? [])
        .find(({ clauses }) => clauses.some((clause) => canSendWithout(point, clause)));
      if (field === undefined) return [];
      const message = isEnumType(type)
        ? `This enum value has no rule, so a caller who cannot read ${field.coordinate} may sort or select by it. ` +
          "Give it that field's rule."
        : `This input field has no rule, so a caller who cannot read ${field.coordinate} may filter by it or write it. ` +
          `Give it that field's rule, or add the pattern "input *.${name}" to rules.`;
      return [{ code: "open-input", coordinate: point.coordinate, message, position: locate(astNode?.name) }];
    });
  });
}

function guardedByName(fields: readonly FieldRules[], isPassedBefore: IsPassedBefore): Map<string, GuardedField[]> {
  const clausesByType = new Map<string, Clause[][]>();
  for (const { type, rules } of fields) append(clausesByType, type.name, clausesOf(rules));
  // As good as a rule for the whole type: all its fields ask it, and so does every way to it.
  const isOfType = (type: string, clause: Clause): boolean =>
    clausesByType.get(type)?.every((clauses) => guarantees(clauses, clause)) === true && isPassedBefore(type, clause);

  const guarded = new Map<string, GuardedField[]>();
  for (const { coordinate, type, field, rules } of fields) {
    const clauses = clausesOf(rules.filter(singlesOutField)).filter((clause) => !isOfType(type.name, clause));
    if (clauses.length > 0) append(guarded, wordsOf(field.name).join(""), { coordinate, clauses });
  }
  return guarded;
}

// A rule for a whole type also guards its `id` and `name`, which says nothing about inputs of those names.
export function singlesOutField({ origin: { place, pattern = "" } }: DeclaredRule): boolean {
  return place === "field" && !/(^|\.)\*$/.test(pattern);
}
