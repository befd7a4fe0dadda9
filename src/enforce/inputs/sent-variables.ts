import { valueFromASTUntyped, versionInfo } from "graphql";
import type { OperationDefinitionNode } from "graphql";
import type { InputTypeRules } from "../../rules/input-rules.js";
import type { DeclaredRule } from "../../rules/rule.js";

type Values = Readonly<Record<string, unknown>>;

/** The rules of the inputs that a caller sent. Each that names a policy has the value of every occurrence. */
export type SentRules = ReadonlyMap<DeclaredRule, readonly unknown[]>;

/** A variable that has a value. */
export class SentVariable {
  /** What a walk of its value found, so that using one large variable many times costs one walk. */
  readonly walks = new Map<InputTypeRules, { readonly value: unknown; readonly rules: SentRules }>();

  /** @param written The value as the caller wrote it. graphql 16 keeps only the coerced one, with defaults filled in. */
  constructor(
    readonly written: unknown,
    readonly coerced: unknown = written,
  ) {}
}

export type SentVariables = Readonly<Record<string, SentVariable>>;

export function readSentVariables(
  operation: OperationDefinitionNode,
  variableValues: Values,
  fromRequest: Values | undefined,
): SentVariables {
  const coerced = coercedOf(variableValues);
  const sources =
    coerced === variableValues
      ? undefined
      : (variableValues.sources as Record<string, { value?: unknown } | undefined>);

  const variables = Object.create(null) as Record<string, SentVariable>;
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    if (!Object.hasOwn(coerced, name)) continue;
    let written = sources ? sources[name]?.value : ownValue(fromRequest, name);
    if (written === undefined && (sources ?? fromRequest) && defaultValue) written = valueFromASTUntyped(defaultValue);
    variables[name] = new SentVariable(written, coerced[name]);
  }
  return variables;
}

/** graphql 17 keeps the coerced variables beside their sources. */
export function coercedOf(variableValues: Values): Values {
  const hasSources = versionInfo.major >= 17 && "sources" in variableValues && "coerced" in variableValues;
  return hasSources ? (variableValues.coerced as Values) : variableValues;
}

export function ownValue(container: unknown, key: string): unknown {
  const has = typeof container === "object" && container !== null && Object.hasOwn(container, key);
  return has ? (container as Values)[key] : undefined;
}
