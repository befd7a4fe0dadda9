import type { FastifyInstance } from "fastify";
import type { GraphQLSchema } from "graphql";
import type { ProtectOptions } from "../../protect/options.js";
import { permissionsPlugin } from "../../servers/apollo/permissions-plugin.js";
import { mercuriusPermissions } from "../../servers/mercurius/mercurius-permissions.js";
import type { ServerOptions } from "../../servers/options.js";
import type { Driver } from "./build-schema.js";

/** The server's plugin, for a driver whose server is not known until it has started. */
export interface ServerPlugin {
  /** To add to the driver's `plugins`. Apollo calls its hooks, and Mercurius's driver registers its `plugin`. */
  readonly entry: object;
  /** After the start: throws if the plugin is needed, and no server has taken it. */
  checkTaken(driver: Driver, driverName: string): void;
}

/** @param finish Is given the schema as Mercurius and its plugins leave it, before it is protected again. */
export function serverPlugin(
  protectOptions: ProtectOptions,
  serverOptions: ServerOptions,
  finish: (schema: GraphQLSchema) => void,
): ServerPlugin {
  const forApollo = permissionsPlugin(serverOptions);
  let isTaken = false;
  return {
    entry: {
      ...forApollo,
      serverWillStart(...args: Parameters<NonNullable<typeof forApollo.serverWillStart>>) {
        isTaken = true;
        return forApollo.serverWillStart?.(...args);
      },
      plugin: Object.assign((...[app, options]: Parameters<typeof mercuriusPermissions>) => {
        isTaken = true;
        app.addHook("onReady", (done) => {
          finish(app.graphql.schema);
          done();
        });
        return mercuriusPermissions(app, options);
      }, mercuriusPermissions),
      // It protects the schema again, with what other plugins have added, so the patterns must reach it too.
      options: { ...protectOptions, ...serverOptions },
    },
    checkTaken(driver, driverName) {
      if (isTaken) return;
      if (servesWithApollo(driver) || fastifyOf(driver) !== undefined) {
        throw new Error(`${driverName} must pass its "plugins" on. One of them keeps guarded data out of caches.`);
      }
      const [option] = Object.keys(serverOptions);
      if (option === undefined) return;
      throw new TypeError(
        `GraphQLModule: "permissions.${option}" is for a server's plugin, and there is none for ${driverName}. ` +
          `Remove it, and add your server's plugin yourself.`,
      );
    },
  };
}

export function servesWithApollo({ instance }: Driver): boolean {
  return typeof (instance as { executeOperation?: unknown } | undefined)?.executeOperation === "function";
}

/** The Fastify instance of a driver that has started Mercurius. */
export function fastifyOf({ instance }: Driver): FastifyInstance | undefined {
  const app = instance as Partial<FastifyInstance> | undefined;
  return app?.hasDecorator?.("graphql") === true ? (app as FastifyInstance) : undefined;
}
