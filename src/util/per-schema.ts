import type { GraphQLSchema } from "graphql";

const bySchema = new WeakMap<GraphQLSchema, Map<unknown, unknown>>();

/** The one home of what is worked out from a schema: `compute` runs once for each. What throws is not kept. */
export function perSchema<Value>(compute: (schema: GraphQLSchema) => Value): (schema: GraphQLSchema) => Value {
  return (schema) => {
    let known = bySchema.get(schema);
    if (known === undefined) bySchema.set(schema, (known = new Map()));
    if (!known.has(compute)) known.set(compute, compute(schema));
    return known.get(compute) as Value;
  };
}
