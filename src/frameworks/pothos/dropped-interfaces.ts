// The sub-graph plugin may keep a type and leave out its interface, or a field of that. Their rules must not go with them.
import { isObjectType } from "graphql";
import type { GraphQLInterfaceType, GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import { ownTypes } from "../../rules/declarations.js";
import { directiveReader, type SchemaElement } from "../../rules/read-directives.js";
import { recordUse } from "../../rules/recorded-uses.js";

type Pair = readonly [from: SchemaElement | undefined, to: SchemaElement];

/** Records on each object type, in place, the rules that it had from parts of an interface which the schema now lacks. */
export function keepDroppedRules(builtTypes: ReadonlyMap<string, GraphQLNamedType>, schema: GraphQLSchema): void {
  const usesOn = directiveReader(schema);
  for (const type of ownTypes(schema).filter(isObjectType)) {
    const built = builtTypes.get(type.name);
    const dropped = isObjectType(built) ? built.getInterfaces().flatMap((each) => droppedParts(each, type)) : [];
    for (const [from, to] of dropped) {
      for (const { directive, written } of from ? usesOn(from) : []) {
        if (directive === "permission") recordUse(to, { directive, source: "extension", written });
      }
    }
  }
}

/** Each part of an interface that a type no longer inherits from, with the part of the type that stands for it. */
function droppedParts(built: GraphQLInterfaceType, type: GraphQLObjectType): Pair[] {
  const kept = type.getInterfaces().find(({ name }) => name === built.name);
  const dropped: Pair[] = kept ? [] : [[built, type]];
  for (const field of Object.values(type.getFields())) {
    const [builtField, keptField] = [built, kept].map((each) => each?.getFields()[field.name]);
    if (keptField === undefined) dropped.push([builtField, field]);
    for (const argument of field.args) {
      const [builtArgument, keptArgument] = [builtField, keptField].map((each) =>
        each?.args.find(({ name }) => name === argument.name),
      );
      if (keptArgument === undefined) dropped.push([builtArgument, argument]);
    }
  }
  return dropped;
}
