import { getOperationAST, Kind, OperationTypeNode } from "graphql";
import type { DocumentNode, ExecutionArgs, ExecutionResult, GraphQLError, GraphQLSchema } from "graphql";
import type { Plugin, YogaServer } from "graphql-yoga";
import { andThen, type MaybePromise } from "../../util/maybe-promise.js";
import { hiddenSchemaOf } from "../hiding/hidden-schema.js";
import { perDocument } from "../per-document.js";
import type { ServedSchemas } from "./served-schemas.js";
import { requestOf } from "./yoga-request.js";

type Stop = (result: ExecutionResult) => void;

/**
 * The plugins of `hideForbidden`, to come before and after the application's. Yoga validates before it builds the
 * context, when nobody knows the caller yet. So it is told that all is well, and validation is repeated on the view.
 */
export function hideForbidden(schemas: ServedSchemas): { first: Plugin; last: Plugin } {
  // On the whole schema. A document that has not been validated may be a copy of one that failed.
  const validationsOf = perDocument((): { haveAllPassed?: boolean } => ({}));
  let server: YogaServer<object, object> | undefined;
  let isRepeating = false;

  // Through all plugins, for their rules and their changes to the errors.
  function validateAgain(view: GraphQLSchema, { document, contextValue }: ExecutionArgs): readonly GraphQLError[] {
    if (server === undefined) return [];
    isRepeating = true;
    try {
      return server.getEnveloped(contextValue as object).validate(view, document) as GraphQLError[];
    } finally {
      isRepeating = false;
    }
  }

  function checkDocument(args: ExecutionArgs, stop: Stop): MaybePromise<void> {
    const { schema, document, operationName, variableValues } = args;
    schemas.check(schema);
    const hidden = hiddenSchemaOf(schema);
    const request = requestOf(args);
    const hasPassed = validationsOf(document).haveAllPassed === true;
    const operation = getOperationAST(document, operationName) ?? undefined;
    if (!hidden.isCommon(document, operation, variableValues ?? {})) request.markPrivate();

    const isSubscription = operation?.operation === OperationTypeNode.SUBSCRIPTION;
    return andThen(isSubscription ? hidden.viewFor(args.contextValue) : hidden.viewOf(request), (view) => {
      request.view = view;
      if (hasPassed && hidden.validate(view, document).length === 0) return;
      const found = validateAgain(view, args);
      const errors = found.length > 0 ? found : hidden.unknownNames(view, document);
      if (errors.length === 0) return;
      request.markPrivate();
      stop({ errors });
    });
  }

  function prepareExecution(args: ExecutionArgs, stop: Stop): MaybePromise<void> {
    const hidden = hiddenSchemaOf(args.schema);
    const request = requestOf(args);
    const view = request.view as GraphQLSchema;
    const operation = getOperationAST(args.document, args.operationName) ?? undefined;
    const variables = args.variableValues ?? {};
    if (
      !operation ||
      (view.getRootType(operation.operation) && hidden.variableErrors(view, operation, variables).length === 0)
    ) {
      args.document = hidden.toExecute(view, args.document, operation, request, variables);
      if (args.variableValues) args.variableValues = hidden.variablesToExecute(view, operation, variables);
      return undefined;
    }
    // The view cannot run it. Yoga's executor words the errors, and gives them their status.
    const empty = { ...operation, selectionSet: { kind: Kind.SELECTION_SET, selections: [] } } as const;
    const result = request.engine({ ...args, schema: view, document: { kind: Kind.DOCUMENT, definitions: [empty] } });
    return andThen(result as MaybePromise<ExecutionResult>, stop);
  }

  const putOffErrors: Plugin = {
    onValidate({ params }) {
      // Without the server, validation could not be repeated with its rules.
      if (isRepeating || server === undefined) return undefined;
      return ({ result, setResult }) => {
        const validations = validationsOf(params.documentAST as DocumentNode);
        validations.haveAllPassed = validations.haveAllPassed !== false && result.length === 0;
        if (result.length > 0) setResult([]);
      };
    },
  };
  const onBoth = (run: typeof checkDocument): Plugin => ({
    onExecute: ({ args, setResultAndStopExecution }) => run(args, setResultAndStopExecution) as Promise<void>,
    onSubscribe: ({ args, setResultAndStopExecution }) => run(args, setResultAndStopExecution) as Promise<void>,
  });
  return {
    first: onBoth(checkDocument),
    last: {
      ...onBoth(prepareExecution),
      onYogaInit: ({ yoga }) => void (server = yoga),
      // After whatever other plugins have appended. A cache of validations there would remember that all is well.
      onPluginInit: ({ plugins }) => void (plugins as Plugin[]).push(putOffErrors),
    },
  };
}
