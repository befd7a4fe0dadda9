import type { ServerResponse } from "node:http";
import type { ExecutionResult } from "graphql";
import type { Plugin } from "graphql-yoga";
import { maxAgeIn, removeVendorHeaders, restrictHeaders } from "../cache-headers.js";
import { limitsOf, restrictionOf } from "../response-limits.js";
import { dependsOnCaller, isStream, refusalOfStoredAnswer } from "./results.js";

/**
 * The hooks that set the headers of a response that depends on its caller, after every other plugin has. An
 * operation's limits are found by its context, and those of its whole batch by the HTTP request.
 */
export function restrictResponses(): Plugin {
  return {
    onExecutionResult(payload) {
      const { request, context, result } = payload;
      // The headers of a stream leave before its later parts have met their guards.
      if (isStream(result)) {
        limitsOf(request).restrict("never");
        return;
      }
      const restriction = restrictionOf(context);
      if (restriction !== undefined) {
        limitsOf(request).restrict((result as ExecutionResult | undefined)?.errors ? "never" : restriction);
      } else if (dependsOnCaller(result)) {
        // No guard ran for this request, so a plugin has put another's result in place of its own.
        limitsOf(request).restrict("never");
        payload.setResult(refusalOfStoredAnswer());
      }
    },
    onResponse({ request, response: { headers }, serverContext }) {
      const restriction = restrictionOf(request);
      if (restriction === undefined) return;
      restrictHeaders(headers, restriction === "private" ? maxAgeIn(headers.get("cache-control")) : 0);
      const { res } = serverContext as { res?: Partial<ServerResponse> };
      if (res?.getHeaderNames === undefined || res.headersSent === true) return;
      removeVendorHeaders({ keys: () => res.getHeaderNames?.() ?? [], delete: (name) => res.removeHeader?.(name) });
    },
  };
}
