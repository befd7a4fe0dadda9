import { GraphQLError } from "graphql";
import type { FieldNode, Source, SourceLocation } from "graphql";
import type { Denial } from "../../decide/denial.js";

// A query can repeat a field thousands of times, and every row's error would list them all.
const MAX_LOCATIONS = 10;

// Registered, so that the ES and CommonJS copies of this package know each other's denials.
const IS_DENIAL_ERROR = Symbol.for("graphql-granular-permissions.denialError");

/**
 * A `GraphQLError` that skips that class's constructor. Capturing a stack and scanning the query for line numbers are
 * nearly all of a denial's cost, and a denial is no bug to trace. Its `path` keeps graphql from wrapping it in another.
 */
class DenialError {
  readonly message: string;
  readonly path: Denial["path"] | undefined;
  readonly locations: readonly SourceLocation[] | undefined;
  readonly extensions: object;
  readonly #nodes: readonly FieldNode[];

  constructor(message: string, extensions: object, path: Denial["path"], { nodes, locations }: Blame) {
    this.message = message;
    // Without a path, as when it was made outside a resolver, graphql gives it that of the field that throws it.
    this.path = path.length > 0 ? path : undefined;
    this.locations = locations;
    this.extensions = extensions;
    this.#nodes = nodes;
  }

  static {
    const lazy = (key: string, compute: (error: DenialError) => unknown): PropertyDescriptor => ({
      get(this: object) {
        return #nodes in this ? compute(this) : undefined;
      },
      set(this: object, value: unknown) {
        Object.defineProperty(this, key, { value, writable: true, configurable: true });
      },
    });
    Object.setPrototypeOf(this.prototype, GraphQLError.prototype);
    Object.defineProperties(this.prototype, {
      // Code that copies an error through its constructor gets a working one.
      constructor: { value: GraphQLError, writable: true },
      [IS_DENIAL_ERROR]: { value: true },
      name: { value: "GraphQLError", writable: true },
      stack: lazy("stack", ({ message }) => `GraphQLError: ${message}`),
      nodes: lazy("nodes", (error) => (error.#nodes.length > 0 ? error.#nodes : undefined)),
      source: lazy("source", (error): Source | undefined => error.#nodes[0]?.loc?.source),
      positions: lazy("positions", (error) => error.locations && error.#nodes.flatMap(({ loc }) => loc?.start ?? [])),
    });
  }
}

/** Whether an error is a denial, also where a gateway has wrapped it on its way from a subschema. */
export function isDenialError(error: unknown): boolean {
  return error instanceof GraphQLError && (IS_DENIAL_ERROR in error || isDenialError(error.originalError));
}

export function createDenialError(...parts: ConstructorParameters<typeof DenialError>): GraphQLError {
  return new DenialError(...parts) as unknown as GraphQLError;
}

/** Gives a user's error its place as graphql would, without scanning the query once for every denial. */
export function locateCustomError(error: Error, path: Denial["path"], blame: Blame): GraphQLError {
  const { extensions } = error as { extensions?: unknown };
  const located = createDenialError(error.message, { ...(extensions as object | undefined) }, path, blame);
  return Object.defineProperty(located, "originalError", { value: error, writable: true, configurable: true });
}

/** Where a field stands in the document. The errors of a list's rows share one. */
export interface Blame {
  readonly nodes: readonly FieldNode[];
  readonly locations: readonly SourceLocation[] | undefined;
}

export function blameOn(fieldNodes: readonly FieldNode[]): Blame {
  const nodes = fieldNodes.slice(0, MAX_LOCATIONS);
  // The gql tag strips the tokens from the locations it keeps.
  const tokens = nodes.flatMap(({ loc }) => (loc?.startToken as SourceLocation | undefined) ?? []);
  return { nodes, locations: tokens.length > 0 ? tokens.map(({ line, column }) => ({ line, column })) : undefined };
}
