import type { OperationDefinitionNode } from "graphql";
import type { Caller } from "./caller.js";
import type { MaybePromise } from "./maybe-promise.js";
import type { Refusal } from "./refusal.js";

const LINK = Symbol.for("graphql-granular-permissions.request");

/** What a server plugin and the guards of one request tell each other, through its context. */
export interface RequestLink {
  readonly context: unknown;
  readonly operation: OperationDefinitionNode | undefined;
  /** As the client sent them, before defaults were filled in. */
  readonly variables: Readonly<Record<string, unknown>>;
  /** By `authorities` function: what the plugin read before the operation ran. */
  readonly callers: Map<unknown, MaybePromise<Caller | Refusal>>;
  /** Says that the response depends on who asked. */
  markPersonal(): void;
  /** Hears of every denial, for the test helpers. */
  readonly onDenied?: (path: readonly (string | number)[], code: string) => void;
}

export function linkOf(context: unknown): RequestLink | undefined {
  return (context as { [LINK]?: RequestLink } | null | undefined)?.[LINK];
}

export function putLink(context: object, link: RequestLink): void {
  (context as { [LINK]?: RequestLink })[LINK] = link;
}
