import { isEnumType, isObjectType, type GraphQLResolveInfo, type GraphQLSchema } from "graphql";
import type { DenialReason } from "../../decide/denial.js";
import type { Field } from "../../rules/declarations.js";
import type { FieldRules } from "../../rules/model.js";
import type { DeclaredRule } from "../../rules/rule.js";
import { wholeSchemaOf } from "../../util/whole-schema.js";

/**
 * A caller can meet a type that their view hides, behind a union or interface. If a denial would name such a thing or its
 * permissions, this gives the coordinate to tell them of instead.
 */
export function coordinateToShow(
  view: GraphQLSchema,
  field: FieldRules,
  { rule, isOfInput }: DenialReason,
  info: GraphQLResolveInfo | undefined,
): string | undefined {
  const whole = wholeSchemaOf(view);
  if (whole === undefined) return undefined;
  const isHidden = (coordinate: string): boolean => !has(view, coordinate) && has(whole, coordinate);
  // A tool may have renamed the field since it was guarded.
  const [typeName, name] = info ? [info.parentType.name, info.fieldName] : [field.type.name, field.field.name];
  if (isHidden(`${typeName}.${name}`)) {
    const type = whole.getType(typeName);
    const ofInterfaces = (isObjectType(type) ? type.getInterfaces() : []).map((each) => `${each.name}.${name}`);
    return ofInterfaces.find((coordinate) => has(view, coordinate)) ?? "this field";
  }
  if (rule === undefined || field.rules.includes(rule)) return undefined;
  const sources = isOfInput ? [rule.origin.coordinate] : typesWith(rule, field);
  return sources.length > 0 && sources.every(isHidden) ? `${typeName}.${name}` : undefined;
}

/** The names of the types that the field may return, and that have this rule. */
function typesWith(rule: DeclaredRule, { items, objects, references }: FieldRules): string[] {
  const entities = references.map(
    ({ type, own, possibleTypes }) => [type.name, [own, ...possibleTypes].flat()] as const,
  );
  return [...(items ?? []), ...(objects ?? []), ...entities].flatMap(([name, rules]) =>
    rules.includes(rule) ? name : [],
  );
}

function has(schema: GraphQLSchema, coordinate: string): boolean {
  const [typeName = "", memberName, argumentName] = coordinate.match(/\w+/g) ?? [];
  const type = schema.getType(typeName);
  if (!type || memberName === undefined) return Boolean(type);
  if (isEnumType(type)) return Boolean(type.getValue(memberName));
  const member = "getFields" in type ? (type.getFields()[memberName] as Partial<Field> | undefined) : undefined;
  return argumentName === undefined
    ? Boolean(member)
    : Boolean(member?.args?.some(({ name }) => name === argumentName));
}
