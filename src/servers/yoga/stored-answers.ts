// Any plugin may be a cache. So no plugin is allowed to answer with a guarded result that another request made.

import type { ExecutionArgs, ExecutionResult } from "graphql";
import type { Plugin } from "graphql-yoga";
import { andThen } from "../../util/maybe-promise.js";
import { withOneOperation } from "./one-operation.js";
import { dependsOnCaller } from "./results.js";
import { requestOf, type Execute } from "./yoga-request.js";

/** The plugin, changed so that a request goes on as if it had not given such an answer. */
export function ignoringStoredAnswers(plugin: Plugin): Plugin {
  const { onParams, onExecute } = plugin;
  const hooks: Plugin = {};
  if (onParams !== undefined) {
    // Even a caller's own entry is served only at execution, once the operation has been checked.
    hooks.onParams = (payload) =>
      onParams({
        ...payload,
        setResult(result) {
          if (!dependsOnCaller(result)) payload.setResult(result);
        },
      });
  }
  if (onExecute !== undefined) {
    hooks.onExecute = (payload) => {
      const request = requestOf(payload.args);
      const inner: Execute = payload.executeFn;
      return onExecute({
        ...payload,
        setResultAndStopExecution(result) {
          if (!request.isOfAnother(result)) payload.setResultAndStopExecution(result);
        },
        setExecuteFn(given: Execute) {
          const execute = withOneOperation(given);
          payload.setExecuteFn((args: ExecutionArgs) =>
            andThen(execute(args), (result) =>
              request.isOfAnother(result) ? inner(args) : request.mark(result as ExecutionResult),
            ),
          );
        },
      });
    };
  }
  return onParams === undefined && onExecute === undefined ? plugin : withHooks(plugin, hooks);
}

// Not a copy, since a plugin may be an instance of a class.
function withHooks(plugin: Plugin, hooks: Plugin): Plugin {
  return new Proxy(hooks, {
    has: (_, key) => key in plugin,
    get(_, key): unknown {
      if (Object.hasOwn(hooks, key)) return Reflect.get(hooks, key);
      const value: unknown = Reflect.get(plugin, key);
      return typeof value === "function" ? value.bind(plugin) : value;
    },
  });
}
