import { getDirectiveExtensions, type DirectableObject } from "@graphql-tools/utils";
import { getNamedType, GraphQLError, isAbstractType, isInterfaceType, isObjectType, Kind, parse } from "graphql";
import type { GraphQLNamedType, GraphQLSchema, SelectionSetNode } from "graphql";
import type { AccessPoint } from "../../../analysis/access-points.js";
import { clausesOf, guarantees, type Clause } from "../../../analysis/clauses.js";
import type { TypeGraph } from "../../../analysis/reachable.js";
import { ownTypes } from "../../../rules/declarations.js";
import type { RuleModel } from "../../../rules/model.js";
import { isStackOverflow } from "../../input/limits.js";
import { locate, type Finding, type Position } from "../../finding.js";
import { listed } from "../../output/printable.js";

/** A field with `@requires`. */
export interface Dependent {
  readonly coordinate: string;
  readonly position: Position | null;
  /** The fields that the gateway fetches for it, or undefined if they cannot be read. */
  readonly requires: readonly string[] | undefined;
  /** What a caller must pass for its resolver to run. */
  readonly asks: readonly Clause[];
}

export function dependentsOf(schema: GraphQLSchema, { fields }: RuleModel): Dependent[] {
  const names = namesOf(schema, "requires");
  return fields.flatMap(({ coordinate, type, field, rules, withholdingParent }) =>
    usesOn(field, names).map(({ fields: fieldSet }) => ({
      coordinate,
      position: locate(field.astNode?.name),
      requires: readFieldSet(schema, type, fieldSet),
      // In merged SDL, a rule on the type may be the other subgraph's. It helps only if it withholds the whole entity.
      asks: clausesOf([...rules.filter(({ origin }) => origin.place !== "type"), ...withholdingParent]),
    })),
  );
}

/** A gateway passes on null for a denied field, and the resolver that requires it cannot tell that from a real null. */
export function guardedRequirements(
  dependents: readonly Dependent[],
  points: ReadonlyMap<string, AccessPoint>,
): Finding[] {
  return dependents.flatMap(({ coordinate, position, requires, asks }): Finding[] => {
    if (requires === undefined) {
      const message = "The fields of its @requires cannot be read, so their rules are not checked. Write a selection.";
      return [{ code: "guarded-requirement", coordinate, message, position }];
    }
    const guarded = requires.filter((each) =>
      clausesOf(points.get(each)?.rules ?? []).some((clause) => !guarantees(asks, clause)),
    );
    if (guarded.length === 0) return [];
    const message =
      `It requires ${listed(guarded)}, which a caller may be denied. The gateway then sends null in its place, and ` +
      "this field's resolver still runs. Give this field the same rule.";
    return [{ code: "guarded-requirement", coordinate, message, position }];
  });
}

/** One warning for each directive, so that whoever has a router that enforces it needs one `--ignore`. */
export function routerDirectives(schema: GraphQLSchema, { entities }: TypeGraph): Finding[] {
  // Outside federation, a directive of such a name is the user's own.
  if (entities.length === 0 && federationLinks(schema).length === 0 && !schema.getType("_Service")) return [];
  const elements = ownTypes(schema).flatMap((type) => {
    const members = isObjectType(type) || isInterfaceType(type) ? Object.values(type.getFields()) : [];
    return [
      { at: type.name, element: type },
      ...members.map((element) => ({ at: `${type.name}.${element.name}`, element })),
    ];
  });
  return ["authenticated", "requiresScopes", "policy"].flatMap((directive): Finding[] => {
    const names = namesOf(schema, directive);
    const uses = elements.filter(({ element }) => usesOn(element, names).length > 0);
    if (uses.length === 0) return [];
    const message =
      `It stands on ${listed(uses.map(({ at }) => at))}. It is left to a router, and not enforced here. Use ` +
      `@permission, or if your router enforces it, pass --ignore @${directive}.`;
    const position = locate(uses[0]?.element.astNode?.name);
    return [{ code: "router-directive", coordinate: `@${directive}`, message, position }];
  });
}

type Arguments = Readonly<Record<string, unknown>>;

function usesOn(element: DirectableObject, names: readonly string[]): Arguments[] {
  const uses = getDirectiveExtensions<Record<string, Arguments>>(element);
  return names.flatMap((name) => uses[name] ?? []);
}

function federationLinks(schema: GraphQLSchema): Arguments[] {
  return usesOn(schema, ["link"]).filter(({ url }) => typeof url === "string" && url.includes("/federation/"));
}

/** What a subgraph may call one of federation's directives, since `@link` can rename it or give it a prefix. */
function namesOf(schema: GraphQLSchema, directive: string): string[] {
  const renamed = federationLinks(schema).flatMap((link) => [
    ...(typeof link.as === "string" ? [`${link.as}__${directive}`] : []),
    ...([link.import].flat() as (Arguments | null | undefined)[]).flatMap((each) =>
      each?.name === `@${directive}` && typeof each.as === "string" ? each.as.slice(1) : [],
    ),
  ]);
  return [...new Set([directive, `federation__${directive}`, ...renamed])];
}

function readFieldSet(schema: GraphQLSchema, type: GraphQLNamedType, fieldSet: unknown): string[] | undefined {
  if (typeof fieldSet !== "string") return undefined;
  try {
    const [operation] = parse(`{${fieldSet}\n}`, { noLocation: true }).definitions;
    if (operation?.kind !== Kind.OPERATION_DEFINITION) return undefined;
    return [...new Set(selected(schema, type, operation.selectionSet))];
  } catch (error) {
    if (error instanceof GraphQLError || isStackOverflow(error)) return undefined;
    throw error;
  }
}

function selected(schema: GraphQLSchema, parent: GraphQLNamedType | undefined, set?: SelectionSetNode): string[] {
  return (set?.selections ?? []).flatMap((selection) => {
    if (selection.kind === Kind.FRAGMENT_SPREAD) return [];
    if (selection.kind === Kind.INLINE_FRAGMENT) {
      const name = selection.typeCondition?.name.value;
      return selected(
        schema,
        name === undefined ? parent : (schema.getType(name) ?? undefined),
        selection.selectionSet,
      );
    }
    const name = selection.name.value;
    const owners = isAbstractType(parent) ? schema.getPossibleTypes(parent) : parent ? [parent] : [];
    const field = isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[name] : undefined;
    return [
      ...owners.map((owner) => `${owner.name}.${name}`),
      ...selected(schema, getNamedType(field?.type), selection.selectionSet),
    ];
  });
}
