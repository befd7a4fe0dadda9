import type { GraphQLSchema } from "graphql";
import { Problems } from "../../rules/problems.js";
import type { Placement } from "../classes/place-rules.js";
import { applicationOf } from "./application.js";
import { checkMappedTypesAreSeen } from "./mapped-types.js";
import { readClasses } from "./read-classes.js";
import { watchTransform, type LossCheck } from "./transform-losses.js";
import { labelNamesakes } from "./type-classes.js";

/** What this entry reads of the options of `GraphQLModule`. */
export interface DriverOptions {
  readonly autoSchemaFile?: unknown;
  readonly transformSchema?: (schema: GraphQLSchema) => GraphQLSchema | Promise<GraphQLSchema>;
  readonly typePaths?: readonly string[];
  readonly typeDefs?: string | readonly string[];
  readonly fieldResolverEnhancers?: readonly string[];
  readonly plugins?: readonly unknown[];
  readonly permissions?: unknown;
}

/** A gateway's driver gives no schema. */
export type GenerateSchema = (options: DriverOptions) => Promise<GraphQLSchema | null | undefined> | null;

export interface Driver {
  /** The server, once it has started. */
  readonly instance?: unknown;
  mergeDefaultOptions(options: DriverOptions, ...rest: unknown[]): Promise<DriverOptions>;
  generateSchema(options: DriverOptions): ReturnType<GenerateSchema>;
  start(options: DriverOptions): Promise<unknown>;
}

interface Built {
  readonly schema: GraphQLSchema;
  readonly placement: Placement;
  readonly problems: Problems;
}

/** Has a driver build its schema, with the rules of the decorators recorded on it. */
export async function buildWithRules(
  driver: Driver,
  generateSchema: GenerateSchema,
  options: DriverOptions,
): Promise<Built | undefined> {
  const read = (schema: GraphQLSchema): Built => {
    if (options.autoSchemaFile) checkMappedTypesAreSeen();
    const problems = new Problems();
    const placement = readClasses(schema, applicationOf(driver), Boolean(options.autoSchemaFile), problems);
    return { schema, placement, problems };
  };

  // The application's transform may rename what has a rule, or rebuild it without extensions. So the rules are recorded
  // before it and again after it, and checked before it.
  let untransformed: Built | undefined;
  let reportLosses: LossCheck | undefined;
  const { transformSchema: transform } = options;
  const transformSchema: DriverOptions["transformSchema"] =
    transform &&
    ((schema) => {
      untransformed = read(schema);
      reportLosses = watchTransform(schema);
      return transform(schema);
    });

  labelNamesakes();
  const schema = await generateSchema(transformSchema ? { ...options, transformSchema } : options);
  if (!schema) return undefined;
  const built = { ...read(schema), ...untransformed, schema };
  reportLosses?.(schema, built.problems);
  return built;
}
