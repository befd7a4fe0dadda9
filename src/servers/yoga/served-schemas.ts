import { GraphQLSchema } from "graphql";
import type { Plugin } from "graphql-yoga";
import { ensureGuarded } from "../../protect/ensure-guarded.js";
import { messageOf } from "../../util/describe-value.js";
import { perSchema } from "../../util/per-schema.js";
import { hasGuards } from "../../enforce/installed-guards.js";
import { ensureGuardsKept } from "../guarded-fields.js";
import type { ServerOptions } from "../options.js";
import { reconcilersOf, type Logger, type Reconciler } from "../reconcile-on-start.js";

export const NAME = "usePermissions";

const CURE =
  "Give that plugin the protected schema. For GraphQL Modules, pass " +
  "`schemaBuilder: (input) => protectSchema(makeExecutableSchema(input))` to createApplication().";

const NO_RULES = `${NAME}: the served schema has no rules. A plugin may have replaced the protected one. ${CURE}`;

/** The schemas that one server executes. Plugins may set another at start, and Yoga takes one for each request. */
export class ServedSchemas {
  /** Throws unless every rule is enforced. */
  readonly check: (schema: GraphQLSchema) => void;
  readonly #progressOf = perSchema(() => ({ isRecorded: false }));
  readonly #reconcilers: readonly Reconciler[];
  readonly #isSchemaOptionFound: boolean;
  #logger: Logger = console;

  constructor(listings: readonly ServerOptions[], plugins: readonly Plugin[]) {
    const given = schemaOption(plugins);
    this.#isSchemaOptionFound = given !== undefined;
    this.check = perSchema((schema) => {
      if (given !== undefined) ensureGuardsKept(given, schema, CURE);
      ensureGuarded(schema);
      if (given === undefined && !hasGuards(schema)) this.#logger.warn(NO_RULES);
    });
    const log = (level: keyof Logger) => (message: string) => this.#logger[level](message);
    this.#reconcilers = reconcilersOf(NAME, listings, { info: log("info"), warn: log("warn"), error: log("error") });
  }

  hooks(): Plugin {
    let atStart: GraphQLSchema | undefined;
    return {
      onSchemaChange: ({ schema }) => void (atStart = schema as GraphQLSchema),
      onYogaInit: ({ yoga }) => {
        checkVersion(yoga);
        // Yoga 6 has renamed its logger.
        this.#logger = (yoga as { log?: Logger }).log ?? yoga.logger;
        if (atStart === undefined) return;
        if (!this.#isSchemaOptionFound) checkSchemaOptionShows(yoga);
        this.check(atStart);
        this.record(atStart)?.catch((error: unknown) => this.#logger.error(`${NAME}: ${messageOf(error)}`));
      },
      onDispose: async () => {
        await Promise.all(this.#reconcilers.map((each) => each.stop()));
      },
    };
  }

  /** What a request must wait for, since `createYoga` cannot. After a failure, the next request tries again. */
  record(schema: GraphQLSchema): Promise<void> | undefined {
    if (this.#reconcilers.length === 0) return undefined;
    const progress = this.#progressOf(schema);
    if (progress.isRecorded) return undefined;
    return Promise.all(this.#reconcilers.map((each) => each.record(schema))).then(
      () => void (progress.isRecorded = true),
    );
  }
}

// Earlier releases ignore the hook that keeps a response from CDNs. All that tell their version have it.
function checkVersion(yoga: object): void {
  if ("version" in yoga || "onExecutionResultHooks" in yoga) return;
  throw new TypeError(
    `${NAME}: this Yoga is too old to keep guarded data out of caches. Use graphql-yoga 5.7 or later.`,
  );
}

// No hook is told of a schema that another plugin replaces at start. But Yoga sets its `schema` option from one of its
// own plugins, which come before those that parse requests. So these are started again, to see what they set.
function schemaOption(plugins: readonly Plugin[]): GraphQLSchema | undefined {
  const firstParser = plugins.findIndex((plugin) => plugin.onRequestParse !== undefined);
  if (firstParser === -1) return undefined;
  let given: GraphQLSchema | undefined;
  const ignore = (): void => undefined;
  for (const plugin of plugins.slice(0, firstParser)) {
    const setSchema = (schema: GraphQLSchema): void => void (given ??= schema);
    plugin.onPluginInit?.({ plugins: [], setSchema, addPlugin: ignore, registerContextErrorHandler: ignore });
  }
  return given;
}

// Either no schema was given, or this Yoga keeps it elsewhere. A second server, which is given one, tells which.
function checkSchemaOptionShows(yoga: object): void {
  const schema = new GraphQLSchema({});
  let plugins: readonly Plugin[] = [];
  const listing: Plugin = { onPluginInit: (payload) => void (plugins = payload.plugins) };
  Reflect.construct(yoga.constructor, [{ schema, plugins: [listing], logging: false }]);
  if (schemaOption(plugins) === schema) return;
  throw new TypeError(
    `${NAME}: this Yoga does not show its "schema" option, so a plugin could replace the protected schema unnoticed. ` +
      `Use graphql-yoga 5 or 6, or give Yoga \`schema: () => schema\` and let no plugin set another.`,
  );
}
