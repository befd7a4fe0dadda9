import { isNonNullType } from "graphql";
import type { GraphQLObjectType, GraphQLSchema } from "graphql";
import { listedPermissionsOf } from "../../../rules/listed-permissions.js";
import { refusedItemOf } from "../../../rules/object-rules.js";
import { levelsOf, listDepth } from "../../../util/list-depth.js";
import { rulesReaching, type FieldRules, type RuleModel } from "../../../rules/model.js";
import { POLICY_KEYS, type DeclaredRule, type Origin } from "../../../rules/rule.js";
import type { AccessPoint } from "../../../analysis/access-points.js";
import { locate, type Finding } from "../../finding.js";
import { clausesOf, guarantees } from "../../../analysis/clauses.js";
import { aggregateWarnings } from "./aggregates.js";
import { dependentsOf, guardedRequirements, routerDirectives } from "./federation.js";
import { openInputs } from "./open-inputs.js";
import { waysTo, type IsPassedBefore } from "./ways.js";
import { fieldsBelow, type TypeGraph } from "../../../analysis/reachable.js";

export const UNPROTECTED: Finding = {
  code: "unprotected-schema",
  coordinate: null,
  message: "The schema has rules that nothing enforces. Export and serve the schema that protectSchema() returns.",
  position: null,
};

/** What a server starts with, but its author may not have meant. */
export function findWarnings(
  schema: GraphQLSchema,
  model: RuleModel,
  points: ReadonlyMap<string, AccessPoint>,
  types: TypeGraph,
): Finding[] {
  const belowRoot = model.fields.filter(({ type }) => !isRoot(schema, type));
  const isPassedBefore = waysTo(types, points);
  return [
    ...openRootFields(schema, model),
    ...openEntities(model, points),
    ...openInputs(schema, belowRoot, points, isPassedBefore),
    ...aggregateWarnings(model.fields, isPassedBefore),
    ...guardedRequirements(dependentsOf(schema, model), points),
    ...routerDirectives(schema, types),
    ...policiesAfterWrites(schema, model, types),
    ...guardedNonNullFields(schema, model, points, isPassedBefore),
    ...similarNames(schema, model, points),
  ];
}

/** Federation's own root fields do not count: entities answer for themselves. */
export function isRootField(schema: GraphQLSchema, { type, field }: FieldRules): boolean {
  return isRoot(schema, type) && field.name !== "_service" && field.name !== "_entities";
}

function isRoot(schema: GraphQLSchema, type: GraphQLObjectType): boolean {
  return type === schema.getQueryType() || type === schema.getMutationType() || type === schema.getSubscriptionType();
}

function isOpen({ rules, parentRules, isPublic }: FieldRules): boolean {
  return rules.length + parentRules.length === 0 && !isPublic;
}

function openRootFields(schema: GraphQLSchema, { fields }: RuleModel): Finding[] {
  return fields
    .filter((field) => isOpen(field) && isRootField(schema, field))
    .map(({ coordinate, field }) => ({
      code: "open-root-field",
      coordinate,
      message: "Anyone can call this root field. Give it a rule, or mark it @public.",
      position: locate(field.astNode?.name),
    }));
}

function openEntities({ fields }: RuleModel, points: ReadonlyMap<string, AccessPoint>): Finding[] {
  const open = new Map<GraphQLObjectType, string[]>();
  for (const { type, field } of fields.filter(isOpen)) {
    const isUnguardedEntity = points.get(`${type.name}.__resolveReference`)?.rules.length === 0;
    if (isUnguardedEntity) open.set(type, [...(open.get(type) ?? []), field.name]);
  }
  return Array.from(open, ([type, names]) => ({
    code: "open-entity",
    coordinate: type.name,
    message: `Anyone can load this entity by its key and read ${names.join(", ")}. Give it a rule, or mark it @public.`,
    position: locate(type.astNode?.name),
  }));
}

