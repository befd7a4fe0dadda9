import { isEnumType, type GraphQLSchema } from "graphql";
import { perSchema } from "../util/per-schema.js";
import type { Field } from "./declarations.js";
import { decorationOf } from "./decoration.js";
import { readModel, type RuleModel } from "./model.js";
import { Problems } from "./problems.js";
import type { SchemaElement } from "./read-directives.js";

interface Kept {
  readonly model: RuleModel;
  /** What the model was read from. */
  readonly sources: readonly unknown[];
}

const keptFor = perSchema((): { kept?: Kept } => ({}));

/**
 * The rules of a plain or a protected schema. They are read once, and again only if a tool has changed the schema in place.
 * Throws `PermissionConfigError` if they have mistakes, unless `problems` is there to take them.
 */
export function modelOf(schema: GraphQLSchema, problems?: Problems): RuleModel {
  const { kept } = keptFor(schema);
  const sources = kept && sourcesOf(schema);
  if (kept?.sources.length === sources?.length && kept?.sources.every((each, index) => each === sources?.[index]))
    return kept.model;

  const found = problems ?? new Problems();
  const model = readModel(schema, {}, found);
  if (problems === undefined) found.throwIfAny();
  if (found.list().length === 0) keepModel(schema, model);
  return model;
}

/** Says that the model describes the schema as it is now. */
export function keepModel(schema: GraphQLSchema, model: RuleModel): void {
  keptFor(schema).kept = { model, sources: sourcesOf(schema) };
}

function sourcesOf(schema: GraphQLSchema): unknown[] {
  const sources: unknown[] = [];
  function add(element: SchemaElement & Partial<Pick<Field, "args" | "resolve" | "subscribe" | "type">>): void {
    const { extensions, astNode, type, args, resolve, subscribe } = element;
    sources.push(
      element,
      extensions,
      extensions.directives,
      astNode,
      type,
      decorationOf(resolve),
      decorationOf(subscribe),
    );
    args?.forEach((argument) => add(argument as SchemaElement));
  }
  for (const type of Object.values(schema.getTypeMap())) {
    add(type);
    if (isEnumType(type)) type.getValues().forEach(add);
    else if ("getFields" in type) Object.values<SchemaElement>(type.getFields()).forEach(add);
  }
  return sources;
}
