// Servers and plugins assign resolvers to the fields of a finished schema: Mercurius its loaders, a cache its wrappers.
// So a guarded field has accessors, which put whatever is assigned behind the guard.

import type { GraphQLSchema } from "graphql";
import type { Resolvers } from "../../enforce/installed-guards.js";
import type { Field } from "../../rules/declarations.js";
import { metadataExtension } from "../../rules/metadata.js";
import type { FieldRules } from "../../rules/model.js";
import { isRootType } from "../../util/reachable-types.js";
import { isTracer, type Tracing } from "./tracers.js";

// Registered, so that the ES and CommonJS copies of this package can each guard a field that the other has.
const STATE = Symbol.for("graphql-granular-permissions.accessors");

type Key = keyof Resolvers;

/** Installs new guards around what a tool has assigned. */
type Reinstall = (key: Key, assigned: Resolvers[Key]) => void;

interface State extends Tracing {
  resolve: Resolvers["resolve"];
  subscribe: Resolvers["subscribe"];
  reinstall: Reinstall;
  readonly schema: GraphQLSchema;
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
    const state = this[STATE];
    if (assigned === state[key]) return;
    if (key === "resolve" && isTracer(assigned, state.schema, state)) {
      state.resolve = assigned;
    } else {
      state.reinstall(key, assigned);
      keepMarks(assigned, state[key]);
    }
  };
}

// A plugin marks its wrapper so as to wrap only once. Without the mark it would add a layer on every request.
function keepMarks(assigned: Resolvers[Key], guard: Resolvers[Key]): void {
  if (typeof assigned !== "function" || guard === undefined) return;
  for (const key of Reflect.ownKeys(assigned)) {
    if (!(key in guard) && key !== "prototype") Reflect.set(guard, key, Reflect.get(assigned, key));
  }
}

/** Gives a field these resolvers. From then on, an assignment calls `reinstall` and changes nothing by itself. */
export function holdResolvers(
  { schema, hasApolloWrapped }: Pick<State, "schema" | "hasApolloWrapped">,
  rules: FieldRules,
  { resolve, subscribe }: Resolvers,
  reinstall: Reinstall,
): void {
  const { type, field } = rules;
  if (isHeld(field)) {
    Object.assign(field[STATE], { resolve, subscribe, reinstall });
    return;
  }
  const state: State = { resolve, subscribe, reinstall, schema, hasApolloWrapped };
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

export function isHeld(element: object): element is HeldField {
  return STATE in element;
}

const USUAL_KEYS = [
  "name",
  "description",
  "type",
  "args",
  "resolve",
  "subscribe",
  "deprecationReason",
  "extensions",
  "astNode",
];

function withoutResolvers(field: Field): Field {
  const { name, description, type, args, deprecationReason, extensions, astNode } = field;
  // Naming the usual properties makes this four times as quick.
  const copy = { name, description, type, args, deprecationReason, extensions, astNode };
  for (const key of Object.getOwnPropertyNames(field)) {
    if (!USUAL_KEYS.includes(key)) Reflect.set(copy, key, Reflect.get(field, key));
  }
  for (const key of Object.getOwnPropertySymbols(field)) Reflect.set(copy, key, Reflect.get(field, key));
  const prototype = Object.getPrototypeOf(field) as object | null;
  return prototype === Object.prototype ? copy : (Object.setPrototypeOf(copy, prototype) as Field);
}

function takeOver(field: Field, { resolve, subscribe, extensions, ...rest }: Field): void {
  Object.assign(field, rest, { extensions: { ...field.extensions, ...extensions, ...metadataExtension(field) } });
  // Each assignment makes both guards anew, so what has changed is settled first.
  const changed = Object.entries({ resolve, subscribe }).filter(([key, value]) => field[key as Key] !== value);
  Object.assign(field, Object.fromEntries(changed));
}
