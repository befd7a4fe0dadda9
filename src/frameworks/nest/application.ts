import type { ApplicationConfig, ContextId, ModulesContainer } from "@nestjs/core";
import type { AnyClass } from "../../decorators/decorator-uses.js";
import { refuseVersion } from "./type-storage.js";

interface ResolversExplorer {
  getAllCtors?(): AnyClass[];
  getContextId?(context: unknown): ContextId;
  readonly modulesContainer?: ModulesContainer;
}

interface InjectedDriver {
  readonly graphQlFactory?: { readonly resolversExplorerService?: ResolversExplorer };
  readonly applicationConfig?: ApplicationConfig;
}

/** The application that a driver runs in. */
export interface Application {
  /** The same object for all the drivers of one application. */
  readonly modules: ModulesContainer;
  /** Has the global guards and interceptors. */
  readonly config: ApplicationConfig;
  /** The providers in which Nest looks for this schema's resolvers, which `include` narrows. */
  readonly included: readonly AnyClass[];
  /** Every provider and controller. */
  readonly classes: readonly AnyClass[];
  /** The key under which the resolvers of a request find its request-scoped providers. */
  contextIdOf(context: unknown): ContextId;
}

export function applicationOf(driver: object): Application {
  // Nest's own answer, since what `include` takes in differs between its versions.
  const { graphQlFactory, applicationConfig: config } = driver as InjectedDriver;
  const explorer = graphQlFactory?.resolversExplorerService;
  const modules = explorer?.modulesContainer;
  if (!explorer?.getAllCtors || !modules || !config) refuseVersion("find the resolvers");
  const classes = [...modules.values()]
    .flatMap(({ providers, controllers }) => [...providers.values(), ...controllers.values()])
    .flatMap(({ instance }) => ((instance as object | null | undefined)?.constructor as AnyClass | undefined) ?? []);
  return {
    modules,
    config,
    included: [...new Set(explorer.getAllCtors())],
    classes,
    contextIdOf: (context) => explorer.getContextId?.(context) ?? refuseVersion("make a request-scoped guard"),
  };
}
