import { isInterfaceType, validateSchema, type GraphQLSchema } from "graphql";
import { guardsOf } from "../guard/installation.js";
import { collectPermissions, type CollectedPermission } from "../rules/collect-permissions.js";
import { ownTypes } from "../rules/declarations.js";
import { isGuarded, readModel, type FieldRules, type RuleModel } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import { stampOf } from "../rules/stamp.js";
import type { GateRule } from "../testing/gate-rules.js";
import { gatesOf, type Gate } from "../testing/gates.js";
import { defaultsOf, type Defaults } from "./defaults.js";
import { locate, ruleError, schemaError, type Finding, type Position } from "./finding.js";
import { findWarnings, isRootField, UNPROTECTED } from "./reports/warnings.js";

export interface LocatedRule extends GateRule {
  readonly position: Position | null;
}

export type Gates = ReadonlyMap<string, Gate<LocatedRule>>;

/** All that the commands need of a schema. It is plain data, since a module is read in a process of its own. */
export interface Survey {
  /** Mistakes that leave the rules unknown. With any, the rest is incomplete. */
  readonly errors: readonly Finding[];
  /** Breaches of GraphQL's type rules, which stop a server but no report. */
  readonly typeErrors: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly permissions: readonly CollectedPermission[];
  /** Whether its rules are enforced. SDL does not tell. */
  readonly isProtected: boolean | undefined;
  readonly gates: Gates;
  readonly defaults: Defaults;
  readonly rootFields: ReadonlySet<string>;
  readonly publicFields: ReadonlySet<string>;
  /** The object types of each interface. */
  readonly implementers: ReadonlyMap<string, readonly string[]>;
}

export function failedSurvey(errors: readonly Finding[]): Survey {
  const none = new Set<string>();
  return {
    errors,
    typeErrors: [],
    warnings: [],
    permissions: [],
    isProtected: undefined,
    gates: new Map(),
    defaults: new Map(),
    rootFields: none,
    publicFields: none,
    implementers: new Map(),
  };
}

/** The getters spare each command the parts that only others read. Sending a survey to another process runs them all. */
export function surveyOf(schema: GraphQLSchema, sdl?: { readonly warnings: readonly Finding[] }): Survey {
  const problems = new Problems();
  const model = readModel(schema, {}, problems);
  const errors = problems.list().map(ruleError);
  // A rule with a mistake is missing from the model, so warnings would call its field open.
  if (errors.length > 0) return { ...failedSurvey(errors), typeErrors: findTypeErrors(schema) };

  const gates = gatesOf(schema, model);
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
      return [...(sdl?.warnings ?? []), ...(isUnenforced ? [UNPROTECTED] : []), ...findWarnings(schema, model, gates)];
    },
    get permissions() {
      return collectPermissions(schema);
    },
    isProtected,
    defaults: defaultsOf(schema, model),
    gates: new Map(
      Array.from(gates, ([coordinate, gate]) => [coordinate, { ...gate, rules: gate.rules.map(located) }]),
    ),
    rootFields: fieldsThat((field) => isRootField(schema, field)),
    publicFields: fieldsThat(({ isPublic }) => isPublic),
    implementers: new Map(
      ownTypes(schema)
        .filter(isInterfaceType)
        .map((type) => [type.name, schema.getPossibleTypes(type).map(String)]),
    ),
  };
}

// A tool that rebuilds a protected schema may keep the fields' guards and drop the schema's own stamp.
function hasGuards(schema: GraphQLSchema, { fields }: RuleModel): boolean {
  if (stampOf(schema) !== undefined) return true;
  const guarded = fields.filter(isGuarded);
  return guarded.length > 0 && guarded.every(({ field }) => guardsOf(field).length > 0);
}

// A subgraph gets its Query type from the federation library.
function findTypeErrors(schema: GraphQLSchema): Finding[] {
  return validateSchema(schema)
    .filter(({ message }) => message !== "Query root type must be provided.")
    .map(schemaError);
}

function located(rule: GateRule): LocatedRule {
  return { ...rule, origin: { ...rule.origin, node: undefined }, position: locate(rule.origin.node) };
}
