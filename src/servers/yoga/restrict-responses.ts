import type { ServerResponse } from "node:http";
import type { ExecutionResult } from "graphql";
import type { Plugin } from "graphql-yoga";
import { privateField } from "../../util/private-field.js";
import { maxAgeIn, removeVendorHeaders, restrictHeaders } from "../cache-headers.js";
import type { CacheMode } from "../options.js";
import { dependsOnCaller, isStream, refusalOfStoredAnswer } from "./results.js";

// By an operation's context, and then by the HTTP request, which the operations of a batch share.
const restrictions = privateField<CacheMode>();

export function restrictResponseOf(contextOrRequest: object, restriction: CacheMode): void {
  if (restrictions.get(contextOrRequest) !== "never") restrictions.set(contextOrRequest, restriction);
}

/** The hooks that set the headers of a response that depends on its caller, after every other plugin has. */
export function restrictResponses(): Plugin {
  return {
    onExecutionResult(payload) {
      const { request, context, result } = payload;
      // The headers of a stream leave before its later parts have met their guards.
      if (isStream(result)) {
        restrictResponseOf(request, "never");
        return;
      }
      const restriction = restrictions.get(context);
      if (restriction !== undefined) {
        restrictResponseOf(request, (result as ExecutionResult | undefined)?.errors ? "never" : restriction);
      } else if (dependsOnCaller(result)) {
        // No guard ran for this request, so a plugin has put another's result in place of its own.
        restrictResponseOf(request, "never");
        payload.setResult(refusalOfStoredAnswer());
      }
    },
    onResponse({ request, response: { headers }, serverContext }) {
      const restriction = restrictions.get(request);
      if (restriction === undefined) return;
      restrictHeaders(headers, restriction === "private" ? maxAgeIn(headers.get("cache-control")) : 0);
      const { res } = serverContext as { res?: Partial<ServerResponse> };
      if (res?.getHeaderNames === undefined || res.headersSent === true) return;
      removeVendorHeaders({ keys: () => res.getHeaderNames?.() ?? [], delete: (name) => res.removeHeader?.(name) });
    },
  };
}
