import { isEnumType, type GraphQLSchema } from "graphql";
import { perSchema } from "../util/per-schema.js";
import { valuesOf } from "../util/values-of.js";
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
  const addIfAny = (source: unknown): unknown => source !== undefined && sources.push(source);
  function add({ extensions }: SchemaElement): void {
    sources.push(extensions);
    addIfAny(extensions.directives);
  }
  for (const type of valuesOf(schema.getTypeMap())) {
    add(type);
    if (isEnumType(type)) type.getValues().forEach(add);
    if (!("getFields" in type)) continue;
    for (const field of valuesOf<Omit<Field, "args"> & Partial<Field>>(type.getFields() as Record<string, Field>)) {
      add(field);
      sources.push(field, field.type, field.astNode);
      addIfAny(decorationOf(field.resolve));
      addIfAny(decorationOf(field.subscribe));
      field.args?.forEach(add);
    }
  }
  return sources;
}
