import type { FastifyInstance } from "fastify";
import type { DocumentNode, GraphQLSchema } from "graphql";
import type { Variables } from "../server-request.js";
import type { Context } from "./mercurius-request.js";

type Hook = (schema: GraphQLSchema, document: DocumentNode, context: Context, variables?: Variables) => unknown;
type HookName = "preExecution" | "preSubscriptionExecution";

/** Adds a hook that runs after all of the application's, also those that are added later. */
export function addLastHook(graphql: FastifyInstance["graphql"], name: HookName, hook: Hook): void {
  const moving: Hook = (schema, document, context, variables) => {
    // Mercurius runs through the context's own list of hooks, so one that is appended still runs.
    const hooks = context[name] ?? [];
    const index = Array.isArray(hooks) ? hooks.indexOf(moving) : -1;
    // If that list is not where it is expected, the hook runs in its turn.
    if (index === -1 || index === hooks.length - 1) return hook(schema, document, context, variables);
    // A socket's subscriptions share one list, so the hook must not stay in it twice.
    hooks[index] = () => undefined;
    return void hooks.push(hook);
  };
  graphql.addHook(name as "preExecution", moving as never);
}
