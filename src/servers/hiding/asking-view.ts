// An operation may ask about the schema wherever the query type appears, among other fields and inside fragments.
// graphql answers from the schema that it executes. So each such field is renamed to one of ours, which runs that
// part of the operation on the caller's view and returns the result whole.

import { BREAK, executeSync, GraphQLScalarType, Kind, OperationTypeNode, print } from "graphql";
import { introspectionTypes, isObjectType, TypeInfo, visit, visitWithTypeInfo } from "graphql";
import type { DocumentNode, FieldNode, GraphQLResolveInfo, GraphQLSchema, NameNode } from "graphql";
import type { View } from "../../access/view/view.js";
import { coercedOf } from "../../enforce/inputs/sent-variables.js";

// Introspection does not list it, and no view has it.
const FIELD_NAME = "__askView";

interface Asked {
  readonly view: View;
  readonly name: NameNode;
}

/** The name of a renamed field. A client may send a syntax tree as JSON, but cannot put a function in it. */
interface NewName extends NameNode {
  readonly asked?: () => Asked;
}

/** Whether the document has a field that only a view can answer. `least` has all that any view adds. */
export function asksAboutSchema(schema: GraphQLSchema, least: GraphQLSchema, document: DocumentNode): boolean {
  let asks = false;
  const Field = ({ name }: FieldNode): unknown => {
    asks = isAboutSchema(schema, least, name.value);
    return asks ? BREAK : undefined;
  };
  visit(document, { Field });
  return asks;
}

// A view with nothing to query has a field of its own that says so.
function isAboutSchema(schema: GraphQLSchema, view: GraphQLSchema, name: string): boolean {
  const isIn = (each: GraphQLSchema): boolean => name in (each.getQueryType()?.getFields() ?? {});
  return name === "__schema" || name === "__type" || (isIn(view) && !isIn(schema));
}

/** The document with `__typename` in place of any field that the view has and the schema lacks. */
export function withoutAddedFields(schema: GraphQLSchema, view: GraphQLSchema, document: DocumentNode): DocumentNode {
  return visit(document, {
    Field: (node) =>
      !node.name.value.startsWith("__") && isAboutSchema(schema, view, node.name.value)
        ? { ...node, name: { ...node.name, value: "__typename" } }
        : undefined,
  });
}

/** A copy of the document that, executed on the whole schema, has `view` answer whatever is asked about the schema. */
export function askingView(view: View, document: DocumentNode): DocumentNode {
  const schema = view.wholeSchema;
  const fields = schema.getQueryType()?.getFields();
  if (fields === undefined) return document;
  if (!(FIELD_NAME in fields)) {
    const field = {
      name: FIELD_NAME,
      type: new GraphQLScalarType({ name: "ViewAnswer" }),
      args: [],
      extensions: {},
      resolve: askView,
    };
    Object.defineProperty(fields, FIELD_NAME, { value: field, enumerable: false });
  }

  // Nothing reads it. It keeps an executor that caches by a document's text from answering with another caller's view.
  const whichView = {
    kind: Kind.ARGUMENT,
    name: { kind: Kind.NAME, value: "view" },
    value: { kind: Kind.STRING, value: view.key },
  } as const;
  const types = new TypeInfo(view);
  const leave = (node: FieldNode): FieldNode | undefined => {
    const isRoot = node.name.value.startsWith("__") || types.getParentType() === view.getQueryType();
    if (!isRoot || !isAboutSchema(schema, view, node.name.value)) return undefined;
    const name: NewName = { ...node.name, value: FIELD_NAME, asked: () => ({ view, name: node.name }) };
    return { ...node, alias: node.alias ?? node.name, name, arguments: [...(node.arguments ?? []), whichView] };
  };
  return visit(document, visitWithTypeInfo(types, { Field: { leave } }));
}

function askedAt({ name }: { readonly name: NewName }): Asked | undefined {
  return typeof name.asked === "function" ? name.asked() : undefined;
}

function askView(_: unknown, __: unknown, contextValue: unknown, info: GraphQLResolveInfo): unknown {
  const view = askedAt(info.fieldNodes[0] as FieldNode)?.view;
  if (view === undefined) throw new Error("A plugin has rewritten this operation, so hideForbidden cannot answer it.");
  const selections = info.fieldNodes.map((node) => ({ ...node, name: askedAt(node)?.name ?? node.name }));
  const operation = {
    kind: Kind.OPERATION_DEFINITION,
    operation: OperationTypeNode.QUERY,
    // Introspection takes no other types, and these two can be coerced twice.
    variableDefinitions: info.operation.variableDefinitions?.filter(({ type }) =>
      /^(String|Boolean)!?$/.test(print(type)),
    ),
    selectionSet: { kind: Kind.SELECTION_SET, selections },
  } as const;
  const document = visit(
    { kind: Kind.DOCUMENT, definitions: [operation, ...Object.values(info.fragments)] } as DocumentNode,
    { Directive: ({ name }) => (name.value === "defer" || name.value === "stream" ? null : undefined) },
  );

  const { data, errors } = withOwnIntrospection(() =>
    executeSync({ schema: view, document, contextValue, variableValues: coercedOf(info.variableValues) }),
  );
  if (errors?.[0] !== undefined) throw errors[0].originalError ?? errors[0];
  return data?.[info.path.key];
}

const OWN_RESOLVERS = introspectionTypes
  .filter(isObjectType)
  .flatMap((type) => Object.values(type.getFields()).map((field) => ({ field, resolve: field.resolve })));

// All schemas share the introspection types. mercurius-cache wraps their resolvers too, and remembers the answers by
// the name of a type, whichever view it is in. Had it done so before this module was loaded, its answers would be
// promises, which `executeSync` refuses.
function withOwnIntrospection<Result>(run: () => Result): Result {
  const current = OWN_RESOLVERS.map(({ field }) => ({ field, resolve: field.resolve }));
  const wrapped = current.filter(({ resolve }, index) => resolve !== OWN_RESOLVERS[index]?.resolve);
  if (wrapped.length > 0) for (const { field, resolve } of OWN_RESOLVERS) field.resolve = resolve;
  try {
    return run();
  } finally {
    for (const { field, resolve } of wrapped) field.resolve = resolve;
  }
}
