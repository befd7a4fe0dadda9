import { getOperationAST, OperationTypeNode } from "graphql";
import type { ExecutionArgs, GraphQLSchema } from "graphql";
import { perDocument } from "../per-document.js";
import { ServerRequest } from "../server-request.js";
import { hiddenSchemaOf } from "./hidden-schema.js";

/** Those of graphql-ws's options that choose an operation's schema and context. Each may be a function. */
export interface SocketServerOptions {
  readonly schema?: unknown;
  readonly context?: unknown;
  readonly onSubscribe?: ((...operation: unknown[]) => unknown) | undefined;
}

type Operation = Omit<ExecutionArgs, "schema">;

/** Options for graphql-ws that execute each operation on its caller's view, however `given` chooses the schema. */
export function hideOnSocket(given: SocketServerOptions): SocketServerOptions {
  // graphql-ws asks for the schema before it builds the context. It passes the parsed operation last to both.
  const builtFor = perDocument((): { context?: unknown } => ({}));

  async function schema(...call: unknown[]): Promise<GraphQLSchema> {
    const operation = call.at(-1) as Operation;
    const contextValue = await valueOf(given.context, call);
    builtFor(operation.document).context = contextValue;
    return viewFor({ ...operation, contextValue, schema: (await valueOf(given.schema, call)) as GraphQLSchema });
  }

  function context(...call: unknown[]): unknown {
    return builtFor((call.at(-1) as Operation).document).context ?? valueOf(given.context, call);
  }

  // If this hook returns the arguments of an execution, graphql-ws neither asks for the schema nor validates.
  async function onSubscribe(...call: unknown[]): Promise<unknown> {
    const answer = await given.onSubscribe?.(...call);
    if (typeof answer !== "object" || answer === null || Array.isArray(answer)) return answer;
    const args = { ...answer } as ExecutionArgs;
    if (!("contextValue" in args)) args.contextValue = await valueOf(given.context, [...call, args]);
    const view = await viewFor(args);
    const errors = hiddenSchemaOf(args.schema).unknownNames(view, args.document);
    return errors.length > 0 ? errors : { ...args, schema: view };
  }

  return given.onSubscribe ? { schema, context, onSubscribe } : { schema, context };
}

async function viewFor(args: ExecutionArgs): Promise<GraphQLSchema> {
  const hidden = hiddenSchemaOf(args.schema);
  const operation = getOperationAST(args.document, args.operationName);
  if (!operation || operation.operation === OperationTypeNode.SUBSCRIPTION) return hidden.viewFor(args.contextValue);
  const request = new ServerRequest();
  request.attachTo(args.contextValue);
  request.operation = operation;
  request.variables = args.variableValues ?? request.variables;
  return hidden.viewOf(request);
}

function valueOf(option: unknown, call: readonly unknown[]): unknown {
  return typeof option === "function" ? (option as (...call: unknown[]) => unknown)(...call) : option;
}
