import type { GraphQLSchema, OperationDefinitionNode } from "graphql";
import { requestStateOf, setRequestState, type RequestState } from "../enforce/request-state.js";
import { privateField } from "../util/private-field.js";
import type { CacheMode } from "./options.js";

export type Variables = RequestState["variables"];

const MAX_DEPTH = 16;
const NO_VARIABLES: Variables = Object.freeze({});

/** By the object that a server hands to every hook of one operation, where the context will not do. */
export const trackedRequests = privateField<ServerRequest>();

/** One operation that a server has taken on: what its guards need to know, and what they found out. */
export class ServerRequest implements RequestState {
  context: unknown;
  operation: OperationDefinitionNode | undefined;
  variables = NO_VARIABLES;
  callers: RequestState["callers"];
  /** Under `hideForbidden`, once it is chosen: the caller's view. */
  view: GraphQLSchema | undefined;
  /** How far the response may be cached. Undefined while it is the same for every caller. */
  restriction: CacheMode | undefined;
  /** The operation whose resolver started this one, and may put this answer in its own. */
  #outer: RequestState | undefined;
  #depth = 0;

  constructor(private readonly cacheMode: CacheMode = "never") {}

  /** Lets the guards that are given this context, or a spread copy of it, find this request. */
  attachTo(context: unknown): void {
    if (context === this.context) return;
    this.context = context;
    if (!Object.isExtensible(context)) {
      // Nothing can tell us of a guard, so assume one.
      this.markPrivate();
      return;
    }
    const earlier = requestStateOf(context);
    if (earlier !== undefined && earlier !== this && this.#outer === undefined) this.#nestIn(earlier);
    setRequestState(context as object, this);
  }

  markPrivate(cache?: "never"): void {
    const restriction = cache ?? this.restriction ?? this.cacheMode;
    if (restriction === this.restriction) return;
    this.restriction = restriction;
    this.restrictionDidChange?.(restriction);
    this.#outer?.markPrivate(cache);
  }

  protected restrictionDidChange?(restriction: CacheMode): void;

  #nestIn(outer: RequestState): void {
    const depth = outer instanceof ServerRequest ? outer.#depth + 1 : 1;
    // A context that is used again and again must not keep a chain of every request that it has served.
    if (depth > MAX_DEPTH) {
      outer.markPrivate("never");
      return;
    }
    this.#outer = outer;
    this.#depth = depth;
  }
}
