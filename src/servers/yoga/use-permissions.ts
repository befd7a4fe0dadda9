import type { Plugin } from "graphql-yoga";
import { LISTED_OPTIONS, strictestOf } from "../listings.js";
import { checkServerOptions, type ServerOptions } from "../options.js";
import { checkExecution } from "./check-execution.js";
import { hideForbidden } from "./hide-forbidden.js";
import { adaptResponseCache } from "./response-cache.js";
import { restrictResponses } from "./restrict-responses.js";
import { NAME, ServedSchemas } from "./served-schemas.js";
import { ignoringStoredAnswers } from "./stored-answers.js";
import { trackRequests } from "./yoga-request.js";

/** A listing has options. The plugin that installs them all has null. */
type OwnPlugin = Plugin & { readonly [LISTED_OPTIONS]?: ServerOptions | null };

const MAX_MOVES = 100;

/**
 * A Yoga plugin for a protected schema. It refuses to serve rules that nothing enforces, reconciles the catalog at
 * start, and keeps guarded data out of caches. Its place among the other plugins does not matter.
 *
 * @throws TypeError on a bad option. `createYoga` throws `PermissionConfigError` on a rule that nothing enforces.
 * @example
 * createYoga({ schema: protectSchema(schema), plugins: [usePermissions({ catalog: drizzleCatalog(db) })] });
 */
export function usePermissions(options: ServerOptions = {}): Plugin {
  checkServerOptions(NAME, options);
  const listing: OwnPlugin = {
    [LISTED_OPTIONS]: options,
    onPluginInit(payload) {
      const plugins = payload.plugins as OwnPlugin[];
      if (!plugins.some((plugin) => plugin[LISTED_OPTIONS] === null)) installLast(plugins);
    },
  };
  return listing;
}

/** Installs our hooks once no other plugin can add a plugin. */
function installLast(plugins: OwnPlugin[]): void {
  let moves = 0;
  let isInstalled = false;
  const installer: OwnPlugin = {
    [LISTED_OPTIONS]: null,
    onPluginInit() {
      if (isInstalled) return;
      const later = plugins.slice(plugins.lastIndexOf(installer) + 1);
      isInstalled = later.every((plugin) => plugin.onPluginInit === undefined);
      if (isInstalled) install(plugins);
      else moveToEnd();
    },
  };
  function moveToEnd(): void {
    if (++moves > MAX_MOVES) {
      throw new Error(`${NAME}: another plugin keeps moving itself last. List only one version of this package.`);
    }
    // Installing inserts two plugins further up, so Yoga comes by these two again, and starts no other plugin twice.
    plugins.push({}, installer);
  }
  moveToEnd();
}

// Hooks run in the order of the list. Some of ours must come before all others, and some after.
function install(plugins: OwnPlugin[]): void {
  const listings = [...new Set(plugins.flatMap((plugin) => plugin[LISTED_OPTIONS] ?? []))];
  for (const listed of listings) checkServerOptions(NAME, listed);
  const options = strictestOf(listings);
  const schemas = new ServedSchemas(listings, plugins);
  const hiding = options.hideForbidden === true ? hideForbidden(schemas) : { first: {}, last: {} };

  // The first to have this hook is Yoga's engine, which sets the function that executes.
  const others = plugins.splice(plugins.findIndex((plugin) => plugin.onExecute !== undefined) + 1);
  plugins.push(
    trackRequests(options, schemas),
    hiding.first,
    ...others.map((plugin) => ignoringStoredAnswers(adaptResponseCache(plugin))),
    hiding.last,
    { ...schemas.hooks(), ...checkExecution(options, schemas), ...restrictResponses() },
  );
}