/** `protectSchema` refuses an `after` policy on a mutation. An `after` or `object` policy on its result is as late. */
function policiesAfterWrites(schema: GraphQLSchema, { fields }: RuleModel, types: TypeGraph): Finding[] {
  const rootFields = fields.filter((each) => isRootField(schema, each));
  const mutations = rootFields.filter(({ type }) => type === schema.getMutationType()).map((each) => each.coordinate);
  const others = rootFields.filter(({ type }) => type !== schema.getMutationType()).map((each) => each.coordinate);
  const [written, read] = [fieldsBelow(types, mutations), fieldsBelow(types, [...others, ...types.entities])];

  const findings = new Map<string, Finding>();
  for (const each of fields.filter(({ coordinate }) => written.has(coordinate) && !read.has(coordinate))) {
    for (const rule of [...each.rules, ...each.parentRules]) {
      const key = POLICY_KEYS.find((one) => rule.forms?.[one] === "after" || rule.forms?.[one] === "object");
      if (key === undefined) continue;
      const name = rule[key];
      const message =
        `Only mutations lead to ${each.type.name}, so the policy ${JSON.stringify(name)} runs after the write. It can ` +
        "hide the result, but not stop the write. To stop it, guard the mutation with a policy that runs before it.";
      const { coordinate, node } = rule.origin;
      findings.set(coordinate, { code: "policy-after-write", coordinate, message, position: locate(node) });
    }
  }
  return [...findings.values()];
}

function guardedNonNullFields(
  schema: GraphQLSchema,
  { fields }: RuleModel,
  points: ReadonlyMap<string, AccessPoint>,
  isPassedBefore: IsPassedBefore,
): Finding[] {
  return fields
    .filter((each) => {
      if (!isNonNullType(each.field.type)) return false;
      // A caller who fails these is never given the object, unless it is a root.
      const passed = isRoot(schema, each.type) ? [] : clausesOf(each.withholdingParent);
      return clausesOf(denyingRules(points.get(each.coordinate)?.standIn ? withoutStoodIn(each) : each)).some(
        (clause) => !guarantees(passed, clause) && !isPassedBefore(each.type.name, clause),
      );
    })
    .map(({ coordinate, type, field }) => {
      const lost = isRoot(schema, type) ? "response" : type.name;
      return {
        code: "guarded-non-null",
        coordinate,
        message: `A denial of this non-null field would null the whole ${lost}. Make the field nullable.`,
        position: locate(field.astNode?.name),
      };
    });
}

/** `whenDenied` answers for the field's own denial, but not for that of an input or of a list's item. */
function withoutStoodIn(each: FieldRules): FieldRules {
  return { ...each, rules: [], objects: undefined, items: listDepth(each.field.type) > 0 ? each.items : undefined };
}

/** The rules whose failure nulls the field itself. Filters and object policies drop items, and a nullable one is nulled. */
function denyingRules(each: FieldRules): DeclaredRule[] {
  const levels = levelsOf(each.field.type);
  const items = levels.every(isNonNullType) ? each.items : undefined;
  const objects = levels.length === 1 || refusedItemOf(each.field) === "denial" ? each.objects : undefined;
  return rulesReaching({ ...each, items, objects, references: [] })
    .flat()
    .map((rule) => ({
      ...rule,
      permissions: rule.forms?.orPolicy === "filter" ? [] : rule.permissions,
      policy: rule.forms?.policy === "filter" ? undefined : rule.policy,
    }));
}

function similarNames(
  schema: GraphQLSchema,
  { declarations }: RuleModel,
  points: ReadonlyMap<string, AccessPoint>,
): Finding[] {
  interface Use {
    readonly permissions: readonly string[];
    readonly origin: Pick<Origin, "coordinate" | "node">;
  }
  const listed = { permissions: [...listedPermissionsOf(schema).keys()], origin: { coordinate: "permissions" } };
  const spellings = new Map<string, Map<string, Use>>();
  const shadowRules = [...points.values()].flatMap((point) => point.shadowRules ?? []);
  for (const rule of [...declarations.allRules(), ...shadowRules, listed]) {
    for (const name of rule.permissions) {
      const key = name
        .normalize("NFKC")
        .toLowerCase()
        .replace(/[\p{P}\p{Cf}|]/gu, "");
      const group = spellings.get(key) ?? new Map<string, Use>();
      if (!group.has(name)) spellings.set(key, group.set(name, rule));
    }
  }
  return [...spellings.values()].flatMap(([first, ...others]) =>
    others.map(([name, { origin }]) => ({
      code: "similar-names",
      coordinate: origin.coordinate,
      message:
        `${JSON.stringify(name)} and ${JSON.stringify(first?.[0])} (on ${first?.[1].origin.coordinate ?? ""}) differ ` +
        `only in case or separator, and are two permissions. Use one spelling.`,
      position: locate(origin.node),
    })),
  );
}
