import { DirectiveLocation, getNamedType, isEnumType, isInputObjectType, isInterfaceType, isObjectType } from "graphql";
import type { GraphQLArgument, GraphQLEnumType, GraphQLInputField, GraphQLInputObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLSchema } from "graphql";
import { valuesOf } from "../util/values-of.js";
import { DeclarationTable, ownTypes, type Field } from "./declarations.js";
import { Problems } from "./problems.js";
import type { SchemaElement } from "./read-directives.js";
import { distinctRules, type DeclaredRule } from "./rule.js";

type InputDefinition = GraphQLArgument | GraphQLInputField;
type InputType = GraphQLInputObjectType | GraphQLEnumType;

/** An argument or input field that has rules, or whose type can reach some. */
export interface InputMember {
  readonly definition: InputDefinition;
  readonly rules: readonly DeclaredRule[];
  readonly inner: InputTypeRules | undefined;
}

export interface EnumValueRules {
  readonly name: string;
  readonly value: unknown;
  readonly rules: readonly DeclaredRule[];
}

/** An input type from which a rule can be reached. Recursive types make this a graph with cycles. */
export interface InputTypeRules {
  readonly members: InputMember[];
  /** For an enum: all its values, with or without rules. */
  readonly values: readonly EnumValueRules[] | undefined;
}

export type InputGraph = ReadonlyMap<GraphQLNamedType, InputTypeRules>;

/** Finds the input types that can reach a rule, so that no other input is ever walked. */
export function readInputGraph(
  schema: GraphQLSchema,
  types: readonly GraphQLNamedType[],
  table: DeclarationTable,
  problems: Problems,
): InputGraph {
  const inputTypes = types.filter((type) => isInputObjectType(type) || isEnumType(type));
  const ruled = inputTypes.filter((type) => membersOf(type).some((each) => table.rulesAt(each).length > 0));
  const graph = new Map<GraphQLNamedType, InputTypeRules>();
  if (ruled.length === 0) return graph;
  checkEnforceable(schema, ruled, table, problems);

  const containers = new Map<GraphQLNamedType, InputType[]>(inputTypes.map((type) => [type, []]));
  for (const type of inputTypes) {
    for (const field of inputFieldsOf(type)) containers.get(getNamedType(field.type))?.push(type);
  }
  const reaching = new Set(ruled);
  for (const type of reaching) {
    for (const container of containers.get(type) ?? []) reaching.add(container);
    const values = isEnumType(type)
      ? type.getValues().map((each) => ({ name: each.name, value: each.value as unknown, rules: table.rulesAt(each) }))
      : undefined;
    graph.set(type, { members: [], values });
  }
  for (const [type, { members }] of graph) {
    members.push(...inputMembers(inputFieldsOf(type), (field) => distinctRules(table.rulesAt(field)), graph));
  }
  return graph;
}

export function inputMembers<T extends InputDefinition>(
  definitions: readonly T[],
  rulesOf: (definition: T) => readonly DeclaredRule[],
  graph: InputGraph,
): InputMember[] {
  return definitions
    .map((definition) => ({ definition, rules: rulesOf(definition), inner: graph.get(getNamedType(definition.type)) }))
    .filter(({ rules, inner }) => rules.length > 0 || inner !== undefined);
}

/** The rules of every argument, input field and enum value that `members` can reach. */
export function reachableInputRules(members: readonly InputMember[]): (readonly DeclaredRule[])[] {
  const pending = new Set<InputTypeRules>([{ members: [...members], values: undefined }]);
  for (const type of pending) for (const { inner } of type.members) if (inner !== undefined) pending.add(inner);
  return [...pending].flatMap((type) => [...type.members, ...(type.values ?? [])].map(({ rules }) => rules));
}

function inputFieldsOf(type: GraphQLNamedType): GraphQLInputField[] {
  return isInputObjectType(type) ? valuesOf(type.getFields()) : [];
}

function membersOf(type: InputType): readonly SchemaElement[] {
  return isEnumType(type) ? type.getValues() : inputFieldsOf(type);
}

function typesBehind(definitions: readonly InputDefinition[]): Set<GraphQLNamedType> {
  const types = new Set<GraphQLNamedType>(definitions.map(({ type }) => getNamedType(type)));
  for (const type of types) for (const field of inputFieldsOf(type)) types.add(getNamedType(field.type));
  return types;
}

function checkEnforceable(
  schema: GraphQLSchema,
  ruled: InputType[],
  table: DeclarationTable,
  problems: Problems,
): void {
  const { QUERY, MUTATION, SUBSCRIPTION, FIELD, FRAGMENT_DEFINITION, FRAGMENT_SPREAD } = DirectiveLocation;
  const { INLINE_FRAGMENT, VARIABLE_DEFINITION } = DirectiveLocation;
  const inOperations = new Set<string>([QUERY, MUTATION, SUBSCRIPTION, FIELD, VARIABLE_DEFINITION]);
  for (const location of [FRAGMENT_DEFINITION, FRAGMENT_SPREAD, INLINE_FRAGMENT]) inOperations.add(location);

  const fields = ownTypes(schema).flatMap((type) =>
    isObjectType(type) || isInterfaceType(type) ? valuesOf<Field>(type.getFields()) : [],
  );
  const sentToFields = typesBehind(fields.flatMap(({ args }) => args));
  const directives = schema
    .getDirectives()
    .filter(({ locations }) => locations.some((location) => inOperations.has(location)))
    .map(({ name, args }) => ({ name, types: typesBehind(args) }));

  for (const type of ruled) {
    const directive = directives.find(({ types }) => types.has(type));
    if (directive === undefined && sentToFields.has(type)) continue;
    const message = directive
      ? `Callers can send ${type.name} to @${directive.name}, where no rule is enforced. Give it a type of its own.`
      : `No field takes ${type.name} as input, so this rule would never be enforced. To guard output, put it on a field.`;
    for (const { origin } of membersOf(type).flatMap((each) => table.rulesAt(each))) {
      // A generated schema has input types that nothing takes, and "input *.salary" cannot leave them out.
      const isSweptIn = directive === undefined && /^input \w*\*/.test(origin.pattern ?? "");
      if (!isSweptIn) problems.add(origin, message);
    }
  }
}
