import type { FastifyInstance } from "fastify";
import { getOperationAST, GraphQLError, OperationTypeNode, validate } from "graphql";
import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from "graphql";
import { andThen, type MaybePromise } from "../../util/maybe-promise.js";
import { hiddenSchemaOf, type HiddenSchema } from "../hiding/hidden-schema.js";
import { missingRoots } from "../hiding/missing-roots.js";
import type { ServerOptions } from "../options.js";
import { perDocument } from "../per-document.js";
import { hideInSubscription } from "./hide-in-subscription.js";
import { overwrite } from "./hide-in-variables.js";
import { addLastHook } from "./last-hook.js";
import { requestOf, sourceOf, type Context, type MercuriusRequest } from "./mercurius-request.js";

type Hide = (document: DocumentNode, request: MercuriusRequest) => MaybePromise<DocumentNode>;

/**
 * Validates each request against its caller's view, before Mercurius can use the whole schema or its caches.
 * Returns the last step, which gives the document to execute.
 */
export function hideForbidden(graphql: FastifyInstance["graphql"], { cache }: ServerOptions): Hide {
  const documents = new CachedDocuments();
  const sentAs = perDocument((document) => ({ document }));

  function check(cached: DocumentNode, request: MercuriusRequest): MaybePromise<void> {
    if (request.view !== undefined) return undefined;
    const { document } = sentAs(cached);
    const hidden = hiddenSchemaOf(graphql.schema);
    const operation = getOperationAST(document, request.call?.operationName) ?? undefined;
    if (!hidden.isCommon(document, operation, request.variables)) request.markPrivate();

    return andThen(hidden.viewOf(request), (view) => {
      request.view = view;
      refuseIfAny(hidden.validate(view, document), request);
      // Mercurius refuses a mutation that is sent by GET before it looks at the variables.
      if (operation?.operation !== OperationTypeNode.QUERY && isGet(request.context as Context)) return;
      refuseIfAny(hidden.variableErrors(view, operation, request.variables), request);
      refuseMissingRoots(view, document, operation, request);
      // Mercurius checks this very object against the whole schema, before any hook can return another.
      overwrite(request.variables, hidden.variablesToExecute(view, operation, request.variables));
    });
  }

  // For a source that it has seen, Mercurius goes from here to its cached errors or to execution.
  graphql.addHook("preParsing", (_, source, context) => {
    const document = documents.get(source);
    return document && (check(document, requestOf(context, source, cache)) as Promise<void>);
  });
  graphql.addHook("preValidation", (_, document, context) => {
    const request = requestOf(context, sourceOf(document), cache);
    const source = request.call?.source ?? sourceOf(document);
    if (typeof source === "string") documents.set(source, document);
    return andThen(check(document, request), () => {
      const standIn = toValidateForAll(hiddenSchemaOf(graphql.schema), request.view as GraphQLSchema, document);
      if (standIn === document) return;
      // This hook cannot return a document, and Mercurius will cache the one that it has.
      sentAs(document).document = { ...document };
      Object.assign(document, standIn);
    }) as Promise<void>;
  });
  addLastHook(graphql, "preSubscriptionExecution", hideInSubscription);

  function toExecute(cached: DocumentNode, request: MercuriusRequest): DocumentNode {
    const hidden = hiddenSchemaOf(graphql.schema);
    const view = request.view as GraphQLSchema;
    const { document } = sentAs(cached);
    const operation = getOperationAST(document, request.call?.operationName) ?? undefined;
    const changed = hidden.toExecute(view, document, operation, request, request.variables);
    // graphql-jit demands a non-null input field even if it has a default. Mercurius does not compile a copy.
    return hidden.needsHiddenDefault(view, document) ? { ...changed } : changed;
  }

  return (document, request) => andThen(check(document, request), () => toExecute(document, request));
}

/**
 * graphql 16 passes any mutation if the view has none, and the server's own rules would then describe it from the whole
 * schema. So it is refused here, in graphql's words. If another operation is to run, only its errors are shown.
 */
function refuseMissingRoots(
  view: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode | undefined,
  request: MercuriusRequest,
): void {
  const [missing] = missingRoots(view, document);
  if (missing === undefined) return;
  const refusal = (kind: string, nodes?: OperationDefinitionNode): GraphQLError =>
    new GraphQLError(`Schema is not configured to execute ${kind} operation.`, { nodes });
  if (operation && !view.getRootType(operation.operation)) {
    request.markPrivate("never");
    throw refusal(operation.operation, operation);
  }
  // A syntax tree that is sent as JSON can claim any positions.
  const loc = sourceOf(document) === undefined ? undefined : operation?.loc;
  const isOfOperation = ({ positions }: GraphQLError): boolean =>
    loc !== undefined && positions?.every((at) => at >= loc.start && at < loc.end) === true;
  request.errorsToShow = (errors) => (errors.some(isOfOperation) ? errors.filter(isOfOperation) : [refusal(missing)]);
}

/**
 * Mercurius validates a source once, for all callers. So the server's own rules must see every operation that another
 * caller could run, and only one that is invalid on the whole schema may be kept from them.
 */
function toValidateForAll(hidden: HiddenSchema, view: GraphQLSchema, document: DocumentNode): DocumentNode {
  const missing = missingRoots(view, document);
  for (const unvalidated of missing.length === 0 ? [] : [[], ...missing.map((kind) => [kind])]) {
    const standIn = hidden.toValidate(view, document, unvalidated);
    if (validate(hidden.schema, standIn).length === 0) return standIn;
  }
  return hidden.toValidate(view, document, missing);
}

function isGet({ reply }: Context): boolean {
  const request = reply?.request as { raw: { method?: string }; ws?: boolean } | undefined;
  return request?.raw.method === "GET" && request.ws !== true;
}

// The error that Mercurius throws, and does not export.
function refuseIfAny(errors: readonly GraphQLError[], request: MercuriusRequest): void {
  if (errors.length === 0) return;
  request.markPrivate("never");
  const details = { name: "FastifyError", code: "MER_ERR_GQL_VALIDATION", statusCode: 400, errors };
  throw Object.assign(new Error("Graphql validation error"), details);
}

/** The document of each source, for just as long as Mercurius's own caches hold on to it. */
class CachedDocuments {
  readonly #documents = new Map<string, WeakRef<DocumentNode>>();
  readonly #dropped = new FinalizationRegistry((source: string) => {
    if (this.get(source) === undefined) this.#documents.delete(source);
  });

  get(source: string): DocumentNode | undefined {
    return this.#documents.get(source)?.deref();
  }

  set(source: string, document: DocumentNode): void {
    this.#documents.set(source, new WeakRef(document));
    this.#dropped.register(document, source);
  }
}
