import type { GraphQLSchema } from "graphql";
import { hideOnSocket, type SocketServerOptions } from "../../servers/hiding/hide-on-socket.js";
import type { ServerOptions } from "../../servers/options.js";
import type { DriverOptions } from "./build-schema.js";

/** What the Apollo drivers are started with. */
interface SocketOptions extends DriverOptions {
  readonly schema?: GraphQLSchema;
  readonly context?: unknown;
  readonly installSubscriptionHandlers?: boolean;
  readonly subscriptions?: Readonly<Record<string, boolean | SocketServerOptions | undefined>>;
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

  const config: SocketServerOptions = given === true ? {} : given;
  const hiding = {
    ...config,
    ...hideOnSocket({ ...config, schema: config.schema ?? schema, context: config.context ?? options.context }),
  };
  return { ...options, subscriptions: { ...subscriptions, "graphql-ws": hiding } };
}
