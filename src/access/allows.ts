import { isInterfaceType, isObjectType, Kind, OperationTypeNode } from "graphql";
import type { FieldNode, GraphQLObjectType, GraphQLSchema } from "graphql";
import { logError } from "../enforce/denial/report-denial.js";
import { callOf, type Args, type Guard } from "../enforce/guard.js";
import { guardMetadata } from "../enforce/installed-guards.js";
import { stepsBeforeResolver } from "../enforce/plan.js";
import { runSteps } from "../enforce/run.js";
import { decidesAlike } from "../enforce/settings.js";
import { askAboutParent } from "../enforce/steps/parent.js";
import { covers } from "../rules/covers.js";
import { ownTypes, type Field } from "../rules/declarations.js";
import { checkKeys } from "../util/check-options.js";
import { describeValue } from "../util/describe-value.js";
import { didYouMean } from "../util/near-match.js";
import { completeArguments, rulesOfGiven } from "./given-arguments.js";
import type { Question } from "./question.js";

export interface AllowsOptions {
  /** The object that the field would be read from. For a field of a root type, the default is the root value. */
  readonly parent?: unknown;
  /** The arguments that the caller would send, as a resolver gets them. Defaults are filled in. */
  readonly args?: Readonly<Args> | undefined;
}

/** Takes a field's guards through the steps that come before its resolver. */
export async function allows(
  coordinate: string,
  options: AllowsOptions = {},
  { context, info: asking }: Question,
): Promise<boolean> {
  checkKeys("allows", options, ["parent", "args"]);
  const { type, field } = findField(asking.schema, coordinate);
  const isRoot = Object.values(OperationTypeNode).some((each) => asking.schema.getRootType(each) === type);
  const { parent = isRoot ? asking.rootValue : undefined, args: given = {} } = options;
  let args = completeArguments(coordinate, field, given);
  const node: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: field.name } };
  const info = { ...asking, parentType: type, fieldName: field.name, returnType: field.type, fieldNodes: [node] };

  for (const guard of guardsInOrder(field)) {
    const call = callOf(guard, parent, args, context, info);
    if (guard.field.inputs.length > 0) call.sent = rulesOfGiven(guard.field.inputs, args, given);
    const reason = await runSteps(
      [...(parent === undefined ? [] : [askAboutParent]), ...stepsBeforeResolver(guard)],
      call,
    );
    if (reason?.isError) logError(call, "Access could not be decided", reason.cause);
    if (reason !== undefined) return false;
    ({ args } = call);
  }
  return true;
}

/** Outermost first, and then those of a gateway's subschemas. No subschema runs, so every policy is asked here. */
function guardsInOrder(field: Field): Guard[] {
  const { guards = [], upstream } = guardMetadata.of(field).installed ?? {};
  const kept: Guard[] = [];
  for (const guard of [guards, ...(upstream?.guards ?? [])].flatMap((each) => each.toReversed())) {
    const repeats = ({ field, settings, liveRules }: Guard): boolean =>
      (guard.liveRules ?? liveRules) === liveRules &&
      decidesAlike(guard.settings, settings) &&
      covers(field, guard.field);
    if (!kept.some(repeats)) kept.push({ ...guard, policies: guard.settings.policies });
  }
  return kept;
}

function findField(schema: GraphQLSchema, coordinate: unknown): { type: GraphQLObjectType; field: Field } {
  if (typeof coordinate !== "string") {
    throw new TypeError(`allows() expects a coordinate such as "Post.title", but got ${describeValue(coordinate)}.`);
  }
  const [, typeName = "", fieldName = ""] = /^(\w+)\.(\w+)$/.exec(coordinate) ?? [];
  const type = schema.getType(typeName);
  const field = isObjectType(type) || isInterfaceType(type) ? type.getFields()[fieldName] : undefined;
  if (field !== undefined && isObjectType(type)) return { type, field };

  const coordinates = ownTypes(schema)
    .filter(isObjectType)
    .flatMap((each) => Object.keys(each.getFields()).map((name) => `${each.name}.${name}`));
  let cure = didYouMean(coordinate, coordinates);
  if (field !== undefined) cure = ` ${typeName} is an interface, and each type that implements it has its own rules.`;
  else if (coordinate.includes("(")) cure = ` Name the field alone, and pass its arguments as { args }.`;
  throw new TypeError(`allows(): ${JSON.stringify(coordinate)} is not a field of an object type.${cure}`);
}
