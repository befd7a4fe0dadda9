import { ForbiddenException } from "@nestjs/common";
import { defaultFieldResolver, isObjectType, type GraphQLFieldResolver, type GraphQLSchema } from "graphql";
import { decorateResolver } from "../../decorators/decorate-resolver.js";
import { copySchema } from "../../protect/copy-schema.js";
import { ownTypes, type Field } from "../../rules/declarations.js";
import { decorationOf, type AnyFunction } from "../../rules/decoration.js";
import { ADMIN_PREFIX } from "./admin-merge.js";
import type { Application } from "./application.js";
import { registeredGuard } from "./find-guard.js";
import { runGuards } from "./run-guards.js";

type Resolver = GraphQLFieldResolver<unknown, unknown>;

/** Nest does not make the admin API's resolvers, so it would run none of its global guards in front of them. */
export function withGlobalGuardsOnAdmin(schema: GraphQLSchema, application: Application): GraphQLSchema {
  if (adminFieldsOf(schema).length === 0) return schema;
  // The given schema may serve another application too.
  const copy = copySchema(schema);
  for (const field of adminFieldsOf(copy)) addGlobalGuards(field, application);
  return copy;
}

/**
 * Mercurius assigns its `resolvers` option onto the finished schema, and its plugins may add more. The returned function
 * puts the global guards in front of each resolver of the admin API that is not one of `schema`'s now.
 */
export function keepingGlobalGuards(schema: GraphQLSchema, application: Application): (served: GraphQLSchema) => void {
  const guarded = adminFieldsOf(schema).map(({ resolve }) => resolve);
  return (served) => {
    for (const field of adminFieldsOf(served))
      if (!guarded.includes(field.resolve)) addGlobalGuards(field, application);
  };
}

function addGlobalGuards(field: Field, application: Application): void {
  const { resolver = field.resolve, rules = [], classRules = [] } = decorationOf(field.resolve) ?? {};
  const guarded = behindGlobalGuards((resolver ?? defaultFieldResolver) as Resolver, application);
  field.resolve = decorateResolver(guarded as AnyFunction, rules, classRules) as Resolver;
}

// By name, or by rule for a root field that a transform has renamed.
function adminFieldsOf(schema: GraphQLSchema): Field[] {
  const roots = [schema.getQueryType(), schema.getMutationType()];
  const hasAdminRule = ({ resolve }: Field): boolean =>
    (decorationOf(resolve)?.rules ?? []).some((rule) =>
      String((rule as { name?: unknown } | null | undefined)?.name).startsWith("permission-admin:"),
    );
  return ownTypes(schema)
    .filter(isObjectType)
    .flatMap((type) =>
      Object.values<Field>(type.getFields()).filter(
        (field) => field.name.startsWith(ADMIN_PREFIX) || (roots.includes(type) && hasAdminRule(field)),
      ),
    );
}

function behindGlobalGuards(resolve: Resolver, application: Application): Resolver {
  const { config } = application;
  return async (...args) => {
    const guards = [
      ...config.getGlobalGuards().map((guard) => () => guard),
      ...config.getGlobalRequestGuards().map((each) => registeredGuard(each, application)),
    ];
    if (!(await runGuards(guards, args))) throw new ForbiddenException("Forbidden resource");
    return resolve(...args);
  };
}
