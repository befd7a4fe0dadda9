import { getNamedType, isEnumType, isInputObjectType, TypeInfo, visit, visitWithTypeInfo } from "graphql";
import type { DocumentNode, GraphQLSchema, NameNode } from "graphql";
import { missingRoots, withoutRoots } from "../hiding/missing-roots.js";

const UNKNOWN = "__unknown";

/**
 * The document with one stand-in for every name that the view lacks. Validated on the whole schema, it cannot show
 * whether such a name is hidden or never existed, whichever rules the server has.
 */
export function withoutHiddenNames(view: GraphQLSchema, document: DocumentNode): DocumentNode {
  const types = new TypeInfo(view);
  const renameIf = (isUnknown: unknown, node: { readonly name: NameNode }): object | undefined =>
    isUnknown ? { ...node, name: { ...node.name, value: UNKNOWN } } : undefined;
  const visitor = visitWithTypeInfo(types, {
    Field: { leave: (node) => renameIf(types.getParentType() && !types.getFieldDef(), node) },
    Argument: {
      leave: (node) => renameIf((types.getDirective() ?? types.getFieldDef()) && !types.getArgument(), node),
    },
    Directive: { leave: (node) => renameIf(!types.getDirective(), node) },
    NamedType: { leave: (node) => renameIf(!view.getType(node.name.value), node) },
    ObjectField: {
      leave: (node) =>
        renameIf(isInputObjectType(getNamedType(types.getParentInputType())) && !types.getInputType(), node),
    },
    EnumValue: {
      leave: (node) =>
        isEnumType(getNamedType(types.getInputType())) && !types.getEnumValue()
          ? { ...node, value: UNKNOWN }
          : undefined,
    },
  });
  return withoutRoots(visit(document, visitor), missingRoots(view, document));
}
