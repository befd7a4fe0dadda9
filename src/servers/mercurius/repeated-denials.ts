// Past `maxDenialErrors`, a denied non-null field still needs an error to null its parent. graphql only lists the shared
// one again, but Mercurius's formatter and graphql-jit pay for each repeat.

import { GraphQLError, type GraphQLResolveInfo } from "graphql";
import type { Repeater } from "../../enforce/request-state.js";
import { runsOf } from "./runs.js";

// graphql drops an error that comes below a null, so some repeats are left as they are, to be sure of one.
const PLAIN_REPEATS = 100;
// graphql-jit keeps new errors for each, so this is some megabytes.
const MAX_COMPILED_REPEATS = 10_000;

const TOO_MANY = "Too many non-null values were denied, so the operation was stopped.";

/** Keeps the repeats of one operation cheap. */
export function repeaterOf(shared: GraphQLError, context: unknown, info: GraphQLResolveInfo): Repeater {
  const runs = runsOf(info.operation);
  // Calls that share an operation and a context cannot be told apart, so they are stopped together.
  const own = [...runs.unanswered].filter((run) => run.context === context);
  const emptyGroup = asEmptyGroup(shared);
  let count = 0;
  return () => {
    if (++count <= PLAIN_REPEATS) return shared;
    if (count <= MAX_COMPILED_REPEATS) return emptyGroup;
    runs.hadTooManyRepeats = true;
    if (own.length === 0 || !isCompiled(info)) return emptyGroup;
    if (count === MAX_COMPILED_REPEATS + 1) {
      for (const run of own) run.stop?.(new GraphQLError(TOO_MANY, { extensions: shared.extensions }));
    }
    // Compiled code cannot be interrupted. An answer that never comes costs it no error, and is collected with it.
    return new Promise(() => undefined);
  };
}

// graphql's own executor names the parent's type in the path of every field.
function isCompiled({ path }: GraphQLResolveInfo): boolean {
  return path.typename === undefined;
}

// The formatter runs before any hook, in time that grows with the square of the errors that it lists. It lists an error
// whose `originalError` has `errors` as those, so one that has none adds nothing. Under graphql-jit, that is this error.
function asEmptyGroup(shared: GraphQLError): GraphQLError {
  const { message, nodes, path, extensions } = shared;
  const originalError = Object.assign(new Error(message), { errors: [] });
  const group = new GraphQLError(message, { nodes, path, extensions, originalError });
  // An application's own formatter may format every repeat.
  const formatted = shared.toJSON();
  return Object.defineProperties(group, { errors: { value: [] }, toJSON: { value: () => formatted } });
}
