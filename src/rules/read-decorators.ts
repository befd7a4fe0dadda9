import type { GraphQLNamedType } from "graphql";
import { parseRule } from "./parse-rule.js";
import type { Problems, ProblemSite } from "./problems.js";
import type { DeclaredRule } from "./rule.js";
import type { AnyFunction, Seal } from "./seal.js";

/** The rules of a decorated resolver. A method's `override` replaces its class's rules as it does its type's. */
export function readSeal(
  seal: Seal,
  { coordinate, node }: ProblemSite,
  place: "field" | "reference",
  problems: Problems,
): DeclaredRule[] {
  const origin = { coordinate, place, source: "decorator", node } as const;
  const own = seal.rules.flatMap((rule) => parseRule(rule, origin, problems) ?? []);
  const fromClass = seal.classRules
    .flatMap((rule) => parseRule(rule, { ...origin, place: "type" }, problems) ?? [])
    .map((rule) => ({ ...rule, origin }));
  return own.some((rule) => rule.override) ? own : [...fromClass, ...own];
}

interface SubgraphExtensions {
  apollo?: { subgraph?: { resolveReference?: AnyFunction } };
}

/** A type's `__resolveReference`, from where `@apollo/subgraph` keeps it. */
export function referenceResolverOf(type: GraphQLNamedType): AnyFunction | undefined {
  return (type.extensions as SubgraphExtensions).apollo?.subgraph?.resolveReference;
}

export function setReferenceResolver(type: GraphQLNamedType, resolveReference: AnyFunction): void {
  const { apollo } = type.extensions as SubgraphExtensions;
  type.extensions = { ...type.extensions, apollo: { ...apollo, subgraph: { ...apollo?.subgraph, resolveReference } } };
}
