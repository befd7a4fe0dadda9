import { getNamedType, getVariableValues, isScalarType, typeFromAST, validate } from "graphql";
import { FieldsOnCorrectTypeRule, KnownArgumentNamesRule, KnownTypeNamesRule } from "graphql";
import { OverlappingFieldsCanBeMergedRule, UniqueOperationNamesRule, UniqueVariableNamesRule } from "graphql";
import { ValuesOfCorrectTypeRule, VariablesInAllowedPositionRule } from "graphql";
import type { DocumentNode, GraphQLError, GraphQLSchema } from "graphql";
import type { OperationDefinitionNode } from "graphql";
import type { View } from "../../access/view/view.js";
import { viewsOf } from "../../access/views.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import { perSchema } from "../../util/per-schema.js";
import { CallersOfContext } from "../callers-of-context.js";
import { perDocument } from "../per-document.js";
import { ServerRequest, type Variables } from "../server-request.js";
import { askingView, asksAboutSchema, withoutAddedFields } from "./asking-view.js";
import { hasNullLiteral, mayNeedHiddenDefault, nullVariablesOf } from "./hidden-defaults.js";
import { withoutNullArguments, withoutNullFields } from "./hidden-defaults.js";
import { missingRoots, withoutRoots } from "./missing-roots.js";

const NO_ERRORS: readonly GraphQLError[] = [];
// As graphql's own executor has it.
const MAX_VARIABLE_ERRORS = 50;
// A document can reach what is hidden only by breaking one of these. With one alias for two fields, or one name for two
// variables or operations, what is written for one type is used on another.
const NAME_RULES = [
  OverlappingFieldsCanBeMergedRule,
  UniqueOperationNamesRule,
  UniqueVariableNamesRule,
  FieldsOnCorrectTypeRule,
  KnownArgumentNamesRule,
  KnownTypeNamesRule,
  ValuesOfCorrectTypeRule,
  VariablesInAllowedPositionRule,
];

/** What is known of one document. Servers keep their documents, so this is worked out once. */
interface Facts {
  /** Whether it means the same to every caller. */
  readonly isCommon: boolean;
  readonly asksAboutSchema: boolean;
  /** Whether some view has no root type for one of its operations. */
  readonly lacksRoots: boolean;
  readonly hasNullLiteral: boolean;
}

/** What is known of a document on one view, once it has been found valid there. */
const factsOnView = perSchema(() => perDocument(() => ({ isValid: false, needsHiddenDefault: false })));

export const hiddenSchemaOf = perSchema((schema) => new HiddenSchema(schema));

/** A served schema under `hideForbidden`. Requests are validated against the caller's view, and executed on the whole. */
export class HiddenSchema {
  readonly #views: ReturnType<typeof viewsOf>;
  readonly #factsOf = perDocument((document) => this.#findFacts(document));

  constructor(readonly schema: GraphQLSchema) {
    this.#views = viewsOf(schema);
  }

  /** The view of a subscription's caller. Its guards read the authorities anew, to notice a revocation. */
  viewFor(context: unknown, callers?: CallersOfContext): MaybePromise<GraphQLSchema> {
    // A request of its own, so that this reading does not make the response private: `isCommon` decides that.
    const reading = new ServerRequest();
    reading.context = context;
    reading.callers = callers;
    return this.#views.of(context, reading);
  }

  /** The view of a request's caller. Its guards use the same authorities, unless the context has changed by then. */
  viewOf(request: ServerRequest): MaybePromise<GraphQLSchema> {
    if (!this.#views.callsApplication) return this.viewFor(request.context);
    // Other plugins are yet to run, and may narrow the caller anywhere in the context.
    const callers = (request.callers = new CallersOfContext(request, Infinity));
    return this.viewFor(request.context, callers);
  }

  /** Whether a request names only what every caller sees. Its response may then be shared. */
  isCommon(document: DocumentNode, operation: OperationDefinitionNode | undefined, variables: Variables): boolean {
    return (
      this.#factsOf(document).isCommon && this.variableErrors(this.#views.least, operation, variables).length === 0
    );
  }

  /** What graphql's own rules find wrong with the document, for a caller with this view. */
  validate(view: GraphQLSchema, document: DocumentNode): readonly GraphQLError[] {
    const facts = factsOnView(view)(document);
    if (facts.isValid) return NO_ERRORS;
    const errors = validate(view, document);
    facts.needsHiddenDefault = errors.length === 0 && this.#hidesAny(view) && mayNeedHiddenDefault(view, document);
    facts.isValid = errors.length === 0;
    return errors;
  }

  /** For a document that `validate` has passed on this view. */
  needsHiddenDefault(view: GraphQLSchema, document: DocumentNode): boolean {
    return factsOnView(view)(document).needsHiddenDefault;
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
   *
   * @param unvalidated The kinds of operation that the server's rules are not to look into.
   */
  toValidate(view: GraphQLSchema, document: DocumentNode, unvalidated = missingRoots(view, document)): DocumentNode {
    if (view === this.schema) return document;
    const rooted = withoutRoots(withoutNullArguments(this.schema, view, document), unvalidated);
    return this.#factsOf(document).asksAboutSchema ? withoutAddedFields(this.schema, view, rooted) : rooted;
  }

  /** The document to execute on the whole schema, so that it does what it would on the view. */
  toExecute(
    view: GraphQLSchema,
    document: DocumentNode,
    operation: OperationDefinitionNode | undefined,
    request: ServerRequest,
    variables: Variables,
  ): DocumentNode {
    if (!this.#hidesAny(view)) return document;
    const { asksAboutSchema, lacksRoots, hasNullLiteral } = this.#factsOf(document);
    let changed = document;
    if (view.acceptsMoreNulls) {
      const nulls = nullVariablesOf(operation, variables);
      if (hasNullLiteral || nulls.length > 0) changed = withoutNullArguments(this.schema, view, changed, nulls);
    }
    if (lacksRoots) changed = withoutRoots(changed, missingRoots(view, changed));
    if (!asksAboutSchema) return changed;
    // Response caches leave introspection alone, but would not know it in this form.
    request.markPrivate("never");
    return askingView(view, changed);
  }

  /** The variables to go with that document. */
  variablesToExecute(
    view: GraphQLSchema,
    operation: OperationDefinitionNode | undefined,
    variables: Variables,
  ): Variables {
    const mayHaveNulls = this.#hidesAny(view) && view.acceptsMoreNulls && operation !== undefined;
    return mayHaveNulls ? withoutNullFields(view, operation, variables) : variables;
  }

  #hidesAny(view: GraphQLSchema): view is View {
    return view !== this.schema;
  }

  #findFacts(document: DocumentNode): Facts {
    const { least } = this.#views;
    const asks = asksAboutSchema(this.schema, least, document);
    const lacksRoots = missingRoots(least, document).length > 0;
    const isCommon = !asks && !lacksRoots && validate(least, document, undefined, { maxErrors: 1 }).length === 0;
    return { isCommon, asksAboutSchema: asks, lacksRoots, hasNullLiteral: hasNullLiteral(document) };
  }
}
