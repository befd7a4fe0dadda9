import type { BaseContext, GraphQLRequestContext } from "@apollo/server";
import { privateField } from "../../util/private-field.js";
import { isCacheHeader, restrictHeaders } from "../cache-headers.js";
import type { CacheMode } from "../options.js";
import type { ServerRequest } from "../server-request.js";

type RequestContext = GraphQLRequestContext<BaseContext>;
type Policy = RequestContext["overallCachePolicy"];
type Head = RequestContext["response"]["http"];

// The operations of a batch share one head, and any of them may be the last to write to it.
const batches = privateField<{ readonly maxAge: number; readonly isPrivate: boolean }>();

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
  let isPrivate = request.restriction !== undefined;

  let maxAge = request.restriction === "never" ? 0 : maxAgeOf(apollo);
  // Early releases of Apollo Server 4 do not say.
  if ((apollo.requestIsBatched as boolean | undefined) !== false) {
    const earlier = batches.get(http);
    maxAge = Math.min(maxAge, earlier?.maxAge ?? Infinity);
    isPrivate ||= earlier?.isPrivate === true;
    batches.set(http, { maxAge, isPrivate });
  }
  if (isPrivate) setFinalHeaders(http, maxAge);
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
