import type { BaseContext, GraphQLRequestExecutionListener, GraphQLRequestListener } from "@apollo/server";
import { GraphQLError, type DocumentNode } from "graphql";
import { duplicateOperationError } from "../duplicate-operations.js";
import { hasGuardedInputs } from "../guarded-fields.js";
import type { ServerOptions } from "../options.js";
import { findRejection, isChecked } from "../reject-operation.js";
import { removeRepeats } from "../repeated-errors.js";
import { selectsRule } from "../selected-guards.js";
import { ApolloRequest, type RequestContext } from "./apollo-request.js";
import { answerInstead, failExecution } from "./fail-execution.js";
import { restrictCacheHeaders } from "./restrict-caching.js";

const DONE = Promise.resolve(undefined);

/** Follows one operation through Apollo's pipeline. */
export class RequestListener implements GraphQLRequestListener<BaseContext> {
  protected readonly request: ApolloRequest;
  #hasExecuted = false;
  #restore: (() => void) | undefined;

  constructor(
    protected readonly apollo: RequestContext,
    private readonly options: ServerOptions,
  ) {
    this.request = new ApolloRequest(apollo, options.cache);
  }

  // The last hook before execution. In any earlier one, other plugins may still be deciding who the caller is.
  executionDidStart(): Promise<GraphQLRequestExecutionListener<BaseContext> | undefined> {
    this.#hasExecuted = true;
    this.request.readOperation();
    if (this.#refuseDuplicates() || this.#settleByDocument()) return DONE;
    this.request.followExecution();
    const isPlain = this.request.restriction === undefined && !isChecked(this.options, this.apollo.operation);
    if (!isPlain) return this.#beforeExecution();
    this.request.applyRestriction();
    return DONE;
  }

  didEncounterErrors(): Promise<void> {
    this.#restore?.();
    // Apollo goes on to format this very list.
    removeRepeats(this.apollo.errors);
    return DONE;
  }

  didEncounterSubsequentErrors(_: unknown, errors: readonly GraphQLError[]): Promise<void> {
    removeRepeats(errors);
    return DONE;
  }

  willSendResponse(): Promise<void> {
    this.request.executionDidEnd();
    if (!this.#hasExecuted && this.apollo.errors === undefined) return this.#checkAnswerOfPlugin();
    restrictCacheHeaders(this.apollo, this.request);
    return DONE;
  }

  protected failWith(error: GraphQLError): void {
    this.#restore = failExecution(this.apollo, error);
  }

  // They get this far only with `dangerouslyDisableValidation`.
  #refuseDuplicates(): boolean {
    if (this.options.rejectOperations === undefined) return false;
    const error = duplicateOperationError(this.apollo.document as DocumentNode);
    if (error !== undefined) this.failWith(error);
    return error !== undefined;
  }

  /**
   * Forbids caching at once if the document selects a rule, which also spares Apollo its work on each field's cache hints.
   * Returns true if the plugin and the guards then have nothing more to tell each other.
   */
  #settleByDocument(): boolean {
    const { schema, document, operation } = this.apollo;
    const hasVariables = Boolean(operation?.variableDefinitions?.length);
    if (operation === undefined || this.options.cache === "private" || isChecked(this.options, operation)) return false;
    if (!selectsRule(schema, document as DocumentNode, operation)) return false;
    this.request.markPrivate("never");
    // The guards of inputs need the variables as they were sent, and denials need the view.
    return this.request.view === undefined && !(hasVariables && hasGuardedInputs(schema));
  }

  async #beforeExecution(): Promise<undefined> {
    // Apollo calls this hook of every plugin before it awaits any. Let them all begin.
    await DONE;
    this.request.applyRestriction();
    const denial = await this.#check();
    if (denial !== undefined) this.failWith(denial);
  }

  // A response cache has answered, and nothing was executed.
  async #checkAnswerOfPlugin(): Promise<void> {
    this.request.applyRestriction();
    const denial = await this.#check();
    if (denial !== undefined) answerInstead(this.apollo, denial);
    restrictCacheHeaders(this.apollo, this.request);
  }

  async #check(): Promise<GraphQLError | undefined> {
    const { schema, document, operation } = this.apollo;
    if (!isChecked(this.options, operation)) return undefined;
    this.request.readOperation();
    const denial = await findRejection(schema, document as DocumentNode, operation, this.request);
    if (denial === undefined) return undefined;
    const { message, nodes, path, originalError } = denial;
    // Apollo would take an error with no data for a bad request.
    const extensions = { http: { status: 200 }, ...denial.extensions };
    return new GraphQLError(message, { nodes, path, originalError, extensions });
  }
}
