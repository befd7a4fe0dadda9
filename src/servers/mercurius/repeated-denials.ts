// Past `maxDenialErrors`, a denied non-null field still needs an error to null its parent. graphql only lists the shared
// one again, but Mercurius's formatter and graphql-jit pay for each repeat.

import { getNullableType, GraphQLError, isEnumType, isListType, isSpecifiedScalarType } from "graphql";
import type { GraphQLOutputType, GraphQLResolveInfo } from "graphql";
import { guardsOf } from "../../enforce/installed-guards.js";
import type { Field } from "../../rules/declarations.js";

type Path = GraphQLResolveInfo["path"] | undefined;

// graphql drops an error that comes below a null, so some repeats are left as they are, to be sure of one.
const PLAIN_REPEATS = 100;

/** Keeps the repeats of one request cheap. */
export class RepeatedDenials {
  #count = 0;
  #emptyGroup: GraphQLError | undefined;
  /** The object that the latest repeat nulls. */
  #nulled: Path;

  // The formatter runs before any hook, in time that grows with the square of the errors that it lists. It lists an
  // error that has `errors` as those, so one that has none adds nothing.
  errorFor(shared: GraphQLError): GraphQLError {
    return ++this.#count <= PLAIN_REPEATS ? shared : (this.#emptyGroup ??= asEmptyGroup(shared));
  }

  // graphql-jit makes two errors and a stack trace of a throw, but one error of a returned one. It also goes on with the
  // other fields of an object that it is going to null. Those need no error, and nobody will see their values.
  resultFor(error: GraphQLError, { path, returnType, parentType, fieldName }: GraphQLResolveInfo): unknown {
    if (error !== this.#emptyGroup) return undefined;
    // A second guard would take what is returned for the resolver's result, and tell its policies and hooks.
    if (guardsOf(parentType.getFields()[fieldName] as Field).length !== 1) return undefined;
    // Only graphql-jit gives each field a path of its own. Other executors may spare the object, as under `@defer`.
    const isNulledAlready = path.prev !== this.#nulled && isSamePath(path.prev, this.#nulled);
    this.#nulled = path.prev;
    return (isNulledAlready ? emptyValueOf(returnType) : undefined) ?? error;
  }
}

// Its `originalError` is looked at, which under graphql-jit is the field's error itself.
function asEmptyGroup(shared: GraphQLError): GraphQLError {
  const { message, nodes, path, extensions } = shared;
  const originalError = Object.assign(new Error(message), { errors: [] });
  const group = new GraphQLError(message, { nodes, path, extensions, originalError });
  // An application's own formatter may format every repeat.
  const formatted = shared.toJSON();
  return Object.defineProperties(group, { errors: { value: [] }, toJSON: { value: () => formatted } });
}

function isSamePath(one: Path, other: Path): boolean {
  return one === undefined || other === undefined
    ? one === other
    : one.key === other.key && isSamePath(one.prev, other.prev);
}

/** Undefined for the types that would run the application's code on it. */
function emptyValueOf(returnType: GraphQLOutputType): unknown {
  const type = getNullableType(returnType);
  if (isListType(type)) return [];
  if (isEnumType(type)) return type.getValues()[0]?.value;
  return isSpecifiedScalarType(type) ? 0 : undefined;
}
