// Past `maxDenialErrors`, a denied non-null field still needs an error to null its parent. graphql only lists the shared
// one again, but Mercurius's formatter and graphql-jit pay for each repeat.

import { GraphQLError, type GraphQLResolveInfo } from "graphql";
import type { MaybePromise } from "../../util/maybe-promise.js";
import { perDocument } from "../per-document.js";

// graphql drops an error that comes below a null, so some repeats are left as they are, to be sure of one.
const PLAIN_REPEATS = 100;
// graphql-jit keeps new errors for each, so this is some megabytes.
const MAX_COMPILED_REPEATS = 10_000;

const TOO_MANY = "Too many non-null values were denied, so the operation was stopped.";

/** What the earlier runs of a document have shown. One that had too many repeats is not compiled again. */
export const historyOf = perDocument(() => ({ hadTooManyRepeats: false }));

/** What a request offers to deal with its repeats. */
interface Run {
  readonly history: ReturnType<typeof historyOf> | undefined;
  readonly stop: ((error: GraphQLError) => void) | undefined;
}

/** Keeps the repeats of one request cheap. */
export class RepeatedDenials {
  #count = 0;
  #emptyGroup: GraphQLError | undefined;
  #tooMany: GraphQLError | undefined;

  constructor(private readonly run: Run) {}

  errorFor(shared: GraphQLError, info: GraphQLResolveInfo): MaybePromise<GraphQLError> {
    if (++this.#count <= PLAIN_REPEATS) return shared;
    const { history, stop } = this.run;
    if (this.#count > MAX_COMPILED_REPEATS) {
      if (history !== undefined) history.hadTooManyRepeats = true;
      if (stop !== undefined && isCompiled(info)) {
        stop((this.#tooMany ??= new GraphQLError(TOO_MANY, { extensions: shared.extensions })));
        // Compiled code cannot be interrupted. An answer that never comes costs it no error, and is collected with it.
        return new Promise(() => undefined);
      }
    }
    return (this.#emptyGroup ??= asEmptyGroup(shared));
  }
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
