import type { ExecutionArgs, ExecutionResult } from "graphql";
import type { Plugin } from "graphql-yoga";
import { duplicateOperationError } from "../duplicate-operations.js";
import type { ServerOptions } from "../options.js";
import { findRejection, isChecked } from "../reject-operation.js";
import { Executors } from "./executors.js";
import { withOneOperation } from "./one-operation.js";
import { changeResults, refusalOfStoredAnswer, withoutMarks } from "./results.js";
import type { ServedSchemas } from "./served-schemas.js";
import { requestOf, type AfterExecute, type Execute } from "./yoga-request.js";

/** The hooks that come last, when the schema, the context and the executor of an operation are settled. */
export function checkExecution(options: ServerOptions, schemas: ServedSchemas): Plugin {
  const executors = new Executors();

  function check(
    args: ExecutionArgs,
    execute: Execute,
    stop: (result: ExecutionResult) => void,
  ): Promise<void> | undefined {
    const { schema, document } = args;
    const request = requestOf(args);
    schemas.check(schema);
    // Another plugin may have turned validation off.
    const duplicate = options.rejectOperations && duplicateOperationError(document);
    if (duplicate) {
      stop({ errors: [duplicate] });
      return undefined;
    }
    const isOwnExecutor = execute === request.execute;
    if (!isOwnExecutor || options.rejectOperations !== undefined) request.read(args);
    const { operation } = request;
    const recording = schemas.record(schema);
    const probing = isOwnExecutor ? undefined : executors.checkBefore(execute, args, request);
    if (recording === undefined && probing === undefined && !isChecked(options, operation)) return undefined;

    return Promise.all([recording, probing]).then(async () => {
      const denial = isChecked(options, operation) && (await findRejection(schema, document, operation, request));
      if (denial) stop({ errors: [denial] });
    });
  }

  return {
    onExecute({ args, context, executeFn, setExecuteFn, setResultAndStopExecution }) {
      const request = requestOf(args);
      const checking = check(args, executeFn, setResultAndStopExecution);
      if (executeFn !== request.execute) setExecuteFn(executors.checkingAfter(executeFn, request));
      const finish = (result: ExecutionResult): ExecutionResult => {
        if (request.isOfAnother(result)) return refusalOfStoredAnswer();
        return "request" in context ? result : withoutMarks(result);
      };
      const after: AfterExecute = { onExecuteDone: (done) => changeResults(done, finish) };
      return checking === undefined ? after : checking.then(() => after);
    },
    onSubscribe({ args, subscribeFn, setSubscribeFn, setResultAndStopExecution }) {
      if (subscribeFn !== requestOf(args).execute) setSubscribeFn(withOneOperation(subscribeFn));
      return check(args, subscribeFn, setResultAndStopExecution);
    },
  };
}
