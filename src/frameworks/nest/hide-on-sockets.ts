import type { GraphQLSchema } from "graphql";
import { viewsOf } from "../../access/views.js";
import type { ServerOptions } from "../../servers/options.js";
import type { DriverOptions } from "./build-schema.js";

/** What the Apollo drivers are started with. */
interface SocketOptions extends DriverOptions {
  readonly schema?: GraphQLSchema;
  readonly context?: unknown;
  readonly installSubscriptionHandlers?: boolean;
  readonly subscriptions?: Readonly<Record<string, boolean | { readonly context?: unknown } | undefined>>;
}

/** The Apollo drivers open a socket that answers any operation, and that the plugin never sees. It must hide as much. */
export function hideOnSockets(options: SocketOptions): SocketOptions {
  const { schema, subscriptions, installSubscriptionHandlers, permissions } = options;
  if (schema === undefined || (permissions as ServerOptions | undefined)?.hideForbidden !== true) return options;
  if (subscriptions === undefined ? installSubscriptionHandlers : subscriptions["subscriptions-transport-ws"]) {
    throw new TypeError(`GraphQLModule: with "hideForbidden", use subscriptions: { "graphql-ws": true } and no other.`);
  }
  const given = subscriptions?.["graphql-ws"];
  if (!given) return options;

  const config = given === true ? {} : given;
  const context = config.context ?? options.context;
  // graphql-ws asks for the schema before it builds the context.
  const viewFor = async (...operation: unknown[]): Promise<GraphQLSchema> => {
    const value = await (typeof context === "function"
      ? (context as (...args: unknown[]) => unknown)(...operation)
      : context);
    return viewsOf(schema).of(value);
  };
  const hiding = { schema: viewFor, ...config };
  return { ...options, subscriptions: { ...subscriptions, "graphql-ws": hiding } };
}
