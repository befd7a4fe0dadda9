// A union or interface can return an object of a type that the view hides. The whole schema answers for that object with
// the fields of its visible interfaces, which its guards then deny. To answer alike, the view executes it as a stand-in:
// a copy of the type that only the executor can find, under an alias that no client can guess.

import { defaultTypeResolver, getNullableType, GraphQLError, GraphQLList, GraphQLNonNull } from "graphql";
import { GraphQLObjectType, GraphQLSchema, GraphQLUnionType, isAbstractType, isInterfaceType } from "graphql";
import { isListType, isNonNullType, isObjectType, isRequiredArgument } from "graphql";
import type { GraphQLAbstractType, GraphQLFieldConfig, GraphQLFieldConfigArgumentMap } from "graphql";
import type { GraphQLInterfaceType, GraphQLNamedType, GraphQLOutputType } from "graphql";
import type { GraphQLSchemaConfig, GraphQLTypeResolver } from "graphql";
import { settingsOf } from "../../enforce/installed-guards.js";
import type { Field } from "../../rules/declarations.js";
import { andThen } from "../../util/maybe-promise.js";
import { fillingDefaults } from "./hidden-defaults.js";
import { onSchema } from "./whole-schema.js";

/** The part of a schema that one caller may use. */
export class View extends GraphQLSchema {
  readonly #aliases = new Map<GraphQLObjectType, string>();
  readonly #byAlias = new Map<string, GraphQLNamedType>();
  readonly #standIns = new Map<GraphQLNamedType, GraphQLNamedType>();
  readonly #originals = new Map<GraphQLNamedType, GraphQLNamedType>();

  /**
   * @param key Tells it from the other views of `wholeSchema`.
   * @param acceptsMoreNulls Whether an input has lost its `!` with a hidden default.
   */
  constructor(
    config: GraphQLSchemaConfig,
    readonly wholeSchema: GraphQLSchema,
    readonly key: string,
    readonly acceptsMoreNulls: boolean,
  ) {
    super(config);
  }

  override getType(name: string): GraphQLNamedType | undefined {
    return super.getType(name) ?? this.#byAlias.get(name);
  }

  override isSubType(abstract: GraphQLAbstractType, type: GraphQLObjectType | GraphQLInterfaceType): boolean {
    if (!this.#originals.has(abstract) && !this.#originals.has(type)) return super.isSubType(abstract, type);
    const original = <T extends GraphQLNamedType>(each: T): T =>
      (this.#originals.get(each) ?? this.wholeSchema.getType(each.name)) as T;
    return this.wholeSchema.isSubType(original(abstract), original(type));
  }

  /** The name under which `getType` gives the stand-in of a hidden type. */
  aliasOf(type: GraphQLObjectType): string {
    let alias = this.#aliases.get(type);
    if (alias === undefined) {
      alias = `Hidden${crypto.randomUUID().replaceAll("-", "")}`;
      this.#aliases.set(type, alias);
      this.#byAlias.set(alias, this.#standInFor(type));
    }
    return alias;
  }

  #standInFor(type: GraphQLNamedType): GraphQLNamedType {
    let standIn = this.#standIns.get(type);
    if (standIn === undefined) {
      const { name } = type;
      standIn = isAbstractType(type)
        ? new GraphQLUnionType({ name, types: [], resolveType: resolvingOnWhole(this.wholeSchema, type) })
        : this.#objectStandIn(type as GraphQLObjectType);
      this.#standIns.set(type, standIn);
      this.#originals.set(standIn, type);
    }
    return standIn;
  }

  #objectStandIn(type: GraphQLObjectType): GraphQLObjectType {
    const interfaces = type.getInterfaces().map(({ name }) => this.getType(name));
    const selectable = interfaces.filter(isInterfaceType).flatMap((each) => Object.values<Field>(each.getFields()));
    const fields = (): Record<string, GraphQLFieldConfig<unknown, unknown>> =>
      Object.fromEntries(
        selectable.map(({ name }) => {
          const shown = selectable.filter((each) => each.name === name);
          return [name, this.#fieldStandIn(type.getFields()[name] as Field, shown)];
        }),
      );
    return new GraphQLObjectType({ name: type.name, isTypeOf: type.isTypeOf, extensions: type.extensions, fields });
  }

  #fieldStandIn(field: Field, ofInterfaces: readonly Field[]): GraphQLFieldConfig<unknown, unknown> {
    const args: GraphQLFieldConfigArgumentMap = {};
    for (const { name, type } of ofInterfaces.flatMap((each) => each.args)) {
      const isRequired = field.args.some((own) => own.name === name && isRequiredArgument(own));
      args[name] = { type: isRequired ? type : getNullableType(type) };
    }
    const { resolve } = field.args.length === 0 ? field : fillingDefaults(this.wholeSchema, field);
    return { type: this.#outputType(field.type), args, resolve, extensions: field.extensions };
  }

  #outputType(type: GraphQLOutputType): GraphQLOutputType {
    if (isNonNullType(type)) return new GraphQLNonNull(this.#outputType(type.ofType) as GraphQLObjectType);
    if (isListType(type)) return new GraphQLList(this.#outputType(type.ofType));
    return (this.getType(type.name) ?? this.#standInFor(type)) as GraphQLOutputType;
  }
}

/** A view's `resolveType`. Asked among the visible types alone, `isTypeOf` could take a hidden object for one of them. */
export function resolvingOnWhole(
  whole: GraphQLSchema,
  type: GraphQLAbstractType,
): GraphQLTypeResolver<unknown, unknown> {
  return (value, context, info) => {
    const resolveType = type.resolveType ?? settingsOf(whole)?.options.typeResolver ?? defaultTypeResolver;
    const { schema } = info;
    return andThen(resolveType(value, context, onSchema(whole, info), type), (name) => {
      const hidden = typeof name === "string" && !schema.getType(name) ? whole.getType(name) : undefined;
      if (!isObjectType(hidden)) return name;
      if (schema instanceof View) return schema.aliasOf(hidden);
      // A tool has copied the view, and a copy has no stand-ins.
      const extensions = { code: "FORBIDDEN", permissions: [] };
      throw new GraphQLError(`You are not allowed to access this ${type.name}.`, { extensions });
    }) as ReturnType<GraphQLTypeResolver<unknown, unknown>>;
  };
}
