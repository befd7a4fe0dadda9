import type { GraphQLError, GraphQLResolveInfo, GraphQLSchema, OperationDefinitionNode } from "graphql";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Caller } from "../decide/caller.js";
import { DenialReason } from "../decide/denial.js";
import { SHARED_VERSION } from "../util/shared-version.js";

const REQUEST_STATE = Symbol.for("graphql-granular-permissions.request");

/** What a server plugin and the guards of one request tell each other, through its context. */
export interface RequestState {
  /** Of the copy of this package that put it on a context. */
  version?: number;
  readonly context: unknown;
  readonly operation: OperationDefinitionNode | undefined;
  /** As the client sent them, before defaults were filled in. */
  readonly variables: Readonly<Record<string, unknown>>;
  /** By `authorities` function: what the plugin read before the operation ran. */
  callers?: Map<unknown, MaybePromise<Caller | DenialReason>>;
  /** Under `hideForbidden`: the caller's view. No error may name what it hides. */
  readonly view?: GraphQLSchema | undefined;
  /** Says that the response depends on who asked. With `"never"`, it may not be kept even for that caller. */
  markPrivate(cache?: "never"): void;
  /** For a server to which repeats of an operation's shared error, past `maxDenialErrors`, are costly. */
  repeaterOf?(shared: GraphQLError, context: unknown, info: GraphQLResolveInfo): Repeater | undefined;
  /** For the test helpers: stands in for every `authorities` function, also in a subschema's part of the operation. */
  readonly caller?: Caller;
  /** Hears of every denial, for the test helpers. */
  readonly onDenied?: (path: readonly (string | number)[], code: string, hasError: boolean) => void;
}

/** Gives what stands for one more use of the shared error. */
export type Repeater = () => MaybePromise<GraphQLError>;

type Carrier = { [REQUEST_STATE]?: RequestState } | null | undefined;

export function requestStateOf(context: unknown): RequestState | undefined {
  const state = (context as Carrier)?.[REQUEST_STATE];
  return state?.version === SHARED_VERSION ? state : undefined;
}

/** Whether the plugin is from a version of this package that the guards could not keep out of a shared cache. */
export function hasStateOfOtherVersion(context: unknown): boolean {
  return (context as Carrier)?.[REQUEST_STATE] !== requestStateOf(context);
}

export function setRequestState(context: object, state: RequestState): void {
  state.version = SHARED_VERSION;
  (context as NonNullable<Carrier>)[REQUEST_STATE] = state;
}
