import type { FastifyInstance } from "fastify";
import type { GraphQLSchema } from "graphql";
import type {} from "mercurius";
import type { ProtectOptions } from "../../protect/options.js";
import { protectSchema } from "../../protect/protect-schema.js";
import { PROTECT_OPTIONS } from "../../protect/read-settings.js";
import { messageOf } from "../../util/describe-value.js";
import { PROTECT_SUBGRAPHS, refuseGuards } from "../guarded-fields.js";
import { LISTED_OPTIONS, strictestOf } from "../listings.js";
import { checkServerOptions, type ServerOptions } from "../options.js";
import { reconcilersOf, type Reconciler } from "../reconcile-on-start.js";
import { removeRepeats } from "../repeated-errors.js";
import { checkOperations, checkSubscriptions } from "./check-operations.js";
import { trackRequests } from "./mercurius-request.js";

/** The options of `protectSchema`, and those that every server's plugin takes. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named
export interface MercuriusPermissionsOptions<TContext = any> extends ProtectOptions<TContext>, ServerOptions {}

const NAME = "mercuriusPermissions";

type Served = FastifyInstance["graphql"] & { [LISTED_OPTIONS]?: MercuriusPermissionsOptions[] };

function checkOptions(options: MercuriusPermissionsOptions): void {
  // Fastify reads these two from the options of every plugin.
  checkServerOptions(NAME, options, [...PROTECT_OPTIONS, "prefix", "logLevel"]);
}

async function register(app: FastifyInstance, options: MercuriusPermissionsOptions): Promise<void> {
  checkOptions(options);
  if (!app.hasDecorator("graphql")) {
    throw new Error(`${NAME}: register it after mercurius, on the same Fastify instance.`);
  }
  const graphql: Served = app.graphql;
  if (graphql[LISTED_OPTIONS] === undefined) install(app, (graphql[LISTED_OPTIONS] = [options]));
  else graphql[LISTED_OPTIONS].push(options);
  return Promise.resolve();
}

/** `listings` may grow until Fastify is ready. */
function install(app: FastifyInstance, listings: readonly MercuriusPermissionsOptions[]): void {
  const { graphql } = app;
  let optionsOnceProtected: ServerOptions | undefined;
  let reconcilers: readonly Reconciler[] = [];
  const record = (schema: GraphQLSchema): Promise<unknown> =>
    Promise.all(reconcilers.map((each) => each.record(schema)));

  trackRequests(app, () => optionsOnceProtected);
  graphql.addHook("onSubscriptionResolution", (event) => removeRepeats(event.errors));
  // Only now have the other plugins added their types, resolvers and loaders.
  app.addHook("onReady", async () => {
    listings.forEach(checkOptions);
    const options = strictestOf(listings);
    reconcilers = reconcilersOf(NAME, listings, app.log);
    let served = protect(app, graphql.schema, listings);
    graphql.replaceSchema(served);
    // `replaceSchema`, `extendSchema` and `transformSchema` all assign to this.
    Object.defineProperty(graphql, "schema", {
      configurable: true,
      enumerable: true,
      get: () => served,
      set(schema: GraphQLSchema) {
        if (schema === served) return;
        served = protect(app, schema, listings);
        record(served).catch((error: unknown) => app.log.error(`${NAME}: ${messageOf(error)}`));
      },
    });
    checkOperations(graphql, options, () => served);
    optionsOnceProtected = options;
    await record(served);
  });
  app.addHook("onClose", () => Promise.all(reconcilers.map((each) => each.stop())));
}

function protect(
  app: FastifyInstance,
  plain: GraphQLSchema,
  listings: readonly MercuriusPermissionsOptions[],
): GraphQLSchema {
  let schema = plain;
  for (const options of listings) {
    const protectOptions = Object.entries(options).filter(([key]) => PROTECT_OPTIONS.includes(key));
    schema = protectSchema(schema, Object.fromEntries(protectOptions));
  }
  if (app.hasDecorator("graphqlGateway")) {
    refuseGuards(schema, `A gateway has run a field in its subgraph before a guard sees it. ${PROTECT_SUBGRAPHS}`);
  }
  if (strictestOf(listings).rejectOperations === "all") checkSubscriptions(schema);
  return schema;
}

/**
 * A Fastify plugin that protects the schema which Mercurius serves, reconciles the catalog at start, and keeps guarded
 * data out of caches. Register it after `mercurius`.
 *
 * @throws From `app.ready()`: `TypeError` on a bad option, and `PermissionConfigError` on a mistake in the rules.
 * @example
 * app.register(mercurius, { schema, resolvers, loaders, context });
 * app.register(mercuriusPermissions, { policies, catalog: drizzleCatalog(db) });
 */
export const mercuriusPermissions: (app: FastifyInstance, options: MercuriusPermissionsOptions) => Promise<void> =
  // What fastify-plugin would set: the plugin acts on the instance that registers it.
  Object.assign(register, {
    [Symbol.for("skip-override")]: true,
    [Symbol.for("fastify.display-name")]: NAME,
    [Symbol.for("plugin-meta")]: { name: NAME },
  });
