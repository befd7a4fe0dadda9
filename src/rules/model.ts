import { getNamedType, isAbstractType, isCompositeType, isObjectType } from "graphql";
import type { GraphQLAbstractType, GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import { valuesOf } from "../util/values-of.js";
import { DeclarationTable, ownTypes, readDeclarations, type Field, type FormOf } from "./declarations.js";
import { TypeRules } from "./inheritance.js";
import { inputMembers, reachableInputRules, readInputGraph, type InputMember } from "./input-rules.js";
import { elementsWithMetadata, type Extensible } from "./metadata.js";
import { checkObjectPolicies, fieldParts, objectParts } from "./object-rules.js";
import { Problems } from "./problems.js";
import { applyFallbackRules, applyRules, type PatternOptions } from "./read-patterns.js";
import { runPendingSteps } from "./recorded-uses.js";
import { referenceResolverOf } from "./reference-resolver.js";
import { dependsOnData, distinctRules, includesRules, type DeclaredRule } from "./rule.js";

/** What stands between a caller and a federation entity's `__resolveReference`. */
export interface ReferenceRules {
  readonly type: GraphQLNamedType;
  /** From decorators on `__resolveReference`. */
  readonly own: readonly DeclaredRule[];
  /** For each object type it may turn out to be, the rules on all its fields. Failing all, the caller sees nothing. */
  readonly possibleTypes: readonly (readonly DeclaredRule[])[];
}

/** Everything that decides access to one field of an object type. */
export interface FieldRules {
  readonly coordinate: string;
  readonly type: GraphQLObjectType;
  /** Installing its guards replaces it with a copy that has accessors. */
  field: Field;
  /** Declared open on purpose. Rules that `@public` does not drop may still reach it. */
  readonly isPublic: boolean;
  /** All must pass: its type's, its own or its fallback, and those that withhold the object it returns. */
  readonly rules: readonly DeclaredRule[];
  /** Those of `rules` that withhold the object it is a field of. */
  readonly withholdingParent: readonly DeclaredRule[];
  /** The arguments that bring further rules when the caller sends them. */
  readonly inputs: readonly InputMember[];
  /** For a field that returns a union or interface: the rules that withhold single items, by type name. */
  readonly items: ReadonlyMap<string, readonly DeclaredRule[]> | undefined;
  /** The rules with an `object` policy that each returned object must pass, by type name. */
  readonly objects: ReadonlyMap<string, readonly DeclaredRule[]> | undefined;
  /** The same rules of the object that it is a field of. The field that returned the object has checked them. */
  readonly parentRules: readonly DeclaredRule[];
  /** For federation's `_entities`. */
  readonly references: readonly ReferenceRules[];
  /** The live rules that match it, in the snapshot that was asked about last. */
  lastLiveRules?: { readonly snapshot: object; readonly rules: readonly DeclaredRule[] };
}

export interface RuleModel {
  readonly declarations: DeclarationTable;
  /** Every field of every object type, guarded or not. */
  readonly fields: readonly FieldRules[];
  /** The declared rules that name a policy, whether or not they reach a field. */
  readonly withPolicies: readonly DeclaredRule[];
}

export interface ModelOptions extends PatternOptions {
  readonly formOf?: FormOf;
  /** What `elementsWithMetadata` gives, if the caller has it already. */
  readonly withMetadata?: readonly Extensible[];
}

/** Reads every declaration and works out which rules reach each field. */
export function readModel(schema: GraphQLSchema, options: ModelOptions, problems: Problems): RuleModel {
  runPendingSteps(schema, options.withMetadata ?? elementsWithMetadata(schema), problems);
  const allTypes = ownTypes(schema);
  const table = readDeclarations(schema, allTypes, problems);
  applyRules(schema, options, table, problems);

  const objectTypes = allTypes.filter(isObjectType);
  // Types take their rules now, before the fallback rules are known.
  if (options.formOf) table.setForms(options.formOf);
  const types = new Map(objectTypes.map((type) => [type, new TypeRules(type, table)]));
  const isOpen = (type: GraphQLObjectType, field: Field): boolean =>
    types.get(type)?.ofField(field).length === 0 && types.get(type)?.isPublic(field) === false;
  applyFallbackRules(schema, options, isOpen, table, problems);
  if (options.formOf && (options.fallbackRules ?? options.shadow) !== undefined) table.setForms(options.formOf);
  checkObjectPolicies(schema, types, problems);

  const graph = readInputGraph(schema, allTypes, table, problems);
  const hasInputRules = graph.size > 0 || table.hasArgumentRules;
  // A policy that needs the object cannot be asked before the object is loaded.
  const withholding = rulesByType(types, (rules) => fieldParts(rules).filter((rule) => !dependsOnData(rule)));
  const ofObjects = rulesByType(types, objectParts);
  const items = byReturnedType(schema, withholding, isAbstractType);
  const objects = byReturnedType(schema, ofObjects, isCompositeType);

  const fields: FieldRules[] = [];
  for (const [type, typeRules] of types) {
    const isSubscription = type === schema.getSubscriptionType();
    const withholdingParent = withholding.get(type) ?? NONE;
    const parentRules = ofObjects.get(type) ?? NONE;
    for (const field of valuesOf<Field>(type.getFields())) {
      const returned = withholding.size + ofObjects.size === 0 ? undefined : getNamedType(field.type);
      const withheld =
        withholding.get(returned) ?? (isSubscription ? withholdingAll(schema, returned, withholding) : undefined);
      const rules = fieldParts(typeRules.ofField(field));
      fields.push({
        coordinate: `${type.name}.${field.name}`,
        type,
        field,
        isPublic: typeRules.isPublic(field) || table.elements.get(field)?.isPublicByFallback === true,
        rules: withheld === undefined ? rules : distinctRules([...rules, ...withheld]),
        withholdingParent,
        inputs: hasInputRules ? inputMembers(field.args, (each) => typeRules.ofArgument(field, each), graph) : NONE,
        items: items.get(returned),
        objects: objects.get(returned),
        parentRules,
        references: field.name === "_entities" ? findReferences(schema, allTypes, types, table) : NONE,
      });
    }
  }
  return { declarations: table, fields, withPolicies: table.withPolicies() };
}

export function isGuarded(field: FieldRules): boolean {
  return checksCalls(field) || field.parentRules.length > 0;
}

/** Whether a call of the field has anything to pass, once its parent has been returned. */
export function checksCalls(field: FieldRules): boolean {
  return field.rules.length > 0 || field.inputs.length > 0 || checksResults(field);
}

export function checksResults({ items, objects, references }: FieldRules): boolean {
  return items !== undefined || objects !== undefined || references.length > 0;
}

/** A field that only these rules reach. */
export function fieldWithRules(type: GraphQLObjectType, field: Field, rules: readonly DeclaredRule[]): FieldRules {
  return {
    coordinate: `${type.name}.${field.name}`,
    type,
    field,
    isPublic: false,
    rules,
    withholdingParent: [],
    inputs: [],
    items: undefined,
    objects: undefined,
    parentRules: [],
    references: [],
  };
}

/** Every group of rules that a call of the field can meet. */
export function rulesReaching({ rules, inputs, items, objects, references }: FieldRules): (readonly DeclaredRule[])[] {
  return [
    rules,
    ...(inputs.length > 0 ? reachableInputRules(inputs) : []),
    ...(items?.values() ?? []),
    ...(objects?.values() ?? []),
    ...references.flatMap(({ own, possibleTypes }) => [own, ...possibleTypes]),
  ];
}

export function allRulesOf(field: FieldRules): DeclaredRule[] {
  return [...rulesReaching(field).flat(), ...field.parentRules];
}

// Shared, since a large schema has thousands of fields with nothing to put in most of their lists.
const NONE: readonly never[] = [];

type Rules = readonly DeclaredRule[];
type RulesByType = ReadonlyMap<GraphQLNamedType | undefined, Rules>;

/** What `pick` takes of the rules that hold for all of a type, for each type where it takes any. */
function rulesByType(types: ReadonlyMap<GraphQLObjectType, TypeRules>, pick: (rules: Rules) => Rules): RulesByType {
  const found = new Map<GraphQLObjectType, Rules>();
  for (const [type, typeRules] of types) {
    const rules = typeRules.ofType.length === 0 ? typeRules.ofType : pick(typeRules.ofEveryField());
    if (rules.length > 0) found.set(type, rules);
  }
  return found;
}

/** For each type that a field may return: the rules of the object types that it may turn out to be, by name. */
function byReturnedType(
  schema: GraphQLSchema,
  byType: RulesByType,
  isWanted: (type: GraphQLNamedType) => boolean,
): Map<GraphQLNamedType | undefined, Map<string, Rules>> {
  const found = new Map<GraphQLNamedType, Map<string, Rules>>();
  for (const type of byType.size === 0 ? [] : ownTypes(schema).filter(isWanted)) {
    for (const possible of isAbstractType(type) ? schema.getPossibleTypes(type) : [type]) {
      const rules = byType.get(possible);
      if (rules !== undefined) found.set(type, (found.get(type) ?? new Map<string, Rules>()).set(possible.name, rules));
    }
  }
  return found;
}

/** The rules that withhold every type of a union or interface. A stream of nothing but denials must not even open. */
function withholdingAll(
  schema: GraphQLSchema,
  type: GraphQLNamedType | undefined,
  withholding: RulesByType,
): readonly DeclaredRule[] | undefined {
  if (!isAbstractType(type)) return undefined;
  const [first, ...others] = schema.getPossibleTypes(type).map((possible) => withholding.get(possible) ?? []);
  return first?.filter((rule) => others.every((rules) => includesRules(rules, [rule])));
}

function findReferences(
  schema: GraphQLSchema,
  allTypes: readonly GraphQLNamedType[],
  types: ReadonlyMap<GraphQLObjectType, TypeRules>,
  table: DeclarationTable,
): ReferenceRules[] {
  // Mercurius may be given the resolvers later.
  const union = schema.getType("_Entity");
  const entities = new Set<GraphQLNamedType>(isAbstractType(union) ? schema.getPossibleTypes(union) : []);
  return allTypes
    .filter((type) => referenceResolverOf(type) !== undefined || entities.has(type))
    .map((type) => ({
      type,
      own: table.references.get(type) ?? [],
      possibleTypes: (isObjectType(type) ? [type] : schema.getPossibleTypes(type as GraphQLAbstractType)).map(
        (possible) => fieldParts(types.get(possible)?.ofEveryField() ?? []),
      ),
    }))
    .filter(({ own, possibleTypes }) => own.length > 0 || possibleTypes.every((rules) => rules.length > 0));
}
