import { PARAM_ARGS_METADATA } from "@nestjs/graphql";
import type { GraphQLSchema } from "graphql";
import { decoratedClasses, findRecord, recordOf } from "../../decorators/class-registry.js";
import { classChain, type AnyClass } from "../../decorators/decorator-uses.js";
import { reflectMetadata } from "../../decorators/reflect-metadata.js";
import type { ArgumentParameter, ClassIndex, Handler } from "../classes/class-index.js";
import { groupBy } from "../classes/group-by.js";
import type { Application } from "./application.js";
import { handlersIn, withMixins, type NestHandler } from "./handlers.js";
import { mappedSourcesOf } from "./mapped-types.js";
import { typeClassFinder } from "./type-classes.js";
import { interfacesOf, metadataOf, outputTypeOf } from "./type-storage.js";

// How Nest keys an @Args() parameter: its kind, then its position.
const ARGS_PARAMETER = "3:";

/** What Nest knows of the classes behind a schema that it has just built. */
export function nestIndex(schema: GraphQLSchema, application: Application, isCodeFirst: boolean): ClassIndex {
  const classesOf: ClassIndex["classesOf"] = isCodeFirst ? typeClassFinder() : () => [];
  const identityOf = (typeName: string): object => {
    const type = schema.getType(typeName);
    return (type && classesOf(type)[0]) ?? application.modules;
  };
  const handlers = findHandlers(application, identityOf);
  const mappedSources = new Map<AnyClass, AnyClass[]>();
  const mappedFrom = (target: AnyClass): AnyClass[] => {
    if (!mappedSources.has(target)) mappedSources.set(target, mappedSourcesOf(target));
    return mappedSources.get(target) ?? [];
  };
  return {
    framework: "nest",
    classesOf,
    originOf: (type, field) => ({ typeName: type.name, fieldName: field.name }),
    isOutputType: (target) => outputTypeOf(target) !== undefined,
    isMapped: (target) => mappedFrom(target).length > 0,
    fieldsOf: (target) =>
      metadataOf(target)
        .fields.getAll()
        .map(({ name, schemaName }) => ({ member: name, name: schemaName })),
    sourcesOf: (target) => [...interfacesOf(target), ...mappedFrom(target)],
    parametersOf,
    handlersOf: (owner, fieldName) =>
      handlers.get(`${typeof owner === "string" ? owner : (outputTypeOf(owner)?.name ?? "")}.${fieldName}`) ?? [],
  };
}

/**
 * The handlers of each coordinate. A resolver that is not registered, or not included, leaves its field to be read from
 * the parent object; so its rules hold too, unless it is known to belong to a namesake in another application.
 */
function findHandlers(application: Application, identityOf: (typeName: string) => object): Map<string, Handler[]> {
  const coordinateOf = ({ typeName, fieldName }: NestHandler): string => `${typeName}.${fieldName}`;
  const served = application.included.flatMap(handlersIn);
  for (const { host, typeName } of served) {
    for (const each of classChain(host))
      (recordOf(each).resolvedTypes ??= new Map()).set(typeName, identityOf(typeName));
  }
  const registered = new Set(application.classes.flatMap(classChain));
  const unserved = [...new Set([...decoratedClasses(), ...application.classes])]
    .flatMap(handlersIn)
    .filter(({ host, typeName }) => {
      const known = findRecord(host)?.resolvedTypes?.get(typeName);
      return registered.has(host) || known === undefined || known === identityOf(typeName);
    });
  const byCoordinate = (handlers: NestHandler[], isServed: boolean): Map<string, Handler[]> =>
    groupBy(
      handlers.map((handler) => ({ ...handler, isServed })),
      coordinateOf,
    );
  return new Map([...byCoordinate(unserved, false), ...byCoordinate(withMixins(served, registered), true)]);
}

function parametersOf(target: AnyClass, member: string): ArgumentParameter[] {
  const parameters = reflectMetadata(PARAM_ARGS_METADATA, target, member) ?? {};
  const typed = metadataOf(target).params.getByName(member);
  return Object.entries(parameters as Record<string, { index: number; data?: string }>)
    .filter(([key]) => key.startsWith(ARGS_PARAMETER))
    .map(([, { index, data }]) => ({
      index,
      name: data,
      argsClass: typed.find((each) => each.index === index && each.kind === "args")?.typeFn() as AnyClass | undefined,
    }));
}
