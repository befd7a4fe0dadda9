import { isInterfaceType, validateSchema, type GraphQLSchema } from "graphql";
import { collectPermissions, type CollectedPermission } from "../rules/collect-permissions.js";
import { ownTypes } from "../rules/declarations.js";
import { readModel, type FieldRules } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import type { DeclaredRule } from "../rules/rule.js";
import { gatesOf, type Gate } from "../testing/gates.js";
import { locate, ruleError, schemaError, type Finding, type Position } from "./finding.js";
import { findWarnings, isRootField } from "./reports/warnings.js";

export interface LocatedRule extends DeclaredRule {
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
  readonly gates: Gates;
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
    gates: new Map(),
    rootFields: none,
    publicFields: none,
    implementers: new Map(),
  };
}

/** The getters spare each command the parts that only others read. Sending a survey to another process runs them all. */
export function surveyOf(schema: GraphQLSchema, sdlWarnings: readonly Finding[] = []): Survey {
  const problems = new Problems();
  const model = readModel(schema, {}, problems);
  const errors = problems.list().map(ruleError);
  // A rule with a mistake is missing from the model, so warnings would call its field open.
  if (errors.length > 0) return { ...failedSurvey(errors), typeErrors: findTypeErrors(schema) };

  const gates = gatesOf(schema, model);
  const fieldsThat = (test: (field: FieldRules) => boolean): Set<string> =>
    new Set(model.fields.filter(test).map(({ coordinate }) => coordinate));
  return {
    errors,
    get typeErrors() {
      return findTypeErrors(schema);
    },
    get warnings() {
      return [...sdlWarnings, ...findWarnings(schema, model, gates)];
    },
    get permissions() {
      return collectPermissions(schema);
    },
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

// A subgraph gets its Query type from the federation library.
function findTypeErrors(schema: GraphQLSchema): Finding[] {
  return validateSchema(schema)
    .filter(({ message }) => message !== "Query root type must be provided.")
    .map(schemaError);
}

function located(rule: DeclaredRule): LocatedRule {
  return { ...rule, origin: { ...rule.origin, node: undefined }, position: locate(rule.origin.node) };
}
