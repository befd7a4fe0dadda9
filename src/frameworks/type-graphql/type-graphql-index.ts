import type { AnyClass } from "../../decorators/decorator-uses.js";
import { frameworkMetadata } from "../../rules/recorded-uses.js";
import type { ArgumentParameter, ClassField, ClassIndex, Handler } from "../classes/class-index.js";
import { groupBy } from "../classes/group-by.js";
import { outputTypesOf, rootHandlersOf, type Parameter, type Storage } from "./storage.js";
import { classesOf } from "./type-classes.js";

/** What TypeGraphQL knows of the classes behind the schema that it builds from `resolvers`. */
export function typeGraphqlIndex(storage: Storage, resolvers: readonly AnyClass[]): ClassIndex {
  const outputTypes = new Map(outputTypesOf(storage).map((type) => [type.target, type]));
  const inputClasses = new Set(storage.inputTypes.map(({ target }) => target));
  const fields = groupBy(storage.fields, ({ target }) => target);
  const parameters = groupBy(storage.params, ({ target }) => target);
  const external = storage.fieldResolvers.filter(({ kind }) => kind === "external");
  const fieldResolvers = groupBy(external, (each) => each.getObjectType());
  const rootHandlers = groupBy(
    rootHandlersOf(storage, resolvers),
    ([typeName, { schemaName }]) => `${typeName}.${schemaName}`,
  );

  const fieldsOf = (target: AnyClass): ClassField[] =>
    (fields.get(target) ?? []).flatMap(({ name: member, schemaName }) =>
      // An input field goes by its property's name, whatever its `name` option says.
      (inputClasses.has(target) ? [schemaName, member] : [schemaName]).map((name) => ({ member, name })),
    );

  function handlersOf(owner: AnyClass | string, fieldName: string): Handler[] {
    if (typeof owner === "string") {
      const found = rootHandlers.get(`${owner}.${fieldName}`) ?? [];
      return found.map(([, { target, methodName }]) => ({ host: target, member: methodName, isServed: true }));
    }
    // TypeGraphQL pairs a field with its resolver by the name of the method, too.
    const members = fieldsOf(owner).flatMap(({ member, name }) => (name === fieldName ? member : []));
    const all = (fieldResolvers.get(owner) ?? [])
      .filter(({ schemaName, methodName }) => schemaName === fieldName || members.includes(methodName))
      .map(({ target, methodName }) => ({ host: target, member: methodName, isServed: resolvers.includes(target) }));
    // With its resolver left out, a field is read from the parent object, and still needs that resolver's rules.
    return all.some(({ isServed }) => isServed) ? all.filter(({ isServed }) => isServed) : all;
  }

  return {
    framework: "type-graphql",
    classesOf,
    originOf: (type, field) => ({ typeName: type.name, fieldName: field.name, ...frameworkMetadata.of(field).builtAs }),
    isOutputType: (target) => outputTypes.has(target),
    isMapped: () => false,
    fieldsOf,
    sourcesOf: (target) => outputTypes.get(target)?.interfaceClasses ?? [],
    parametersOf: (target, member) =>
      (parameters.get(target) ?? []).filter(({ methodName }) => methodName === member).flatMap(asArgument),
    handlersOf,
  };
}

function asArgument({ index, kind, name, getType, options }: Parameter): ArgumentParameter[] {
  if (kind === "args") return [{ index, argsClass: getType?.() as AnyClass }];
  if (kind === "arg") return [{ index, name }];
  return options?.arg ? [{ index, name: options.arg.name }] : [];
}
