// Servers and plugins assign resolvers to the fields of a finished schema: Mercurius its loaders, a cache its wrappers.
// So a guarded field has accessors, which put whatever is assigned behind the guard.

import type { GraphQLSchema } from "graphql";
import type { Resolvers } from "../enforce/installed-guards.js";
import type { Field } from "../rules/declarations.js";
import { metadataExtension } from "../rules/metadata.js";
import type { FieldRules } from "../rules/model.js";
import { isRootType } from "../util/reachable-types.js";

// Registered, so that the ES and CommonJS copies of this package can each guard a field that the other has.
const STATE = Symbol.for("graphql-granular-permissions.accessors");

type Key = keyof Resolvers;

interface State {
  resolve: Resolvers["resolve"];
  subscribe: Resolvers["subscribe"];
  onAssign: (key: Key, assigned: Resolvers[Key]) => void;
}

type HeldField = Field & { readonly [STATE]: State };

// All fields share these, and so one shape. Accessors of their own would slow each value down by a quarter.
// They are not configurable, so that `delete` and `defineProperty` fail and cannot remove the guard.
const ACCESSORS: Record<Key, PropertyDescriptor & ThisType<HeldField>> = {
  resolve: {
    enumerable: true,
    get() {
      return this[STATE].resolve;
    },
    set: setterOf("resolve"),
  },
  subscribe: {
    enumerable: true,
    get() {
      return this[STATE].subscribe;
    },
    set: setterOf("subscribe"),
  },
};

function setterOf(key: Key): (this: HeldField, assigned: Resolvers[Key]) => void {
  return function (assigned) {
    if (assigned !== this[STATE][key]) this[STATE].onAssign(key, assigned);
  };
}

/** Gives a field these resolvers. From then on, an assignment calls `onAssign` and changes nothing by itself. */
export function holdResolvers(
  schema: GraphQLSchema,
  rules: FieldRules,
  { resolve, subscribe }: Resolvers,
  onAssign: State["onAssign"],
): void {
  const { type, field } = rules;
  const state: State = { resolve, subscribe, onAssign };
  if (STATE in field) {
    Object.assign((field as HeldField)[STATE], state);
    return;
  }
  // A new object, because V8 keeps one slow for good once a property of it has become an accessor.
  const held = withoutResolvers(field);
  Object.defineProperty(held, STATE, { value: state });
  Object.defineProperty(held, "resolve", ACCESSORS.resolve);
  rules.field = Object.defineProperty(held, "subscribe", ACCESSORS.subscribe);

  // Mercurius replaces a subscription's whole field. Below the root that fails, to spare every value an accessor.
  const entry = isRootType(schema, type)
    ? { get: () => held, set: (other: Field) => takeOver(held, other) }
    : { value: held, writable: false };
  Object.defineProperty(type.getFields(), field.name, entry);
}

function withoutResolvers(field: Field): Field {
  const from = field as unknown as Record<PropertyKey, unknown>;
  const copy = Object.create(Object.getPrototypeOf(field) as object) as typeof from;
  for (const key of Reflect.ownKeys(from)) if (key !== "resolve" && key !== "subscribe") copy[key] = from[key];
  return copy as unknown as Field;
}

function takeOver(field: Field, { resolve, subscribe, extensions, ...rest }: Field): void {
  Object.assign(field, rest, { extensions: { ...field.extensions, ...extensions, ...metadataExtension(field) } });
  // Each assignment makes both guards anew, so what has changed is settled first.
  const changed = Object.entries({ resolve, subscribe }).filter(([key, value]) => field[key as Key] !== value);
  Object.assign(field, Object.fromEntries(changed));
}

/**
 * Apollo Server wraps every resolver to tell its plugins of each field. That wrapper always calls the resolver, and
 * stays outside the guard so that traces show denied fields and the time of policies. Should Apollo change so that it is
 * not recognised, it goes behind the guard like any other.
 */
export function isApolloInstrumentation(schema: GraphQLSchema, assigned: unknown): boolean {
  return (
    Object.getOwnPropertySymbols(schema).some(({ description }) => description === "apolloServerPluginsEnabled") &&
    /willResolveField[^]*originalFieldResolve \|\| userFieldResolver/.test(String(assigned))
  );
}
