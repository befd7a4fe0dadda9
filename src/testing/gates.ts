import { getNamedType, isAbstractType, isEnumType, isInputObjectType, isObjectType, isUnionType } from "graphql";
import type { GraphQLNamedType, GraphQLObjectType, GraphQLSchema, GraphQLType } from "graphql";
import { guardsOf } from "../guard/installation.js";
import { ownTypes } from "../rules/declarations.js";
import { TypeRules } from "../rules/inheritance.js";
import type { FieldRules, RuleModel } from "../rules/model.js";
import { referenceResolverOf } from "../rules/read-decorators.js";
import { distinctRules, type DeclaredRule } from "../rules/rule.js";

/** A place where a caller can be stopped, whether or not it has rules. Reports and the access matrix are made of them. */
export interface Gate<TRule = DeclaredRule> {
  readonly coordinate: string;
  /** An `object` is a value behind a union or interface. An `entity` is what federation loads by its key. */
  readonly kind: "field" | "argument" | "inputField" | "enumValue" | "object" | "entity";
  readonly rules: readonly TRule[];
  /** The gates of which a caller must pass one to come here. Undefined where nothing comes first. */
  readonly via: readonly string[] | undefined;
}

/** Every gate of a schema, by coordinate. */
export function gatesOf(schema: GraphQLSchema, model: RuleModel): Map<string, Gate> {
  const gates = new Map<string, Gate>();
  const add = (coordinate: string, kind: Gate["kind"], rules: Gate["rules"], via?: Gate["via"]): void => {
    gates.set(coordinate, { coordinate, kind, rules, via });
  };
  const entrances = new Map<GraphQLNamedType, string[]>(Object.values(schema.getTypeMap()).map((type) => [type, []]));
  const entrancesOf = (type: GraphQLType): string[] => entrances.get(getNamedType(type)) ?? [];
  const objects = new Map<GraphQLObjectType, { rules: Gate["rules"]; via: string[] }>();

  for (const each of model.fields) {
    const { coordinate, field, inputs, items } = each;
    add(coordinate, "field", enforcedRules(each));
    for (const argument of field.args) {
      const name = `${coordinate}(${argument.name}:)`;
      add(name, "argument", inputs.find(({ definition }) => definition === argument)?.rules ?? [], [coordinate]);
      entrancesOf(argument.type).push(name);
    }
    const returned = getNamedType(field.type);
    for (const type of isAbstractType(returned) ? schema.getPossibleTypes(returned) : []) {
      const object = objects.get(type) ?? { rules: items?.get(type.name) ?? [], via: [] };
      object.via.push(coordinate);
      objects.set(type, object);
    }
  }
  for (const [type, { rules, via }] of objects) add(type.name, "object", rules, via);

  const table = model.declarations;
  const loaders = model.fields.filter(({ field }) => field.name === "_entities").map(({ coordinate }) => coordinate);
  for (const type of ownTypes(schema)) {
    if (isInputObjectType(type)) {
      for (const field of Object.values(type.getFields())) {
        add(`${type.name}.${field.name}`, "inputField", table.rulesAt(field), entrancesOf(type));
        entrancesOf(field.type).push(`${type.name}.${field.name}`);
      }
    } else if (isEnumType(type)) {
      for (const value of type.getValues()) {
        add(`${type.name}.${value.name}`, "enumValue", table.rulesAt(value), entrancesOf(type));
      }
    } else if (isEntity(schema, type)) {
      add(`${type.name}.__resolveReference`, "entity", entityRules(type, model), loaders[0] ? loaders : undefined);
    }
  }
  return gates;
}

/** Whether some way leads to `gate`, and through it, on which every gate `isOpen`. */
export function canReach<TRule>(
  gates: ReadonlyMap<string, Gate<TRule>>,
  gate: Gate<TRule>,
  isOpen: (gate: Gate<TRule>) => boolean,
): boolean {
  const pending = new Set<Gate<TRule> | undefined>([gate]);
  for (const each of pending) {
    if (each === undefined || !isOpen(each)) continue;
    if (each.via === undefined) return true;
    for (const coordinate of each.via) pending.add(gates.get(coordinate));
  }
  return false;
}

// A field that was protected twice keeps its first guard, even where the second call's patterns ask for less.
function enforcedRules({ field, rules }: FieldRules): readonly DeclaredRule[] {
  return distinctRules([...rules, ...guardsOf(field).flatMap((guard) => guard.field.rules)]);
}

function isEntity(schema: GraphQLSchema, type: GraphQLNamedType): boolean {
  if (referenceResolverOf(type) !== undefined) return true;
  if (!isObjectType(type)) return false;
  const union = schema.getType("_Entity");
  if (isUnionType(union)) return schema.isSubType(union, type);
  return [type.astNode, ...type.extensionASTNodes]
    .flatMap((node) => node?.directives ?? [])
    .filter(({ name }) => name.value === "key" || name.value === "federation__key")
    .some(
      (key) =>
        !key.arguments?.some(({ name, value }) => name.value === "resolvable" && "value" in value && !value.value),
    );
}

// A type's policies need the object, so only what its rules ask of the authorities holds before it is loaded.
function entityRules(type: GraphQLNamedType, { declarations }: RuleModel): readonly DeclaredRule[] {
  const beforeLoading = (isObjectType(type) ? new TypeRules(type, declarations).ofEveryField() : [])
    .map((rule) => ({
      ...rule,
      permissions: rule.orPolicy === undefined ? rule.permissions : [],
      policy: undefined,
      orPolicy: undefined,
    }))
    .filter(({ permissions, authenticated, deny }) => permissions.length > 0 || authenticated || deny);
  return [...(declarations.references.get(type) ?? []), ...beforeLoading];
}
