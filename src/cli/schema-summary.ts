import { isInterfaceType, validateSchema, type GraphQLSchema } from "graphql";
import { accessPointsOf, type AccessPoint } from "../analysis/access-points.js";
import type { PointRule } from "../analysis/point-rules.js";
import { guardsOf, settingsOf } from "../enforce/installed-guards.js";
import { permissionsOf, type CollectedPermission } from "../rules/collect-permissions.js";
import { ownTypes } from "../rules/declarations.js";
import { isGuarded, readModel, type FieldRules, type RuleModel } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import { defaultsOf, type Defaults } from "./reports/diff/defaults.js";
import { locate, ruleError, schemaError, type Finding, type Position } from "./finding.js";
import { typeGraphOf, type TypeGraph } from "../analysis/reachable.js";
import { dependentsOf, type Dependent } from "./reports/check/federation.js";
import { findWarnings, isRootField, UNPROTECTED } from "./reports/check/warnings.js";

export interface LocatedRule extends PointRule {
  readonly position: Position | null;
}

export type AccessPoints = ReadonlyMap<string, AccessPoint<LocatedRule>>;

/** All that the commands need of a schema. It is plain data, since a module is read in a process of its own. */
export interface SchemaSummary {
  /** Mistakes that leave the rules unknown. With any, the rest is incomplete. */
  readonly errors: readonly Finding[];
  /** Breaches of GraphQL's type rules, which stop a server but no report. */
  readonly typeErrors: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly permissions: readonly CollectedPermission[];
  /** Whether its rules are enforced. SDL does not tell. */
  readonly isProtected: boolean | undefined;
  readonly points: AccessPoints;
  readonly types: TypeGraph;
  readonly defaults: Defaults;
  readonly dependents: readonly Dependent[];
  readonly rootFields: ReadonlySet<string>;
  readonly publicFields: ReadonlySet<string>;
  /** The object types of each interface. */
  readonly implementers: ReadonlyMap<string, readonly string[]>;
}

export function failedSummary(errors: readonly Finding[]): SchemaSummary {
  const none = new Set<string>();
  return {
    errors,
    typeErrors: [],
    warnings: [],
    permissions: [],
    isProtected: undefined,
    points: new Map(),
    types: { roots: new Map(), fieldsOf: new Map(), entities: [], returnedBy: new Map(), namedTypeAt: new Map() },
    defaults: new Map(),
    dependents: [],
    rootFields: none,
    publicFields: none,
    implementers: new Map(),
  };
}

/** The getters spare each command the parts that only others read. Sending a summary to another process runs them all. */
export function summarize(schema: GraphQLSchema, sdl?: { readonly warnings: readonly Finding[] }): SchemaSummary {
  const problems = new Problems();
  const model = readModel(schema, {}, problems);
  const errors = problems.list().map(ruleError);
  // A rule with a mistake is missing from the model, so warnings would call its field open.
  if (errors.length > 0) return { ...failedSummary(errors), typeErrors: findTypeErrors(schema) };

  const points = accessPointsOf(schema, model);
  const types = typeGraphOf(schema, model, points);
  const isProtected = sdl === undefined ? hasGuards(schema, model) : undefined;
  const fieldsThat = (test: (field: FieldRules) => boolean): Set<string> =>
    new Set(model.fields.filter(test).map(({ coordinate }) => coordinate));
  return {
    errors,
    get typeErrors() {
      return findTypeErrors(schema);
    },
    get warnings() {
      const isUnenforced = isProtected === false && model.fields.some(isGuarded);
      return [
        ...(sdl?.warnings ?? []),
        ...(isUnenforced ? [UNPROTECTED] : []),
        ...findWarnings(schema, model, points, types),
      ];
    },
    get permissions() {
      return permissionsOf(schema, model);
    },
    get dependents() {
      return dependentsOf(schema, model);
    },
    isProtected,
    types,
    defaults: defaultsOf(schema, model),
    points: new Map(Array.from(points, ([coordinate, point]) => [coordinate, withPositions(point)])),
    rootFields: fieldsThat((field) => isRootField(schema, field)),
    publicFields: fieldsThat(({ isPublic }) => isPublic),
    implementers: new Map(
      ownTypes(schema)
        .filter(isInterfaceType)
        .map((type) => [type.name, schema.getPossibleTypes(type).map(String)]),
    ),
  };
}

// A tool that rebuilds a protected schema may keep the fields' guards and drop the schema's own metadata.
function hasGuards(schema: GraphQLSchema, { fields }: RuleModel): boolean {
  if (settingsOf(schema) !== undefined) return true;
  const guarded = fields.filter(isGuarded);
  return guarded.length > 0 && guarded.every(({ field }) => guardsOf(field).length > 0);
}

// A subgraph gets its Query type from the federation library.
function findTypeErrors(schema: GraphQLSchema): Finding[] {
  return validateSchema(schema)
    .filter(({ message }) => message !== "Query root type must be provided.")
    .map(schemaError);
}

function withPositions({ rules, shadowRules, ...point }: AccessPoint): AccessPoint<LocatedRule> {
  return { ...point, rules: rules.map(located), ...(shadowRules && { shadowRules: shadowRules.map(located) }) };
}

function located(rule: PointRule): LocatedRule {
  return { ...rule, origin: { ...rule.origin, node: undefined }, position: locate(rule.origin.node) };
}
