import { getNamedType, getVariableValues, isScalarType, Kind, typeFromAST, validate } from "graphql";
import { FieldsOnCorrectTypeRule, KnownArgumentNamesRule, KnownTypeNamesRule } from "graphql";
import { ValuesOfCorrectTypeRule, VariablesInAllowedPositionRule } from "graphql";
import type { DefinitionNode, DocumentNode, GraphQLError, GraphQLSchema } from "graphql";
import type { OperationDefinitionNode, OperationTypeNode } from "graphql";
import type { View } from "../../access/view/view.js";
import { viewsOf } from "../../access/views.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import { ServerRequest, type Variables } from "../server-request.js";
import { askingView, asksAboutSchema, withoutAddedFields } from "./asking-view.js";

const NO_ERRORS: readonly GraphQLError[] = [];
// As graphql's own executor has it.
const MAX_VARIABLE_ERRORS = 50;
// A document can reach what is hidden only by breaking one of these.
const NAME_RULES = [
  FieldsOnCorrectTypeRule,
  KnownArgumentNamesRule,
  KnownTypeNamesRule,
  ValuesOfCorrectTypeRule,
  VariablesInAllowedPositionRule,
];

/** What is known of one document. Servers keep their documents, so this is worked out once. */
interface Facts {
  readonly validViews: WeakSet<GraphQLSchema>;
  /** Whether it means the same to every caller. */
  readonly isCommon: boolean;
  readonly asksAboutSchema: boolean;
}

const known = new WeakMap<GraphQLSchema, HiddenSchema>();

/** A served schema under `hideForbidden`. Requests are validated against the caller's view, and executed on the whole. */
export class HiddenSchema {
  readonly #views: ReturnType<typeof viewsOf>;
  readonly #facts = new WeakMap<DocumentNode, Facts>();

  static of(schema: GraphQLSchema): HiddenSchema {
    let hidden = known.get(schema);
    if (hidden === undefined) known.set(schema, (hidden = new HiddenSchema(schema)));
    return hidden;
  }

  private constructor(readonly schema: GraphQLSchema) {
    this.#views = viewsOf(schema);
  }

  /** The guards read the authorities again, since a plugin may yet narrow them. */
  viewFor(context: unknown): MaybePromise<GraphQLSchema> {
    // Nor does this reading make the response private: `isCommon` decides that.
    return this.#views.of(context, Object.assign(new ServerRequest(), { context }));
  }

  /** Whether a request names only what every caller sees. Its response may then be shared. */
  isCommon(document: DocumentNode, operation: OperationDefinitionNode | undefined, variables: Variables): boolean {
    return (
      this.#factsOf(document).isCommon && this.variableErrors(this.#views.least, operation, variables).length === 0
    );
  }

  /** What graphql's own rules find wrong with the document, for a caller with this view. */
  validate(view: GraphQLSchema, document: DocumentNode): readonly GraphQLError[] {
    const { validViews } = this.#factsOf(document);
    if (validViews.has(view)) return NO_ERRORS;
    const errors = validate(view, document);
    if (errors.length === 0) validViews.add(view);
    return errors;
  }

  /** For a server that skips validation, where a denial would tell a hidden name from one that never existed. */
  unknownNames(view: GraphQLSchema, document: DocumentNode): readonly GraphQLError[] {
    if (view === this.schema || this.validate(view, document).length === 0) return NO_ERRORS;
    return validate(view, document, NAME_RULES);
  }

  variableErrors(
    view: GraphQLSchema,
    operation: OperationDefinitionNode | undefined,
    variables: Variables,
  ): readonly GraphQLError[] {
    const definitions = operation?.variableDefinitions ?? [];
    // A scalar is the same in every view, so the server's own errors will do.
    const mayDiffer = definitions.some(
      ({ variable, type }) =>
        variables[variable.name.value] != null && !isScalarType(getNamedType(typeFromAST(view, type))),
    );
    if (!mayDiffer) return NO_ERRORS;
    return getVariableValues(view, definitions, variables, { maxErrors: MAX_VARIABLE_ERRORS }).errors ?? NO_ERRORS;
  }

  /**
   * For a document that is valid on the view: one that a server which validates on the whole schema will pass.
   * They differ only where the view has no root type for an operation, or has its own field for "nothing to query".
   */
  toValidate(view: GraphQLSchema, document: DocumentNode): DocumentNode {
    const rooted = withoutMissingRoots(view, document);
    const standIn = this.#factsOf(document).asksAboutSchema ? withoutAddedFields(this.schema, view, rooted) : rooted;
    return standIn === document || this.validate(this.schema, document).length === 0 ? document : standIn;
  }

  /** The document to execute on the whole schema, so that it does what it would on the view. */
  toExecute(view: GraphQLSchema, document: DocumentNode, request?: ServerRequest): DocumentNode {
    const { asksAboutSchema, isCommon } = this.#factsOf(document);
    if (isCommon || view === this.schema) return document;
    const rooted = withoutMissingRoots(view, document);
    if (!asksAboutSchema) return rooted;
    // Response caches leave introspection alone, but would not know it in this form.
    request?.markPrivate("never");
    return askingView(view as View, rooted);
  }

  #factsOf(document: DocumentNode): Facts {
    let facts = this.#facts.get(document);
    if (facts === undefined) {
      const { least } = this.#views;
      const asks = asksAboutSchema(this.schema, least, document);
      const isCommon =
        !asks &&
        withoutMissingRoots(least, document) === document &&
        validate(least, document, undefined, { maxErrors: 1 }).length === 0;
      this.#facts.set(document, (facts = { validViews: new WeakSet(), isCommon, asksAboutSchema: asks }));
    }
    return facts;
  }
}

/**
 * graphql 16 validates nothing in a mutation if the view has no mutations, and only refuses to execute it. Given a
 * String object for the kind of operation, it finds no root type in the whole schema either, and says the same.
 */
function withoutMissingRoots(view: GraphQLSchema, document: DocumentNode): DocumentNode {
  const lacksRoot = (each: DefinitionNode): each is OperationDefinitionNode =>
    each.kind === Kind.OPERATION_DEFINITION && !view.getRootType(each.operation);
  if (!document.definitions.some(lacksRoot)) return document;
  const definitions = document.definitions.map((each) =>
    lacksRoot(each) ? { ...each, operation: Object(each.operation) as OperationTypeNode } : each,
  );
  return { ...document, definitions };
}
