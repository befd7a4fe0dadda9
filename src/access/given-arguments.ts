import { getNullableType, isEnumType, isInputObjectType, isListType, Kind } from "graphql";
import type { ArgumentNode, GraphQLArgument, GraphQLInputField, GraphQLInputType, NameNode } from "graphql";
import type { Args } from "../enforce/guard.js";
import { sentRules } from "../enforce/inputs/sent-rules.js";
import { ownValue, SentVariable, type SentRules } from "../enforce/inputs/sent-variables.js";
import type { Field } from "../rules/declarations.js";
import type { InputMember } from "../rules/input-rules.js";
import { isRecord, unknownOptions } from "../util/check-options.js";
import { defaultOf } from "../util/default-of.js";
import { describeValue } from "../util/describe-value.js";
import { didYouMean } from "../util/near-match.js";

/**
 * The arguments that a resolver would get, for those given to `allows`. A required one may be missing, since a page
 * often asks before the user has filled it in. An unknown one throws, or its rule would go unasked.
 */
export function completeArguments(coordinate: string, field: Field, given: unknown): Args {
  return completeMembers(field.args, given, `allows(${JSON.stringify(coordinate)}): args`);
}

/** The rules of the inputs that were given, as if each argument had been sent as a variable. */
export function rulesOfGiven(inputs: readonly InputMember[], args: Args, given: Args): SentRules {
  const names = Object.keys(given).filter((name) => given[name] !== undefined);
  const nameOf = (value: string): NameNode => ({ kind: Kind.NAME, value });
  const written = names
    .map(nameOf)
    .map((name): ArgumentNode => ({ kind: Kind.ARGUMENT, name, value: { kind: Kind.VARIABLE, name } }));
  const variables = Object.fromEntries(names.map((name) => [name, new SentVariable(given[name])]));
  return sentRules(inputs, args, { kind: Kind.FIELD, name: nameOf("field"), arguments: written }, variables);
}

function completeMembers(members: readonly (GraphQLArgument | GraphQLInputField)[], given: unknown, at: string): Args {
  if (!isRecord(given)) throw new TypeError(`${at} must be an object, but got ${describeValue(given)}.`);
  const names = members.map(({ name }) => name);
  const [unknown] = unknownOptions(Object.keys(given), names);
  if (unknown) throw new TypeError(`${at} cannot have ${JSON.stringify(unknown.key)}.${unknown.hint}`);

  const completed: Args = {};
  for (const member of members) {
    const own = ownValue(given, member.name);
    const value = own === undefined ? defaultOf(member) : complete(member.type, own, `${at}.${member.name}`);
    if (value !== undefined) completed[member.name] = value;
  }
  return completed;
}

function complete(wrapped: GraphQLInputType, given: unknown, at: string): unknown {
  const type = getNullableType(wrapped);
  if (given === null || given === undefined) return null;
  if (isListType(type)) {
    const items: unknown[] = Array.isArray(given) ? given : [given];
    return items.map((item, index) => complete(type.ofType, item, `${at}[${index}]`));
  }
  if (isInputObjectType(type)) return completeMembers(Object.values(type.getFields()), given, at);
  // A row's key is often a number, and a resolver always gets a string.
  if (!isEnumType(type))
    return type.name === "ID" && ["number", "bigint"].includes(typeof given) ? `${given as number}` : given;

  const values = type.getValues();
  const found = values.find(({ value }) => value === given) ?? values.find(({ name }) => name === given);
  if (found !== undefined) return found.value;
  const hint =
    typeof given === "string"
      ? didYouMean(
          given,
          values.map(({ name }) => name),
        )
      : "";
  throw new TypeError(`${at} must be a value of ${type.name}, but got ${describeValue(given)}.${hint}`);
}
