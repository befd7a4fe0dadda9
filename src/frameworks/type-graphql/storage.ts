// What this entry reads of TypeGraphQL's metadata, after it has been built for one schema.
import type { GraphQLResolveInfo } from "graphql";
import type { AnyClass } from "../../decorators/decorator-uses.js";

export type Middleware = (data: { info: GraphQLResolveInfo }, next: () => unknown) => unknown;

interface Definition {
  readonly target: AnyClass;
  extensions: Readonly<Record<string, unknown>>;
}

export interface Parameter {
  readonly target: AnyClass;
  readonly methodName: string;
  readonly index: number;
  readonly kind: string;
  readonly name?: string;
  readonly getType?: () => unknown;
  /** A custom parameter decorator may declare an argument. */
  readonly options?: { readonly arg?: { readonly name: string; readonly getType: () => unknown } };
}

export interface Resolved extends Definition {
  readonly schemaName: string;
  readonly params?: readonly Parameter[];
  middlewares?: readonly Middleware[];
}

export interface FieldDefinition extends Resolved {
  readonly name: string;
  readonly getType: () => unknown;
  simple?: boolean;
}

export interface TypeDefinition extends Definition {
  readonly fields: readonly FieldDefinition[];
  readonly interfaceClasses?: readonly AnyClass[];
}

export interface RootHandler extends Resolved {
  readonly methodName: string;
  readonly getReturnType: () => unknown;
}

type Opening = (data: { info: GraphQLResolveInfo }) => unknown;

export interface SubscriptionHandler extends RootHandler {
  readonly subscribe?: Opening | undefined;
  readonly topics?: string | string[] | Opening;
}

export interface FieldHandler extends Resolved {
  readonly methodName: string;
  readonly kind: "internal" | "external";
  readonly getObjectType: () => AnyClass;
}

export interface Storage {
  readonly queries: readonly RootHandler[];
  readonly mutations: readonly RootHandler[];
  subscriptions: readonly SubscriptionHandler[];
  readonly fieldResolvers: readonly FieldHandler[];
  readonly objectTypes: readonly TypeDefinition[];
  readonly interfaceTypes: readonly TypeDefinition[];
  readonly inputTypes: readonly TypeDefinition[];
  readonly argumentTypes: readonly TypeDefinition[];
  readonly unions: readonly { readonly symbol: symbol; readonly getClassTypes: () => AnyClass[] }[];
  readonly fields: readonly FieldDefinition[];
  readonly params: readonly Parameter[];
  classExtensions: readonly Definition[];
  fieldExtensions: readonly Definition[];
}

export function outputTypesOf({ objectTypes, interfaceTypes }: Storage): TypeDefinition[] {
  return [...objectTypes, ...interfaceTypes];
}

/** Each query, mutation and subscription of the given resolver classes, with the name of its type. */
export function rootHandlersOf(storage: Storage, resolvers: readonly AnyClass[]): [string, RootHandler][] {
  const byType = { Query: storage.queries, Mutation: storage.mutations, Subscription: storage.subscriptions };
  return Object.entries(byType).flatMap(([typeName, handlers]) =>
    handlers.filter(({ target }) => resolvers.includes(target)).map((each): [string, RootHandler] => [typeName, each]),
  );
}
