// When a list item throws and nulls its whole list, graphql 16 abandons the items before it. If one of those is still
// pending and then fails too, its rejection is unhandled and ends the process. A denied non-null field fails in every
// row, so any caller could bring that about. Items that arrive as promises are all awaited, whatever becomes of each.

import { getNamedType, isAbstractType, isLeafType, isNonNullType, versionInfo } from "graphql";
import type { GraphQLNamedType, GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { Field } from "../../rules/declarations.js";
import { checksResults, rulesReaching, type FieldRules, type RuleModel } from "../../rules/model.js";
import { append } from "../../util/append.js";
import { levelsOf, listDepth } from "../../util/list-depth.js";
import { andThen } from "../../util/maybe-promise.js";
import { decideField, decideRules } from "../../enforce/decide-in-operation.js";
import { ALLOWED } from "../../decide/decision.js";
import type { Guard, Resolver } from "../../enforce/guard.js";
import { guardsOf } from "../../enforce/installed-guards.js";
import type { Settings } from "../../enforce/settings.js";
import { selectedFields, selectionOf } from "../../enforce/selection/selected-fields.js";

/** The list fields that a denial inside one item can null as a whole. */
export function findListsNulledByDenial(
  schema: GraphQLSchema,
  { fields }: RuleModel,
  guardsFor: (field: FieldRules) => readonly Guard[],
): Set<Field> {
  if (versionInfo.major >= 17) return new Set();
  const returning = new Map<GraphQLNamedType, FieldRules[]>();
  const nulledTypes = new Set<GraphQLNamedType>();
  const hasStandIns = fields.some((each) => guardsFor(each).some(computesStandIn));
  const nullsParent = (guard: Guard): boolean => canNullParent(guard, hasStandIns);
  for (const each of fields) {
    if (!nulledTypes.has(each.type) && guardsFor(each).some(nullsParent)) nulledTypes.add(each.type);
    const named = getNamedType(each.field.type);
    // A null goes no further than a field that may be null and is no list.
    if (named === each.field.type || isLeafType(named)) continue;
    if (isAbstractType(named)) for (const type of schema.getPossibleTypes(named)) append(returning, type, each);
    else append(returning, named, each);
  }

  const lists = new Set<Field>();
  for (const nulled of nulledTypes) {
    for (const { type, field } of returning.get(nulled) ?? []) {
      const levels = levelsOf(field.type);
      if (levels.length > 1 && isNonNullType(levels.at(-1))) lists.add(field);
      if (levels.every(isNonNullType)) nulledTypes.add(type);
    }
  }
  return lists;
}

function computesStandIn({ standIn }: Guard): boolean {
  return standIn != null;
}

function canNullParent({ field: rules, liveRules }: Guard, hasStandIns: boolean): boolean {
  if (!isNonNullType(rules.field.type)) return false;
  // A caller who fails a rule that withholds the parent never gets as far as its fields, except in a stand-in.
  const isWithheldAnyway = !hasStandIns && rules.rules.every((rule) => rules.withholdingParent.includes(rule));
  return !isWithheldAnyway || rules.inputs.length > 0 || checksResults(rules) || liveRules !== undefined;
}

/** Turns such a list's items into promises, in those operations only where a non-null field may be denied. */
export function awaitWholeList(field: Field, settings: Settings, resolver: Resolver): Resolver {
  const depth = listDepth(field.type);
  return (parent, args, context, info) =>
    andThen(resolver(parent, args, context, info), (list) => {
      const isShort = Array.isArray(list) ? list.length < (depth === 1 ? 2 : 1) : list == null;
      return isShort || !mayDenyNonNull(settings, context, info) ? list : promiseItems(list, depth);
    });
}

function promiseItems(list: unknown, depth: number): unknown {
  if (depth === 0 || typeof list !== "object" || list === null || !(Symbol.iterator in list)) return list;
  return Array.from(list as Iterable<unknown>, async (item) => promiseItems(await item, depth - 1));
}

function mayDenyNonNull({ operations }: Settings, context: unknown, info: GraphQLResolveInfo): boolean {
  const guards = operations.of(context, info).remember(() => findNonNullGuards(info), findNonNullGuards);
  return guards.some((guard) => {
    const operation = guard.settings.operations.of(context, info);
    if (decideField(guard, operation) !== ALLOWED) return true;
    return rulesReaching(guard.field).some((rules) => decideRules(guard, operation, rules) !== ALLOWED);
  });
}

function findNonNullGuards(info: GraphQLResolveInfo): Guard[] {
  const fields = new Set(Array.from(selectedFields(selectionOf(info)), ({ field }) => field));
  const guards = [...fields].flatMap(guardsOf);
  const hasStandIns = guards.some(computesStandIn);
  return guards.filter((guard) => canNullParent(guard, hasStandIns));
}
