import { GraphQLDirective, GraphQLEnumType, GraphQLInputObjectType, GraphQLInterfaceType, GraphQLList } from "graphql";
import { GraphQLNonNull, GraphQLObjectType, GraphQLScalarType, GraphQLSchema, GraphQLUnionType } from "graphql";
import { isEnumType, isInputObjectType, isInterfaceType, isListType, isNonNullType, isObjectType } from "graphql";
import { isScalarType, isSpecifiedDirective, isSpecifiedScalarType, isUnionType } from "graphql";
import { getNamedType, getNullableType } from "graphql";
import type { GraphQLNamedType, GraphQLType } from "graphql";

/** A field, an input field or an argument. A tool that adds one by hand may give it no `extensions`. */
interface Member {
  name: string;
  type: GraphQLType;
  args?: readonly Member[];
  extensions?: object;
  astNode?: unknown;
  resolve?: unknown;
  subscribe?: unknown;
}

/** Gives what stands for a type in the copy. */
type Rewire = <T extends GraphQLType>(type: T) => T;

/**
 * A schema with types and fields of its own, and with whatever servers and tools have hung on them, such as Mercurius's
 * `resolveReference`. Fields are cloned, since a round trip through `toConfig` would lose that, and take twice as long.
 */
export function copySchema(schema: GraphQLSchema): GraphQLSchema {
  const copies = new Map<string, GraphQLNamedType>();
  const originals: GraphQLNamedType[] = [];
  const rewire = ((type: GraphQLType): GraphQLType => {
    if (isNonNullType(type)) return new GraphQLNonNull(rewire(getNullableType(type)));
    if (isListType(type)) return new GraphQLList(rewire(type.ofType));
    const known = copies.get(type.name);
    if (known !== undefined) return known;
    const isBuiltIn = type.name.startsWith("__") || (isScalarType(type) && isSpecifiedScalarType(type));
    const copy = isBuiltIn ? type : keepProperties(type, withoutFields(type, rewire));
    copies.set(type.name, copy);
    if (!isBuiltIn) originals.push(type);
    return copy;
  }) as Rewire;

  const { types, directives, query, mutation, subscription, ...config } = schema.toConfig();
  const rewired = {
    types: types.filter(({ name }) => !name.startsWith("__")).map(rewire),
    directives: directives.map((directive) => copyDirective(directive, rewire)),
    query: query && rewire(query),
    mutation: mutation && rewire(mutation),
    subscription: subscription && rewire(subscription),
  };
  // The list grows where a tool has brought in a type that the schema does not list.
  for (const type of originals) copyContents(type, rewire(type), rewire);
  // graphql 16 would take a schema that it has found invalid as validated, and so valid.
  return new GraphQLSchema({ ...config, ...rewired, assumeValid: false });
}

function withoutFields(type: GraphQLNamedType, rewire: Rewire): GraphQLNamedType {
  if (isScalarType(type)) return new GraphQLScalarType(type.toConfig());
  if (isEnumType(type)) return new GraphQLEnumType(type.toConfig());
  if (isUnionType(type)) return new GraphQLUnionType({ ...type.toConfig(), types: () => type.getTypes().map(rewire) });
  if (isInputObjectType(type)) {
    return new GraphQLInputObjectType(Object.assign({}, configOf(type, GraphQLInputObjectType), { fields: {} }));
  }
  const contents = { fields: {}, interfaces: () => type.getInterfaces().map(rewire) };
  return isObjectType(type)
    ? new GraphQLObjectType(Object.assign({}, configOf(type, GraphQLObjectType), contents))
    : new GraphQLInterfaceType(Object.assign({}, configOf(type, GraphQLInterfaceType), contents));
}

// `toConfig` would convert every field. A type's properties have the names that it gives, unless it is subclassed.
function configOf<Config>(type: { toConfig(): Config }, usualClass: unknown): Config {
  return type.constructor === usualClass ? (type as Config) : type.toConfig();
}

function copyContents(original: GraphQLNamedType, copy: GraphQLNamedType, rewire: Rewire): void {
  if (isObjectType(copy) || isInterfaceType(copy)) copy.getInterfaces();
  if (isUnionType(copy)) copy.getTypes();
  if (isEnumType(original) && isEnumType(copy)) {
    original.getValues().forEach((value, index) => keepProperties(value, copy.getValues()[index] ?? value));
  } else if ("getFields" in original && "getFields" in copy) {
    const from: Record<string, Member> = original.getFields();
    const to: Record<string, Member> = copy.getFields();
    for (const name of Object.keys(from)) {
      const field = from[name] as Member;
      if (isKept(field)) to[name] = copyMember(field, name, copy, rewire);
    }
  }
}

// As in the copies that graphql-tools makes. No guard or view reaches into the types of introspection.
function isKept({ type }: Member): boolean {
  return !getNamedType(type).name.startsWith("__");
}

function copyMember(member: Member, name: string, parent: object, rewire: Rewire): Member {
  const isPlain = Object.getPrototypeOf(member) === Object.prototype;
  const copy = isPlain ? { ...member } : withInherited(member);
  copy.name = name;
  copy.type = rewire(member.type);
  // These can carry a rule, and may be accessors of a class, or not enumerable.
  copy.extensions = member.extensions ?? {};
  copy.astNode = member.astNode;
  if (member.args) {
    copy.resolve = member.resolve;
    copy.subscribe = member.subscribe;
    copy.args = member.args.length === 0 ? [] : copyArguments(member.args, copy, rewire);
  }
  // In graphql 17 it is of a class, and knows what it belongs to.
  const parentKey = isPlain ? undefined : ["parentType", "parent"].find((key) => key in member);
  if (parentKey === undefined || !("constructor" in member)) return copy;
  Reflect.set(copy, parentKey, parent);
  return Object.setPrototypeOf(copy, member.constructor.prototype as object) as Member;
}

// A tool may make one field from another with `Object.create`.
function withInherited(member: Member): Member {
  const above = Object.getPrototypeOf(member) as Member | null;
  const inheritsNothing = above === null || Object.hasOwn(above, "constructor");
  return inheritsNothing ? { ...member } : { ...withInherited(above), ...member };
}

function copyArguments(args: readonly Member[], field: Member, rewire: Rewire): Member[] {
  return args.filter(isKept).map((each) => copyMember(each, each.name, field, rewire));
}

function copyDirective(directive: GraphQLDirective, rewire: Rewire): GraphQLDirective {
  if (isSpecifiedDirective(directive)) return directive;
  const config = directive.toConfig();
  for (const argument of Object.values(config.args)) argument.type = rewire(argument.type);
  return new GraphQLDirective(config);
}

function keepProperties<T extends object>(original: T, copy: T): T {
  for (const key in original) if (!(key in copy) && Object.hasOwn(original, key)) copy[key] = original[key];
  for (const key of Object.getOwnPropertySymbols(original) as (keyof T)[]) {
    if (!(key in copy) && Object.prototype.propertyIsEnumerable.call(original, key)) copy[key] = original[key];
  }
  return copy;
}
