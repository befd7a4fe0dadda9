import { AbstractGraphQLDriver, GraphQLModule } from "@nestjs/graphql";
import type { GraphQLSchema } from "graphql";
import { decoratedClasses, findRecord, oncePerProcess } from "../../decorators/class-registry.js";
import { classChain, placeOf } from "../../decorators/decorator-uses.js";
import { reflectMetadata } from "../../decorators/reflect-metadata.js";
import { Problems } from "../../rules/problems.js";
import { unenforcedFieldsOf } from "../classes/unenforced-fields.js";
import { buildWithRules, type Driver } from "./build-schema.js";
import { fastifyOf, servesWithApollo } from "./server-plugin.js";
import { refuseVersion } from "./type-storage.js";

const CURE = `Give GraphQLModule "driver: protectDriver(YourDriver)", from "graphql-granular-permissions/nest".`;

/**
 * Adds a provider to every `GraphQLModule`, which stops the start if its schema has rules and its driver is not protected.
 * Nothing could refuse later: a rule on a model or an input has no code of its own in a request.
 */
export function requireProtectedDrivers(): void {
  oncePerProcess("check Nest's drivers", () => {
    const providers = reflectMetadata("providers", GraphQLModule);
    if (!Array.isArray(providers)) refuseVersion("check the driver");
    providers.push({ provide: "PermissionsDriverCheck", inject: [AbstractGraphQLDriver], useFactory: checkDriver });
  });
}

function isProtectedDriver(driver: object): boolean {
  return classChain(driver.constructor).some((each) => findRecord(each)?.isProtectedDriver);
}

function checkDriver(driver: Driver): void {
  if (isProtectedDriver(driver)) return;
  const [generateSchema, start] = [driver.generateSchema.bind(driver), driver.start.bind(driver)];
  let served: GraphQLSchema | undefined;
  driver.generateSchema = async (options) => {
    // With none of this entry's decorators, the root entry's may be at work, under the application's own protectSchema().
    const built =
      decoratedClasses().length > 0
        ? await buildWithRules(driver, generateSchema, options)
        : { schema: await generateSchema(options), placement: undefined, problems: new Problems() };
    if (!built?.schema) return null;
    const { schema, placement, problems } = built;
    const rule = [...(placement?.arrived ?? [])].find(({ directive }) => directive === "permission");
    if (rule !== undefined) problems.add({ coordinate: placeOf(rule) }, `Nothing enforces its @Permission. ${CURE}`);
    if (options.permissions !== undefined)
      problems.add({ coordinate: "permissions" }, `Nothing reads this option. ${CURE}`);
    problems.throwIfAny();
    return (served = schema);
  };
  // Rules in SDL may still be enforced by the plugin of Mercurius, or of a server that is not known here.
  driver.start = async (options) => {
    const started = await start(options);
    if (servesWithApollo(driver)) refuseUnenforced(served);
    const app = fastifyOf(driver);
    app?.addHook("onReady", async () => {
      if (!app.hasPlugin("mercuriusPermissions")) refuseUnenforced(app.graphql.schema);
      return Promise.resolve();
    });
    return started;
  };
}

function refuseUnenforced(schema: GraphQLSchema | undefined): void {
  const [coordinate] = schema === undefined ? [] : unenforcedFieldsOf(schema);
  const problems = new Problems();
  if (coordinate !== undefined) problems.add({ coordinate }, `Nothing enforces its rules. ${CURE}`);
  problems.throwIfAny();
}
