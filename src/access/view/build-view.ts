import { getNamedType, getNullableType, GraphQLDirective, GraphQLEnumType, GraphQLInputObjectType } from "graphql";
import { GraphQLInterfaceType, GraphQLList, GraphQLNonNull, GraphQLObjectType } from "graphql";
import { GraphQLString, GraphQLUnionType, isEnumType, isInputObjectType, isInterfaceType } from "graphql";
import { isNonNullType, isObjectType, isScalarType, isUnionType, isWrappingType } from "graphql";
import type { GraphQLAbstractType, GraphQLArgumentConfig, GraphQLFieldConfig } from "graphql";
import type { GraphQLNamedType, GraphQLSchema, GraphQLType } from "graphql";
import { ownTypes, type Field } from "../../rules/declarations.js";
import { becomesNullable, hidesDefault, nonNullDefaults } from "./defaults.js";
import { membershipOf, type Element, type Hidden, type Input } from "./elements.js";
import { hiddenDefaults } from "./hidden-defaults.js";
import { isUnimplemented } from "./interfaces.js";
import { resolvingOnWhole, View } from "./view.js";

const NO_ACCESS = "No query is available to you. Sign in, or ask for access.";

type Configs<T> = Readonly<Record<string, T>>;

/** A copy of the schema without what is hidden. It keeps the resolvers, and so the guards. */
export function buildView(schema: GraphQLSchema, hidden: Hidden, asUnions: Hidden, key: string): View {
  const isVisible = (element: Element): boolean => !hidden.has(element);
  const copies = new Map<GraphQLType, GraphQLType>();
  const types = ownTypes(schema).filter(isVisible);
  const resolversOf = hiddenDefaults(schema, types, hidden);

  function copyOf<T extends GraphQLType>(type: T): T {
    const known = copies.get(type);
    if (known !== undefined || !isWrappingType(type)) return (known ?? type) as T;
    const inner = copyOf<GraphQLType>(type.ofType);
    if (inner === type.ofType) return type;
    return (isNonNullType(type) ? new GraphQLNonNull(inner as GraphQLNamedType) : new GraphQLList(inner)) as T;
  }

  function keep<E extends Extract<Element, { name: string }>, C>(
    elements: readonly E[],
    configs: Configs<C> | undefined,
    copy: (config: C, element: E) => C,
  ): Configs<C> {
    const kept = Object.create(null) as Record<string, C>;
    for (const each of elements) if (isVisible(each)) kept[each.name] = copy(configs?.[each.name] as C, each);
    return kept;
  }

  function copyInput(config: GraphQLArgumentConfig, input: Input): GraphQLArgumentConfig {
    if (!hidesDefault(input, hidden)) return { ...config, type: copyOf(input.type) };
    const withoutDefault = { defaultValue: undefined, default: undefined, astNode: directivesOnly(config.astNode) };
    return { ...config, ...withoutDefault, type: copyOf(getNullableType(input.type)) };
  }

  function copyField(config: GraphQLFieldConfig<unknown, unknown>, field: Field): typeof config {
    const astNode = field.args.length === 0 ? config.astNode : directivesOnly(config.astNode);
    const args = keep(field.args, config.args, copyInput);
    return { ...config, ...resolversOf(field), astNode, type: copyOf(field.type), args };
  }

  // A type that has all its members and no resolveType is left to the server's own typeResolver.
  function typeResolverOf(type: GraphQLAbstractType): GraphQLAbstractType["resolveType"] {
    const isAsInWhole = !type.resolveType && schema.getPossibleTypes(type).every(isVisible);
    return isAsInWhole ? undefined : resolvingOnWhole(schema, type);
  }

  function copyUnion(type: GraphQLAbstractType): GraphQLUnionType {
    const { name, description, extensions } = type;
    const members = schema.getPossibleTypes(type).filter((each) => isVisible(membershipOf(type, each)));
    const nodes = isUnionType(type) ? nodesOf(type) : {};
    return new GraphQLUnionType({
      name,
      description,
      resolveType: typeResolverOf(type),
      extensions,
      ...nodes,
      types: () => members.map(copyOf),
    });
  }

  function copyType(type: GraphQLNamedType): GraphQLNamedType {
    if (isUnionType(type) || asUnions.has(type)) return copyUnion(type as GraphQLAbstractType);
    if (isObjectType(type) || isInterfaceType(type)) {
      const config = type.toConfig();
      const kept = isUnimplemented(schema, type) ? [] : config.interfaces.filter((each) => !asUnions.has(each));
      const copy = {
        ...config,
        ...nodesOf<object, object>(type),
        interfaces: () => kept.map(copyOf),
        fields: () => keep(Object.values<Field>(type.getFields()), config.fields, copyField),
      };
      if (isObjectType(type)) return new GraphQLObjectType(copy as never);
      return new GraphQLInterfaceType({ ...copy, resolveType: typeResolverOf(type) } as never);
    }
    if (isInputObjectType(type)) {
      const config = type.toConfig();
      const fields = (): typeof config.fields => keep(Object.values(type.getFields()), config.fields, copyInput);
      return new GraphQLInputObjectType({ ...config, ...nodesOf(type), fields });
    }
    if (!isEnumType(type) || type.getValues().every(isVisible)) return type;
    const config = type.toConfig();
    const values = keep(type.getValues(), config.values, (value) => value);
    return new GraphQLEnumType({ ...config, ...nodesOf(type), values });
  }

  function copyDirective(directive: GraphQLDirective): GraphQLDirective {
    if (directive.args.every(({ type }) => isScalarType(getNamedType(type)))) return directive;
    const config = directive.toConfig();
    const args = keep(directive.args, config.args, copyInput);
    return new GraphQLDirective({ ...config, astNode: directivesOnly(config.astNode), args });
  }

  for (const type of types) copies.set(type, copyType(type));
  const rootOf = (type: GraphQLObjectType | null | undefined): GraphQLObjectType | undefined =>
    type && isVisible(type) ? copyOf(type) : undefined;
  const query = schema.getQueryType();
  const config = {
    description: schema.description,
    extensions: schema.extensions,
    query: rootOf(query) ?? (query && emptyQuery(query.name)),
    mutation: rootOf(schema.getMutationType()),
    subscription: rootOf(schema.getSubscriptionType()),
    types: types.map(copyOf),
    directives: schema.getDirectives().filter(isVisible).map(copyDirective),
  };
  const acceptsMoreNulls = nonNullDefaults(schema).some((input) => becomesNullable(input, hidden));
  return new View(config, schema, key, acceptsMoreNulls);
}

/** A schema is not valid without a query. */
function emptyQuery(name: string): GraphQLObjectType {
  const field = { type: GraphQLString, description: NO_ACCESS, resolve: () => NO_ACCESS };
  return new GraphQLObjectType({ name, fields: { _noAccess: field } });
}

type Node = object | null | undefined;

function nodesOf<A extends object, E extends object>(type: {
  readonly astNode?: A | null | undefined;
  readonly extensionASTNodes: readonly E[];
}): { astNode: A | null | undefined; extensionASTNodes: E[] } {
  return { astNode: directivesOnly(type.astNode), extensionASTNodes: type.extensionASTNodes.map(directivesOnly) };
}

// Validation rules read directives such as @cost from the syntax tree. Tools that print it must not find what is hidden.
function directivesOnly<T extends Node>(node: T): T {
  if (!node) return node;
  const { kind, name, description, directives, type, locations, repeatable } = node as Record<string, unknown>;
  return { kind, name, description, directives, type, locations, repeatable } as T;
}
