import type { BaseContext, GraphQLRequestContext } from "@apollo/server";

export type CacheMode = "never" | "private";

// CDNs obey these ahead of Cache-Control.
const CDN_HEADER = /^(surrogate-control|edge-control|x-accel-expires|(.+-)?cdn-cache-control)$/;

/** Keeps a response that depends on its caller out of Apollo's response cache, or in that caller's own part of it. */
export function restrictCachePolicy(request: GraphQLRequestContext<BaseContext>, mode: CacheMode): void {
  // The overall policy, since a resolver can overwrite the hint of its own field.
  request.overallCachePolicy.restrict(mode === "private" ? { scope: "PRIVATE" } : { maxAge: 0, scope: "PRIVATE" });
}

/** Keeps that response out of shared HTTP caches, also where a resolver has set headers of its own. */
export function restrictCacheHeaders({ response, overallCachePolicy }: GraphQLRequestContext<BaseContext>): void {
  const { headers } = response.http;
  for (const name of [...headers.keys()]) if (CDN_HEADER.test(name)) headers.delete(name);

  const policy = overallCachePolicy.policyIfCacheable();
  const isWhole = response.body?.kind === "single" && response.body.singleResult.errors === undefined;
  const mayStore = policy !== null && isWhole && headers.get("cache-control")?.includes("no-store") !== true;
  headers.set("cache-control", mayStore ? `max-age=${policy.maxAge}, private` : "no-store");
}
