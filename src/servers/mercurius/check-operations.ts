import type { FastifyInstance } from "fastify";
import { defaultFieldResolver, getOperationAST, Kind } from "graphql";
import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from "graphql";
import { checkOperation } from "../../enforce/selection/check-operation.js";
import { ensureGuarded } from "../../protect/ensure-guarded.js";
import { andThen } from "../../util/maybe-promise.js";
import { perSchema } from "../../util/per-schema.js";
import { duplicateOperationError } from "../duplicate-operations.js";
import { failingOperation } from "../failing-operation.js";
import { ensureGuardsKept } from "../guarded-fields.js";
import type { ServerOptions } from "../options.js";
import { findRejection, isChecked } from "../reject-operation.js";
import { ServerRequest } from "../server-request.js";
import { hideForbidden } from "./hide-forbidden.js";
import { addLastHook } from "./last-hook.js";
import { requestOf, sourceOf, type MercuriusRequest } from "./mercurius-request.js";
import { mayCompile } from "./runs.js";

const CURE = "In a preExecution hook, derive a schema from the one that it is given.";

/** Checks each query and mutation, and the schema that it will run on, after all other `preExecution` hooks. `served` gives the protected one. */
export function checkOperations(
  graphql: FastifyInstance["graphql"],
  options: ServerOptions,
  served: () => GraphQLSchema,
): void {
  const checkReplacement = perSchema((schema) => {
    ensureGuardsKept(served(), schema, CURE);
    ensureGuarded(schema);
  });
  if (options.rejectOperations !== undefined || options.hideForbidden === true) {
    addLastHook(graphql, "preSubscriptionExecution", refuseDuplicates);
  }
  const hide = options.hideForbidden === true ? hideForbidden(graphql, options) : undefined;

  addLastHook(graphql, "preExecution", (schema, sent, context, variables) => {
    if (schema !== served()) checkReplacement(schema);
    const request = requestOf(context, sourceOf(sent), options.cache);
    request.isWaiting = false;
    request.variables = variables ?? request.variables;

    return andThen(hide?.(sent, request) ?? sent, (document) => {
      request.start(getOperationAST(document, request.call?.operationName) ?? undefined);
      // Mercurius compiles no query for which a hook returns a document.
      const isCompilable = document === sent && request.call !== undefined && mayCompile(document, request.operation);
      const change = isCompilable ? undefined : { document };
      if (options.rejectOperations === undefined) return change;
      const all = document.definitions.filter((each) => each.kind === Kind.OPERATION_DEFINITION);
      const checked = (request.call ? [request.operation] : all).filter((each) => isChecked(options, each));
      return checked.length === 0
        ? change
        : reject(schema, document, checked, request).then((rejection) => rejection ?? change);
    });
  });
}

// Mercurius does not validate what it takes for a subscription.
function refuseDuplicates(_: GraphQLSchema, document: DocumentNode): void {
  const error = duplicateOperationError(document);
  if (error !== undefined) throw error;
}

async function reject(
  schema: GraphQLSchema,
  document: DocumentNode,
  operations: readonly OperationDefinitionNode[],
  request: MercuriusRequest,
): Promise<object | undefined> {
  for (const operation of operations) {
    const denial = await findRejection(schema, document, operation, request);
    if (denial === undefined) continue;
    if (operation !== request.operation) throw denial;
    return failingOperation(operation.name, request.variables, denial);
  }
  return undefined;
}

/** Checks each subscription as it opens. Mercurius tells its hooks neither the variables nor the operation's name. */
export function checkSubscriptions(schema: GraphQLSchema): void {
  for (const field of Object.values(schema.getSubscriptionType()?.getFields() ?? {})) {
    const subscribe = field.subscribe ?? defaultFieldResolver;
    field.subscribe = async (root, args, context, info) => {
      const request = new ServerRequest();
      request.context = context;
      const denial = await checkOperation({ ...info, fragments: Object.values(info.fragments) }, request);
      if (denial !== undefined) throw denial;
      return subscribe(root, args, context, info);
    };
  }
}
