import { ClassSerializerInterceptor } from "@nestjs/common";
import { getNamedType, isAbstractType, type GraphQLNamedType, type GraphQLSchema } from "graphql";
import { classChain, ownMethod } from "../../decorators/decorator-uses.js";
import { reflectMetadata } from "../../decorators/reflect-metadata.js";
import { settingsOf } from "../../enforce/installed-guards.js";
import { modelOf } from "../../rules/kept-model.js";
import { allRulesOf, type FieldRules } from "../../rules/model.js";
import { patternSite } from "../../rules/parse-rule.js";
import { Problems } from "../../rules/problems.js";
import type { DeclaredRule, PolicyForm } from "../../rules/rule.js";
import { isRootType } from "../../util/reachable-types.js";
import { groupBy } from "../classes/group-by.js";
import type { Application } from "./application.js";
import { handlersIn, type NestHandler } from "./handlers.js";

/** Warns of each policy with no `needs` that reads objects from which `ClassSerializerInterceptor` has removed properties. */
export function warnOfTrimmedObjects(
  schema: GraphQLSchema,
  application: Application,
  enhancers: readonly string[],
): void {
  const policies = settingsOf(schema)?.policies;
  if (policies === undefined || policies.size === 0) return;
  const handlers = groupBy(application.included.flatMap(handlersIn), (each) => `${each.typeName}.${each.fieldName}`);
  const isSerialized = ({ type, coordinate }: FieldRules): boolean =>
    // A subscription's interceptors see its stream, and not the events.
    type !== schema.getSubscriptionType() &&
    (isRootType(schema, type) || enhancers.includes("interceptors")) &&
    (handlers.get(coordinate) ?? []).some((handler) => hasSerializer(handler, application));

  const { fields } = modelOf(schema);
  const fieldsByType = groupBy<FieldRules, GraphQLNamedType>(fields, ({ type }) => type);
  // The fields whose results are trimmed, and those whose parents are. A resolver of its own loads new objects.
  const results = new Set(fields.filter(isSerialized));
  const parents = new Set<FieldRules>();
  for (const { field } of results) {
    const returned = getNamedType(field.type);
    for (const type of isAbstractType(returned) ? schema.getPossibleTypes(returned) : [returned]) {
      for (const child of fieldsByType.get(type) ?? []) {
        parents.add(child);
        if (!handlers.has(child.coordinate)) results.add(child);
      }
    }
  }

  const places = new Map<string, string>();
  function note({ coordinate }: FieldRules, rules: readonly DeclaredRule[], forms: readonly PolicyForm[]): void {
    for (const name of rules.flatMap(({ policy, orPolicy }) => [policy ?? [], orPolicy ?? []].flat())) {
      const policy = policies?.get(name);
      // A row policy checks its own columns.
      if (policy === undefined || policy.needs !== undefined || policy.condition !== undefined) continue;
      if (forms.includes(policy.form) && !places.has(name)) places.set(name, coordinate);
    }
  }
  for (const each of parents) note(each, allRulesOf(each), ["before"]);
  for (const each of results) {
    note(each, each.rules, ["after", "filter"]);
    note(each, [...(each.objects?.values() ?? [])].flat(), ["object"]);
  }

  const problems = new Problems();
  for (const [name, place] of places) {
    problems.warn(
      { coordinate: patternSite("policies", name) },
      `At ${place} it gets objects without the properties that ClassSerializerInterceptor excludes, and may then allow ` +
        `too much. List what it reads in "needs", so that a missing property denies.`,
    );
  }
  problems.logWarnings();
}

function hasSerializer({ host, member }: NestHandler, { config }: Application): boolean {
  const [method] = classChain(host).flatMap((each) => ownMethod(each, member) ?? []);
  const interceptors: unknown[] = [
    ...config.getGlobalInterceptors(),
    ...config.getGlobalRequestInterceptors().map(({ metatype }) => metatype),
    ...[host, method].flatMap((target) => (target && reflectMetadata("__interceptors__", target)) ?? []),
  ];
  return interceptors.some(
    (each) => each instanceof ClassSerializerInterceptor || classChain(each).includes(ClassSerializerInterceptor),
  );
}
