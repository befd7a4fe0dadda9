import type { CanActivate, Type } from "@nestjs/common";
import type { GraphQLDriver } from "@nestjs/graphql";
import type { GraphQLSchema } from "graphql";
import { findRecord, recordOf } from "../../decorators/class-registry.js";
import { classChain } from "../../decorators/decorator-uses.js";
import type { ProtectOptions } from "../../protect/options.js";
import { protectSchema } from "../../protect/protect-schema.js";
import type { ServerOptions } from "../../servers/options.js";
import { describeValue } from "../../util/describe-value.js";
import { keepingGlobalGuards, withGlobalGuardsOnAdmin } from "./admin-guards.js";
import { refuseDroppedMutations, refuseIgnoredAdminApi } from "./admin-merge.js";
import { applicationOf } from "./application.js";
import { withAuthentication } from "./authenticate.js";
import { buildWithRules, type Driver, type DriverOptions } from "./build-schema.js";
import { findGuard, followOverrides, type GuardSource } from "./find-guard.js";
import { hideOnSockets } from "./hide-on-sockets.js";
import { splitOptions } from "./options.js";
import { requireProtectedDrivers } from "./require-protection.js";
import { serverPlugin, type ServerPlugin } from "./server-plugin.js";
import { warnOfTrimmedObjects } from "./trimmed-objects.js";
import { mergeTypePaths } from "./type-paths.js";

declare module "@nestjs/graphql" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars, @typescript-eslint/no-explicit-any -- as Nest declares it
  interface GqlModuleOptions<TDriver extends GraphQLDriver = any> {
    /** For a driver from `protectDriver`: the options of `protectSchema` and of the server's plugin. */
    permissions?: ProtectOptions &
      ServerOptions & {
        /** The application's guard, or several. They run before `authorities`, and a caller whom one refuses is anonymous. */
        readonly authenticate?: CanActivate | Type<CanActivate> | readonly (CanActivate | Type<CanActivate>)[];
      };
  }
}

/**
 * Returns a subclass of a Nest driver that enforces the schema's rules and adds the server's plugin. Both take their
 * options from the module's `permissions`. Throws a `TypeError` for anything but a driver class; a mistake in the rules
 * stops the application's start with a `PermissionConfigError`.
 *
 * @example
 * GraphQLModule.forRoot<ApolloDriverConfig>({
 *   driver: protectDriver(ApolloDriver),
 *   autoSchemaFile: true,
 *   permissions: { authenticate: JwtAuthGuard, authorities: ({ req }) => req.user?.permissions },
 * });
 */
export function protectDriver<TDriver extends new (...args: never[]) => GraphQLDriver<never>>(
  driver: TDriver,
): TDriver {
  const prototype = classChain(driver)[0]?.prototype as Partial<Driver> | undefined;
  if (typeof prototype?.generateSchema !== "function") {
    throw new TypeError(
      `protectDriver() expects a driver class, such as ApolloDriver, but got ${describeValue(driver)}.`,
    );
  }
  if (findRecord(driver)?.isProtectedDriver) return driver;
  // The application may have a second GraphQLModule.
  requireProtectedDrivers();
  followOverrides();

  class ProtectedDriver extends (driver as unknown as new (...args: unknown[]) => Driver) {
    #prepared: { readonly plugin: ServerPlugin; readonly findGuards: () => Promise<unknown> } | undefined;

    override async mergeDefaultOptions(options: DriverOptions, ...rest: unknown[]): Promise<DriverOptions> {
      return mergeTypePaths(await super.mergeDefaultOptions(options, ...rest));
    }

    override async generateSchema(options: DriverOptions): Promise<GraphQLSchema> {
      const { guards, protectOptions: given, serverOptions } = splitOptions(options.permissions);
      refuseIgnoredAdminApi(options);
      const built = await buildWithRules(this, (each) => super.generateSchema(each), options);
      if (built === undefined) {
        throw new Error(`${driver.name} has no schema of its own to protect. Use protectDriver() in each subgraph.`);
      }
      built.problems.throwIfAny();
      refuseDroppedMutations(options, built.schema);

      const application = applicationOf(this);
      // Not yet: in preview mode, as the command line uses it, Nest has constructed nothing.
      let found: Promise<GuardSource[]> | undefined;
      const findGuards = (): Promise<GuardSource[]> =>
        (found ??= Promise.all(guards.map((guard) => findGuard(guard, application))));
      const protectOptions = guards.length > 0 ? withAuthentication(given, findGuards) : given;
      const schema = protectSchema(withGlobalGuardsOnAdmin(built.schema, application), protectOptions);
      warnOfTrimmedObjects(schema, application, options.fieldResolverEnhancers ?? []);
      const plugin = serverPlugin(protectOptions, serverOptions, keepingGlobalGuards(schema, application));
      this.#prepared = { plugin, findGuards };
      return schema;
    }

    override async start(options: DriverOptions): Promise<unknown> {
      if (this.#prepared === undefined) {
        throw new Error(`${this.constructor.name} must call super.generateSchema(), which protects the schema.`);
      }
      const { plugin, findGuards } = this.#prepared;
      await findGuards();
      const plugins = [...(options.plugins ?? []), plugin.entry];
      const started = await super.start({ ...hideOnSockets(options), plugins });
      plugin.checkTaken(this, driver.name);
      return started;
    }
  }
  recordOf(ProtectedDriver).isProtectedDriver = true;
  return Object.defineProperty(ProtectedDriver, "name", { value: `Protected${driver.name}` }) as unknown as TDriver;
}
