import type { BaseContext, GraphQLRequestContext } from "@apollo/server";
import type { CacheMode } from "../options.js";
import { ServerRequest, trackedRequests } from "../server-request.js";
import { restrictCachePolicy } from "./restrict-caching.js";

export type RequestContext = GraphQLRequestContext<BaseContext>;

/** A request that keeps Apollo's cache policy restricted, and follows a `contextValue` that a plugin replaces. */
export class ApolloRequest extends ServerRequest {
  /** The request's `operationName`, once an accessor stands in its place. */
  operationName: unknown;
  #isApplied = false;
  /** The cache policy's own function, from just before execution until its start has been seen. */
  #suspended: RequestContext["overallCachePolicy"]["policyIfCacheable"] | undefined;

  constructor(
    private readonly apollo: RequestContext,
    cache: CacheMode | undefined,
  ) {
    super(cache);
    this.attachTo(apollo.contextValue);
  }

  readOperation(): void {
    const { contextValue, operation, request } = this.apollo;
    this.attachTo(contextValue);
    this.operation = operation;
    this.variables = request.variables ?? this.variables;
  }

  /** Nothing may be cached from now until the start of execution is seen, since only that shows the guards' context. */
  followExecution(): void {
    const policy = this.apollo.overallCachePolicy;
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is put back on the same object
    this.#suspended = policy.policyIfCacheable;
    policy.policyIfCacheable = notCacheable;
    this.operationName = this.apollo.request.operationName;
    trackedRequests.set(this.apollo.request, this);
    Object.defineProperty(this.apollo.request, "operationName", WATCHED_NAME);
  }

  executionDidStart(): void {
    const policy = this.apollo.overallCachePolicy;
    if (this.#suspended && policy.policyIfCacheable === notCacheable) policy.policyIfCacheable = this.#suspended;
    this.#suspended = undefined;
    this.readOperation();
  }

  executionDidEnd(): void {
    if (this.#suspended !== undefined) this.markPrivate("never");
  }

  /** Shows any restriction in the cache policy from now on. Apollo ignores the schema's hints if it starts with one. */
  applyRestriction(): void {
    this.#isApplied = true;
    if (this.restriction !== undefined) restrictCachePolicy(this.apollo.overallCachePolicy, this.restriction);
  }

  protected override restrictionDidChange(restriction: CacheMode): void {
    if (this.#isApplied || restriction === "never") this.applyRestriction();
  }
}

function notCacheable(): null {
  return null;
}

// A plugin may replace the context until the very moment of execution, for which there is no hook. But Apollo reads
// the operation's name in that moment. Watching `contextValue` itself would slow down every copy that Apollo makes.
const WATCHED_NAME: PropertyDescriptor = {
  enumerable: true,
  configurable: true,
  get(this: object) {
    const request = trackedRequests.get(this) as ApolloRequest | undefined;
    request?.executionDidStart();
    return request?.operationName;
  },
  set(this: object, name: unknown) {
    const request = trackedRequests.get(this) as ApolloRequest | undefined;
    if (request !== undefined) request.operationName = name;
  },
};
