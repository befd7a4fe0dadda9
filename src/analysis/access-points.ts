import { getNamedType, isEnumType, isInputObjectType, isRequiredArgument } from "graphql";
import type { GraphQLInputObjectType, GraphQLNamedType, GraphQLSchema, GraphQLType } from "graphql";
import { guardsOf } from "../enforce/installed-guards.js";
import { ownTypes } from "../rules/declarations.js";
import { reachableInputRules } from "../rules/input-rules.js";
import type { FieldRules, RuleModel } from "../rules/model.js";
import { distinctRules, type DeclaredRule } from "../rules/rule.js";
import { append } from "../util/append.js";
import { listDepth } from "../util/list-depth.js";
import { entityPoints, objectPoints } from "./object-points.js";
import { about, carried, certainObject, requiredFields, type AccessPoint, type PointRule } from "./point-rules.js";

export type { AccessPoint };

/** Every point of a schema, by coordinate. */
export function accessPointsOf(schema: GraphQLSchema, model: RuleModel): Map<string, AccessPoint> {
  const points = new Map<string, AccessPoint>();
  const shadows = shadowRulesOf(model);
  const add = (point: AccessPoint): void => {
    const shadowRules = shadows.get(point.coordinate);
    points.set(point.coordinate, shadowRules ? { ...point, shadowRules: distinctRules(shadowRules) } : point);
  };
  const entrances = new Map<GraphQLNamedType, string[]>(Object.values(schema.getTypeMap()).map((type) => [type, []]));
  const entrancesOf = (type: GraphQLType): string[] => entrances.get(getNamedType(type)) ?? [];

  const table = model.declarations;
  const hasInputRules = model.fields.some(({ inputs }) => inputs.length > 0);
  const known = new Map<GraphQLInputObjectType | undefined, PointRule[]>();
  const requiredRules = (type: GraphQLInputObjectType | undefined): PointRule[] => {
    const rules =
      known.get(type) ??
      [...requiredFields(hasInputRules ? type : undefined)].flatMap(([name, field]) =>
        about(name, table.rulesAt(field)).map(carried),
      );
    known.set(type, rules);
    return rules;
  };

  for (const each of model.fields) {
    const { coordinate, field, inputs } = each;
    const rules: PointRule[] = [...enforcedRules(each)];
    const takesLiveRules = guardsOf(field).some(({ liveRules }) => liveRules !== undefined);
    add({ coordinate, kind: "field", rules, via: undefined, takesLiveRules, standIn: standInOf(each) });
    for (const argument of field.args) {
      const name = `${coordinate}(${argument.name}:)`;
      const input = inputs.find(({ definition }) => definition === argument);
      const isOnList = listDepth(argument.type) > 0;
      const own = about(argument.name, input?.rules ?? []).map((rule) => ({ ...rule, isOnList }));
      const sent = input ? [...own, ...requiredRules(certainObject(argument.type))] : [];
      add({ coordinate: name, kind: "argument", rules: sent, via: [coordinate] });
      if (input && isRequiredArgument(argument)) rules.push(...sent.map(carried));
      entrancesOf(argument.type).push(name);
    }
  }
  objectPoints(schema, model).forEach(add);

  for (const type of ownTypes(schema)) {
    const via = entrancesOf(type);
    if (isInputObjectType(type)) {
      for (const field of Object.values(type.getFields())) {
        const coordinate = `${type.name}.${field.name}`;
        const beside = requiredRules(type);
        const subjects = new Set(beside.map(({ subject }) => subject));
        const below = requiredRules(certainObject(field.type)).filter(({ subject }) => !subjects.has(subject));
        const others = [...beside, ...below].filter(({ subject }) => subject !== coordinate);
        add({ coordinate, kind: "inputField", rules: [...about(coordinate, table.rulesAt(field)), ...others], via });
        entrancesOf(field.type).push(coordinate);
      }
    }
    for (const value of isEnumType(type) ? type.getValues() : []) {
      const coordinate = `${type.name}.${value.name}`;
      add({ coordinate, kind: "enumValue", rules: about(coordinate, table.rulesAt(value)), via });
    }
  }
  entityPoints(schema, model).forEach(add);
  return points;
}

/** Whether some way leads to `point`, and through it, on which every point `isOpen`. */
export function canReach<TRule>(
  points: Pick<ReadonlyMap<string, AccessPoint<TRule>>, "get">,
  point: AccessPoint<TRule>,
  isOpen: (point: AccessPoint<TRule>) => boolean,
): boolean {
  const pending = new Set<AccessPoint<TRule> | undefined>([point]);
  for (const each of pending) {
    if (each === undefined || !isOpen(each)) continue;
    if (each.via === undefined) return true;
    for (const coordinate of each.via) pending.add(points.get(coordinate));
  }
  return false;
}

// A field that was protected twice keeps its first guard, even where the second call's patterns ask for less.
function enforcedRules(declared: FieldRules): readonly DeclaredRule[] {
  const versions = [declared, ...guardsOf(declared.field).map((guard) => guard.field)];
  return distinctRules(versions.flatMap(({ rules, parentRules }) => [...rules, ...parentRules]));
}

function standInOf({ field }: FieldRules): AccessPoint["standIn"] {
  const standIns = guardsOf(field).map(({ standIn }) => standIn);
  if (standIns.some((each) => typeof each === "function")) return "function";
  return standIns.includes(null) ? "null" : undefined;
}

/** By the coordinate of the point that they would guard. */
function shadowRulesOf({ fields }: RuleModel): Map<string, DeclaredRule[]> {
  const found = new Map<string, DeclaredRule[]>();
  const shadows = fields.flatMap(({ field }) => guardsOf(field).flatMap(({ shadow }) => shadow?.field ?? []));
  for (const { coordinate, rules, inputs, items = [] } of shadows) {
    for (const rule of rules) append(found, coordinate, rule);
    // An argument's rule may have been declared on an interface.
    for (const input of inputs)
      for (const rule of input.rules) append(found, `${coordinate}(${input.definition.name}:)`, rule);
    for (const rule of reachableInputRules(inputs).flat()) {
      if (rule.origin.place !== "argument") append(found, rule.origin.coordinate, rule);
    }
    for (const [type, ofType] of items) for (const rule of ofType) append(found, type, rule);
  }
  return found;
}
