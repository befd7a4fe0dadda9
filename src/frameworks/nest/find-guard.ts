// Nest makes a guard in each module that names it, and has no public way to ask for one that is not a provider.
import { Scope, type Type } from "@nestjs/common";
import { ModuleRef, NestContainer, type ModulesContainer } from "@nestjs/core";
import { GraphQLModule } from "@nestjs/graphql";
import { oncePerProcess } from "../../decorators/class-registry.js";
import { reflectMetadata } from "../../decorators/reflect-metadata.js";
import { messageOf } from "../../util/describe-value.js";
import type { Application } from "./application.js";
import { isGuardInstance, type Guard } from "./options.js";

type Module = NonNullable<ReturnType<ModulesContainer["get"]>>;
type Registration = NonNullable<ReturnType<Module["providers"]["get"]>>;

/** Gives the instance of a guard for one GraphQL context. */
export type GuardSource = (context: unknown) => unknown;

const CURE = `Add it to the "providers" of the module whose services it should use.`;

/** The application's own instance of a guard. One that it names nowhere else is made in the module that imports GraphQLModule. */
export async function findGuard(guard: Guard, application: Application): Promise<GuardSource> {
  if (typeof guard !== "function") return () => guard;
  const place = `GraphQLModule: "permissions.authenticate" has ${guard.name}`;
  const homes = homesOf(guard, application.modules);
  const registrations = homes.flatMap((home) => registrationIn(home, guard) ?? []);
  if (haveOtherServices(registrations)) {
    const names = homes.map(({ metatype }) => metatype.name).join(", ");
    throw new Error(`${place}, which gets different services in ${names}. ${CURE}`);
  }
  const [registration] = registrations;
  if (registration !== undefined && !isStatic(registration)) return registeredGuard(registration, application);
  const instance: unknown = registration
    ? registration.instance
    : await construct(guard, homes[0] as Module).catch((cause: unknown) => {
        throw new Error(`${place}, which Nest cannot construct. ${CURE} ${messageOf(cause)}`, { cause });
      });
  if (!isGuardInstance(instance)) throw new TypeError(`${place}, which has no canActivate method.`);
  return () => instance;
}

/** For a guard that is made anew for each request. It shares that request's services with the resolvers. */
export function registeredGuard({ host, token }: Registration, application: Application): GuardSource {
  const injector = injectorOf(host as Module);
  return (context) => {
    const contextId = application.contextIdOf(context);
    injector.registerRequestByContextId(contextId.getParent ? contextId.payload : context, contextId);
    return injector.resolve(token, contextId, { strict: true });
  };
}

/** The modules that may answer for a guard: those that provide it, else the importer if it uses it, else all that do. */
function homesOf(guard: Type, container: ModulesContainer): Module[] {
  const modules = [...container.values()];
  const importers = modules.filter(({ imports }) => [...imports].some(({ metatype }) => metatype === GraphQLModule));
  const providing = modules.filter(({ providers }) => findIn(providers, guard));
  const using = modules.filter(({ injectables }) => findIn(injectables, guard));
  const amongImporters = (found: Module[]): Module[] => found.filter((each) => importers.includes(each));
  const choices = [amongImporters(providing), providing, amongImporters(using), using];
  return choices.find((found) => found.length > 0) ?? importers;
}

// The injectable first: it is what `overrideGuard` replaces.
function registrationIn({ injectables, providers }: Module, guard: Type): Registration | undefined {
  return findIn(injectables, guard) ?? findIn(providers, guard);
}

// An APP_GUARD has a token of Nest's making.
function findIn(registrations: Module["providers"], guard: Type): Registration | undefined {
  const isGlobal = ({ metatype, subtype }: Registration): boolean => metatype === guard && subtype === "guard";
  return registrations.get(guard) ?? [...registrations.values()].find(isGlobal);
}

// One class may check the tokens of customers in one module, and those of staff in another.
function haveOtherServices(registrations: readonly Registration[]): boolean {
  const lists = registrations.map((each) => (each.getCtorMetadata() as (Registration | undefined)[] | undefined) ?? []);
  return lists.some((list) => list.some((service, at) => lists.some((other) => differ(service, other[at]))));
}

function differ(one: Registration | undefined, other: Registration | undefined): boolean {
  return one !== undefined && other !== undefined && one !== other && one.token !== ModuleRef;
}

function isStatic(registration: Registration): boolean {
  return registration.isDependencyTreeStatic() && !registration.isTransient;
}

function injectorOf(module: Module): ModuleRef {
  return module.getProviderByKey<ModuleRef>(ModuleRef).instance;
}

async function construct(guard: Type, home: Module): Promise<unknown> {
  const injector = injectorOf(home);
  const services = [...((reflectMetadata("design:paramtypes", guard) ?? []) as Type[])];
  const named = (reflectMetadata("self:paramtypes", guard) ?? []) as { index: number; param: Type }[];
  for (const { index, param } of named) services[index] = param;
  // Before Nest 12, create() would never settle.
  if (services.some((token) => scopeOf(token, injector) === Scope.REQUEST)) throw new Error("It is request-scoped.");
  return injector.create(guard);
}

function scopeOf(token: Type, injector: ModuleRef): Scope | undefined {
  try {
    return injector.introspect(token).scope;
  } catch {
    // It is optional, or create() will report it.
    return undefined;
  }
}

/**
 * `overrideGuard` replaces only what a `@UseGuards` names, and the options are not read until after it. So this lists
 * the guard where `findGuard` will look. Only @nestjs/testing calls `replace`.
 */
export function followOverrides(): void {
  oncePerProcess("follow Nest's overrideGuard", () => {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- called on its container below
    const { replace } = NestContainer.prototype;
    NestContainer.prototype.replace = function (this: NestContainer, token: Type, options) {
      const { isProvider } = options as { isProvider?: boolean };
      if (isProvider === false && isGuardInstance(token.prototype)) {
        for (const home of homesOf(token, this.getModules())) home.addInjectable(token, "guard");
      }
      replace.call(this, token, options);
    };
  });
}
