import { GraphQLError } from "graphql";
import type { FieldNode, Source, SourceLocation } from "graphql";
import type { Denial } from "./options.js";

/**
 * A `GraphQLError` that skips that class's constructor. Capturing a stack and scanning the query for line numbers are
 * nearly all of a denial's cost, and a denial is no bug to trace. Its `path` keeps graphql from wrapping it in another.
 */
class DenialError {
  readonly message: string;
  readonly path: Denial["path"];
  readonly locations: SourceLocation[] | undefined;
  readonly extensions: Record<string, unknown>;
  readonly #nodes: readonly FieldNode[];

  constructor(message: string, { code, permissions, path }: Denial, nodes: readonly FieldNode[]) {
    this.message = message;
    this.path = path;
    this.locations = locationsOf(nodes);
    this.extensions = { code, permissions };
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
      name: { value: "GraphQLError", writable: true },
      stack: lazy("stack", ({ message }) => `GraphQLError: ${message}`),
      nodes: lazy("nodes", (error) => error.#nodes),
      source: lazy("source", (error): Source | undefined => error.#nodes[0]?.loc?.source),
      positions: lazy("positions", (error) => error.locations && error.#nodes.flatMap(({ loc }) => loc?.start ?? [])),
    });
  }
}

export function createDenialError(message: string, denial: Denial, nodes: readonly FieldNode[]): GraphQLError {
  return new DenialError(message, denial, nodes) as unknown as GraphQLError;
}

function locationsOf(nodes: readonly FieldNode[]): SourceLocation[] | undefined {
  const locations = [];
  for (const { loc } of nodes) {
    // The gql tag strips the tokens from the locations it keeps.
    const token = loc?.startToken as SourceLocation | undefined;
    if (token !== undefined) locations.push({ line: token.line, column: token.column });
  }
  return locations.length > 0 ? locations : undefined;
}
