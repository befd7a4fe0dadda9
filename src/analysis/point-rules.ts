import { isInputObjectType, isNonNullType, isRequiredInputField } from "graphql";
import type { GraphQLInputField, GraphQLInputObjectType, GraphQLInputType } from "graphql";
import type { DeclaredRule } from "../rules/rule.js";

/** A rule, with what its meaning at a point depends on. */
export interface PointRule extends DeclaredRule {
  /** The input whose value its policies are given, or the type of the returned object that they are asked about. */
  readonly subject?: string | undefined;
  /** It stands on a list argument, whose items a filter would be asked about. */
  readonly isOnList?: boolean;
  /** It stands on an input that a caller must send to pass the point, and not on the point itself. */
  readonly isCarried?: true;
}

/** A place where a caller can be stopped, whether or not it has rules. Reports and the access matrix are made of them. */
export interface AccessPoint<TRule = PointRule> {
  readonly coordinate: string;
  /**
   * An `object` is a value behind a union or interface, or any value of a type with an `object` policy. An `entity` is
   * what federation loads by its key.
   */
  readonly kind: "field" | "argument" | "inputField" | "enumValue" | "object" | "entity";
  /** Its own, then those of the inputs that must be sent with it. */
  readonly rules: readonly TRule[];
  /** The points of which a caller must pass one to come here. Undefined where nothing comes first. */
  readonly via: readonly string[] | undefined;
  /** For a field: whether live rules may be added to `rules`. */
  readonly takesLiveRules?: boolean;
  /** For a field: what `whenDenied` gives a caller who fails `rules`. */
  readonly standIn?: "null" | "function" | undefined;
  /** Tried and reported, but not enforced, so none of them is in `rules`. */
  readonly shadowRules?: readonly TRule[];
}

export function about(subject: string, rules: readonly DeclaredRule[]): PointRule[] {
  return rules.map((rule) => ({ ...rule, subject }));
}

export function carried(rule: PointRule): PointRule {
  return { ...rule, isCarried: true };
}

export function isOwn({ isCarried }: PointRule): boolean {
  return isCarried !== true;
}

/** The input object that every value of a type is. Null needs none, and neither does an empty list. */
export function certainObject(type: GraphQLInputType): GraphQLInputObjectType | undefined {
  return isNonNullType(type) && isInputObjectType(type.ofType) ? type.ofType : undefined;
}

/** The input fields, at any depth, without which an object of this type cannot be sent, by coordinate. */
export function requiredFields(root: GraphQLInputObjectType | undefined): Map<string, GraphQLInputField> {
  const found = new Map<string, GraphQLInputField>();
  const types = new Set([root]);
  for (const type of types) {
    if (type === undefined) continue;
    for (const field of Object.values(type.getFields()).filter(isRequiredInputField)) {
      found.set(`${type.name}.${field.name}`, field);
      types.add(certainObject(field.type));
    }
  }
  return found;
}

/** The rules that keep a caller from what lies behind a point. A `whenDenied` function may hand out an object anyway. */
export function barringRules({ rules, standIn }: AccessPoint): readonly PointRule[] {
  return standIn === "function" ? [] : rules;
}

/** Whether nobody comes past a point. */
export function isClosed(point: AccessPoint | undefined): boolean {
  return point !== undefined && barringRules(point).some(({ deny }) => deny);
}
