import type { BaseContext, GraphQLRequestContext } from "@apollo/server";
import { isCacheHeader, restrictHeaders } from "../cache-headers.js";
import type { CacheMode } from "../options.js";
import { limitsOf, ResponseLimits } from "../response-limits.js";
import type { ServerRequest } from "../server-request.js";

type RequestContext = GraphQLRequestContext<BaseContext>;
type Policy = RequestContext["overallCachePolicy"];
type Head = RequestContext["response"]["http"];

// What a policy does once it is restricted, since a resolver or a plugin may yet try to loosen it.
const RESTRICTED: Record<CacheMode, Pick<Policy, "replace" | "policyIfCacheable"> & ThisType<Policy>> = {
  never: {
    replace: () => undefined,
    policyIfCacheable() {
      this.restrict({ maxAge: 0, scope: "PRIVATE" });
      return null;
    },
  },
  private: {
    replace({ maxAge }) {
      this.maxAge = maxAge ?? this.maxAge;
      this.scope = "PRIVATE";
    },
    policyIfCacheable() {
      this.scope = "PRIVATE";
      return this.maxAge === undefined || this.maxAge === 0 ? null : { maxAge: this.maxAge, scope: "PRIVATE" };
    },
  },
};

/** Keeps a response that depends on its caller out of Apollo's response cache, or in that caller's own part of it. */
export function restrictCachePolicy(policy: Policy, mode: CacheMode): void {
  Object.assign(policy, RESTRICTED[mode]).policyIfCacheable();
}

/** Keeps an HTTP response out of shared caches if this operation, or another of its batch, depends on its caller. */
export function restrictCacheHeaders(apollo: RequestContext, request: ServerRequest): void {
  const { http, body } = apollo.response;
  // The headers leave before the deferred fields have met their guards.
  if (body?.kind === "incremental") request.markPrivate();
  // Early releases of Apollo Server 4 do not say. In a batch, any operation may be the last to write to the head.
  const limits = (apollo.requestIsBatched as boolean | undefined) === false ? new ResponseLimits() : limitsOf(http);
  limits.restrict(request.restriction);
  limits.maxAge = request.restriction === "never" ? 0 : Math.min(limits.maxAge, maxAgeOf(apollo));
  if (limits.restriction !== undefined) setFinalHeaders(http, limits.maxAge);
}

function maxAgeOf({ response: { body, http }, overallCachePolicy }: RequestContext): number {
  const maxAge = overallCachePolicy.policyIfCacheable()?.maxAge ?? 0;
  const isWhole = body?.kind === "single" && body.singleResult.errors === undefined;
  return isWhole && http.headers.get("cache-control")?.includes("no-store") !== true ? maxAge : 0;
}

// Plugins that are listed later, or take longer, write to the headers after this one.
function setFinalHeaders({ headers }: Head, maxAge: number): void {
  const base = Object.getPrototypeOf(headers) as Map<string, string>;
  restrictHeaders(
    { keys: () => headers.keys(), set: base.set.bind(headers), delete: base.delete.bind(headers) },
    maxAge,
  );
  headers.set = setUnlessForCaches;
  headers.delete = deleteUnlessForCaches;
}

function setUnlessForCaches(this: Head["headers"], name: string, value: string): Head["headers"] {
  const isAllowed = value === "no-store" || !isCacheHeader(name.toLowerCase());
  if (isAllowed) (Object.getPrototypeOf(this) as Map<string, string>).set.call(this, name, value);
  return this;
}

function deleteUnlessForCaches(this: Head["headers"], name: string): boolean {
  return (
    !isCacheHeader(name.toLowerCase()) && (Object.getPrototypeOf(this) as Map<string, string>).delete.call(this, name)
  );
}
