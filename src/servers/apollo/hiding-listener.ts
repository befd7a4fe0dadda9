import { GraphQLError, parse, validate } from "graphql";
import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from "graphql";
import { LRUCache } from "lru-cache";
import { hiddenSchemaOf, type HiddenSchema } from "../hiding/hidden-schema.js";
import type { ServerOptions } from "../options.js";
import type { RequestContext } from "./apollo-request.js";
import { withoutHiddenNames } from "./hidden-names.js";
import { RequestListener } from "./request-listener.js";

/** By the hash of a document: the views for which it has passed validation, with the server's own rules. */
export type ValidViews = LRUCache<string, WeakSet<GraphQLSchema>>;

export function createValidViews(): ValidViews {
  return new LRUCache({ max: 10_000 });
}

/** Follows one operation under `hideForbidden`. Apollo knows one schema, so its results are corrected for the view. */
export class HidingListener extends RequestListener {
  readonly #hidden: HiddenSchema;
  #view: GraphQLSchema;
  #variableErrors: readonly GraphQLError[] = [];

  constructor(
    apollo: RequestContext,
    options: ServerOptions,
    private readonly validViews: ValidViews,
  ) {
    super(apollo, options);
    this.#hidden = hiddenSchemaOf(apollo.schema);
    this.#view = apollo.schema;
  }

  async didResolveSource({ queryHash }: { queryHash: string }): Promise<void> {
    this.request.attachTo(this.apollo.contextValue);
    this.request.view = this.#view = await this.#hidden.viewOf(this.request);
    if (this.validViews.get(queryHash)?.has(this.#view) === true) return;
    // Apollo does not validate a document that it finds in its store, so it must not find this one.
    Object.defineProperty(this.apollo, "document", { configurable: true, get: () => undefined, set: () => undefined });
  }

  parsingDidStart(): Promise<void> {
    const document = { configurable: true, enumerable: true, writable: true, value: undefined };
    Object.defineProperty(this.apollo, "document", document);
    return Promise.resolve();
  }

  validationDidStart({
    document,
    queryHash,
  }: {
    document: DocumentNode;
    queryHash: string;
  }): Promise<(errors?: readonly Error[]) => Promise<void>> {
    const errors = this.#hidden.validate(this.#view, document);
    if (errors.length === 0) {
      Object.assign(this.apollo, { document: this.#hidden.toValidate(this.#view, document) });
      return Promise.resolve((found) => {
        Object.assign(this.apollo, { document });
        if (found === undefined || found.length === 0) {
          this.validViews.set(queryHash, (this.validViews.get(queryHash) ?? new WeakSet()).add(this.#view));
        }
        return Promise.resolve();
      });
    }

    this.request.markPrivate("never");
    const { definitions } = withoutHiddenNames(this.#view, document);
    const invalid = { ...document, definitions: [...MISSPELT.definitions, ...definitions] };
    Object.assign(this.apollo, { document: invalid });
    return Promise.resolve((found = []) => {
      Object.assign(this.apollo, { document });
      // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- the very list that validate() gave
      correctErrors(found as GraphQLError[], validate(this.apollo.schema, invalid), errors);
      return Promise.resolve();
    });
  }

  override executionDidStart(): ReturnType<RequestListener["executionDidStart"]> {
    const { operation, request } = this.apollo;
    const document = this.apollo.document as DocumentNode;
    const variables = request.variables ?? {};
    if (!this.#hidden.isCommon(document, operation, variables)) this.request.markPrivate();
    const [unknownName] = this.#hidden.unknownNames(this.#view, document);
    if (unknownName !== undefined) {
      // Only with `dangerouslyDisableValidation`. Apollo's own hook would not see this message to take out its hint.
      this.failWith(new GraphQLError(unknownName.message.replace(SUGGESTION, ""), { nodes: unknownName.nodes }));
      return Promise.resolve(undefined);
    }
    this.#variableErrors = this.#hidden.variableErrors(this.#view, operation, variables);
    if (this.#variableErrors[0] !== undefined) {
      this.failWith(this.#variableErrors[0]);
      return Promise.resolve(undefined);
    }

    if (operation === undefined) return super.executionDidStart();
    const toExecute = this.#hidden.toExecute(this.#view, document, operation, this.request, variables);
    const variablesToExecute = this.#hidden.variablesToExecute(this.#view, operation, variables);
    if (toExecute === document && variablesToExecute === variables) return super.executionDidStart();

    const sent = request.variables;
    const executed = toExecute.definitions[document.definitions.indexOf(operation)] as OperationDefinitionNode;
    Object.assign(this.apollo, { document: toExecute, operation: executed });
    request.variables = variablesToExecute;
    const executionDidEnd = (): Promise<void> => {
      Object.assign(this.apollo, { document, operation });
      request.variables = sent;
      return Promise.resolve();
    };
    return super.executionDidStart().then(() => ({ executionDidEnd }));
  }

  override didEncounterErrors(): Promise<void> {
    // Execution could be given only the first.
    const errors = this.apollo.errors as GraphQLError[];
    for (const { message, nodes, originalError, extensions } of this.#variableErrors.slice(1)) {
      const code = nodes === undefined ? undefined : "BAD_USER_INPUT";
      errors.push(new GraphQLError(message, { nodes, originalError, extensions: { code, ...extensions } }));
    }
    return super.didEncounterErrors();
  }
}

// Makes Apollo's validation fail, and shows whether the server takes suggestions out of its messages.
const MISSPELT = parse("fragment __misspelt on __Typo { __typename }", { noLocation: true });
const SUGGESTION = / ?Did you mean(.+?)\?$/;

/** Puts the view's errors in place of the whole schema's, and keeps those of the application's own rules. */
function correctErrors(found: GraphQLError[], ofWhole: readonly GraphQLError[], ofView: readonly GraphQLError[]): void {
  const keyOf = ({ message, positions }: GraphQLError): string =>
    `${positions?.join()} ${message.replace(SUGGESTION, "")}`;
  const specified = new Set(ofWhole.map(keyOf));
  // Where validation gave up, the rest of the errors cannot be told apart.
  const isComplete = ofWhole.every(({ nodes }) => nodes !== undefined);
  const own = isComplete
    ? found.filter((error) => !specified.has(keyOf(error)) && !error.message.startsWith("Too many"))
    : [];

  const suggestion = ofWhole.find(({ message }) => message.includes("__Typo"))?.message;
  const showsSuggestions = found.some(({ message }) => message === suggestion);
  if (!showsSuggestions) for (const error of ofView) error.message = error.message.replace(SUGGESTION, "");

  found.splice(0, found.length, ...ofView);
  for (const error of own) {
    const next = found.findIndex(({ positions }) => (positions?.[0] ?? 0) > (error.positions?.[0] ?? Infinity));
    found.splice(next === -1 ? found.length : next, 0, error);
  }
}
