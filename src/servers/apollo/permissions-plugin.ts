import type { ApolloServerPlugin, GraphQLSchemaContext } from "@apollo/server";
import { ensureGuarded } from "../../protect/ensure-guarded.js";
import { PROTECT_SUBGRAPHS, refuseGuards } from "../guarded-fields.js";
import { LISTED_OPTIONS, strictestOf } from "../listings.js";
import { checkServerOptions, type ServerOptions } from "../options.js";
import { Reconciler } from "../reconcile-on-start.js";
import type { RequestContext } from "./apollo-request.js";
import { createValidViews, HidingListener, type ValidViews } from "./hiding-listener.js";
import { RequestListener } from "./request-listener.js";

/** The options of `permissionsPlugin`, and of Yoga's `usePermissions`. */
export type PermissionsPluginOptions = ServerOptions;

type ListedRequest = RequestContext & { [LISTED_OPTIONS]?: ServerOptions[] | undefined };

const NAME = "permissionsPlugin";

/**
 * Refuses to serve rules that nothing enforces, reconciles the catalog at start, and keeps guarded data out of caches.
 *
 * @throws TypeError on a bad option. The server's start rejects with `PermissionConfigError` on an unenforced rule.
 * @example
 * new ApolloServer({ schema, plugins: [permissionsPlugin({ catalog: drizzleCatalog(db) })] });
 */
export function permissionsPlugin(options: PermissionsPluginOptions = {}): ApolloServerPlugin {
  checkServerOptions(NAME, options);
  // Apollo only logs what is thrown when a gateway updates its schema, and serves that schema all the same.
  let problem: Error | undefined;
  let reconciler: Reconciler | undefined;
  let validViews: ValidViews | undefined;

  async function listenerOf(apollo: ListedRequest): Promise<RequestListener | undefined> {
    if (apollo[LISTED_OPTIONS] !== undefined) return void apollo[LISTED_OPTIONS].push(options);
    const listings = (apollo[LISTED_OPTIONS] = [options]);
    // Apollo calls every plugin before it awaits any. A listing that came later still would get a listener of its own.
    await Promise.resolve();
    apollo[LISTED_OPTIONS] = undefined;
    if (listings.length > 1) for (const listed of listings) checkServerOptions(NAME, listed);
    const strictest = listings.length > 1 ? strictestOf(listings) : options;
    return strictest.hideForbidden === true
      ? new HidingListener(apollo, strictest, (validViews ??= createValidViews()))
      : new RequestListener(apollo, strictest);
  }

  return {
    async serverWillStart(server) {
      checkVersion(server);
      const { schema, logger } = server;
      ensureGuarded(schema);
      const own = (reconciler = new Reconciler(NAME, options, logger));
      await own.record(schema);
      return {
        schemaDidLoadOrUpdate(loaded) {
          try {
            checkLoadedSchema(loaded);
            problem = undefined;
          } catch (error) {
            throw (problem = error as Error);
          }
        },
        serverWillStop: () => own.stop(),
      };
    },
    startupDidFail: async () => reconciler?.stop(),
    requestDidStart: (request) => (problem === undefined ? listenerOf(request) : Promise.reject(problem)),
  };
}

// Before version 4, a request has no `contextValue`, so no guard could restrict its caching. Only those versions
// give plugins a `schemaHash`.
function checkVersion(server: object): void {
  if (!("schemaHash" in server)) return;
  throw new TypeError(
    `${NAME}: this Apollo Server is too old to keep guarded data out of caches. Use @apollo/server 4 or later.`,
  );
}

function checkLoadedSchema({ apiSchema, coreSupergraphSdl }: GraphQLSchemaContext): void {
  ensureGuarded(apiSchema);
  if (coreSupergraphSdl !== undefined)
    refuseGuards(apiSchema, `Apollo Gateway calls no resolvers. ${PROTECT_SUBGRAPHS}`);
}
