import { GraphQLScalarType, Kind } from "graphql";
import type { GraphQLSchema, OperationDefinitionNode, VariableDefinitionNode } from "graphql";

const READER = "__readVariable";

/**
 * No hook is told a subscription's variables. This changes the operation, so that graphql first coerces each variable to
 * a scalar that notes its value. Then, before the real coercion, the operation is put back and `use` is called. What
 * `use` throws refuses the subscription.
 */
export function onVariables(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode,
  use: (variables: Record<string, unknown>) => void,
): void {
  const { variableDefinitions: definitions = [] } = operation;
  const [first, ...others] = definitions;
  if (first === undefined) return;
  const variables = Object.create(null) as Record<string, unknown>;

  function reading({ kind, variable }: VariableDefinitionNode): VariableDefinitionNode {
    const name = variable.name.value;
    const parseValue = (value: unknown): unknown => (variables[name] = value);
    // graphql parses no null, and looks for a default only if the variable is absent.
    variables[name] = null;
    return {
      kind,
      variable,
      get type() {
        const value = new GraphQLScalarType({ name: READER, parseValue });
        Object.defineProperty(schema.getTypeMap(), READER, { configurable: true, value });
        return { kind: Kind.NAMED_TYPE, name: { kind: Kind.NAME, value: READER } } as const;
      },
      get defaultValue() {
        Reflect.deleteProperty(variables, name);
        return undefined;
      },
    };
  }

  const afterReading = {
    ...first,
    get variable() {
      Reflect.deleteProperty(schema.getTypeMap(), READER);
      Object.assign(operation, { variableDefinitions: definitions });
      use(variables);
      return first.variable;
    },
  };
  Object.assign(operation, { variableDefinitions: [...definitions.map(reading), afterReading, ...others] });
}

/** Gives an object or array the contents of another, where Mercurius lets no hook replace it. */
export function overwrite(target: unknown, source: unknown): void {
  if (target === source || typeof target !== "object" || target === null) return;
  for (const key of Object.keys(target)) if (!Object.hasOwn(source as object, key)) Reflect.deleteProperty(target, key);
  for (const [key, value] of Object.entries(source as object)) Reflect.set(target, key, value);
}
