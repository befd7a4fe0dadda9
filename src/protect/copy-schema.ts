import { GraphQLDirective, GraphQLEnumType, GraphQLInputObjectType, GraphQLInterfaceType, GraphQLList } from "graphql";
import { GraphQLNonNull, GraphQLObjectType, GraphQLScalarType, GraphQLSchema, GraphQLUnionType } from "graphql";
import { isEnumType, isInputObjectType, isInterfaceType, isListType, isNonNullType, isObjectType } from "graphql";
import {
  getNamedType,
  getNullableType,
  isScalarType,
  isSpecifiedDirective,
  isSpecifiedScalarType,
  isUnionType,
} from "graphql";
import type { GraphQLNamedType, GraphQLType } from "graphql";

/** A field, an input field or an argument. A tool that adds one by hand may give it no `extensions`. */
interface Member {
  name: string;
  type: GraphQLType;
  args?: readonly Member[];
  extensions?: object;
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
  // The `toConfig` of the others would convert every field. Their own properties have the names that it gives.
  if (isInputObjectType(type)) return new GraphQLInputObjectType(Object.assign({}, type, { fields: {} }));
  const contents = { fields: {}, interfaces: () => type.getInterfaces().map(rewire) };
  return isObjectType(type)
    ? new GraphQLObjectType(Object.assign({}, type, contents))
    : new GraphQLInterfaceType(Object.assign({}, type, contents));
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
  const copy = { ...member };
  copy.name = name;
  copy.type = rewire(member.type);
  copy.extensions ??= {};
  if (member.args) copy.args = member.args.length === 0 ? [] : copyArguments(member.args, copy, rewire);
  // In graphql 17 it is of a class, and knows what it belongs to.
  const prototype = Object.getPrototypeOf(member) as object | null;
  if (prototype === Object.prototype) return copy;
  for (const key of ["parentType", "parent"]) if (key in member) Reflect.set(copy, key, parent);
  return Object.setPrototypeOf(copy, prototype) as Member;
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
