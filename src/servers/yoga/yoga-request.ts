import { getOperationAST, OperationTypeNode, type ExecutionArgs, type ExecutionResult } from "graphql";
import type { Plugin } from "graphql-yoga";
import { andThen } from "../../util/maybe-promise.js";
import type { CacheMode, ServerOptions } from "../options.js";
import { removeRepeatsIn } from "../repeated-errors.js";
import { limitsOf } from "../response-limits.js";
import { ServerRequest, trackedRequests } from "../server-request.js";
import { changeResults, dependsOnCaller, isStream, marksOf, withMarks } from "./results.js";
import type { ServedSchemas } from "./served-schemas.js";

export type Execute = (args: ExecutionArgs) => unknown;
export type OnExecute = NonNullable<Plugin["onExecute"]>;
export type AfterExecute = Exclude<Awaited<ReturnType<OnExecute>>, void>;

/** One call of Yoga's `execute` or `subscribe`. */
export class YogaRequest extends ServerRequest {
  /** Yoga's own executor, as the other plugins are given it. They may wrap it, or put another in its place. */
  readonly execute: Execute;
  hasReachedEngine = false;
  /** Random, since processes may share a cache. */
  readonly id = Math.random();

  constructor(
    private readonly yogaContext: object,
    readonly engine: Execute,
    schemas: ServedSchemas,
    cache: CacheMode | undefined,
  ) {
    super(cache);
    this.attachTo(yogaContext);
    // Not written where it is assigned: V8 would put it in the old generation, and the whole request would follow.
    const execute: Execute = (args) => {
      schemas.check(args.schema);
      this.hasReachedEngine = true;
      this.read(args);
      return andThen(engine(args), (result) => this.mark(result as ExecutionResult));
    };
    this.execute = execute;
  }

  /** Follows a plugin that passes on another context, document or variables. */
  read({ contextValue, document, operationName, variableValues }: ExecutionArgs): void {
    this.attachTo(contextValue ?? this.yogaContext);
    this.operation = getOperationAST(document, operationName) ?? undefined;
    this.variables = variableValues ?? this.variables;
  }

  /** Marks a result that depends on the caller, before any plugin can store it. */
  mark(result: ExecutionResult): ExecutionResult {
    if (this.restriction === undefined || isStream(result) || dependsOnCaller(result)) return result;
    const hasRun = "data" in result || "incremental" in result;
    return hasRun && this.operation?.operation !== OperationTypeNode.SUBSCRIPTION
      ? withMarks(result, { madeBy: this.id })
      : result;
  }

  /** Whether a result depends on the caller of another execution. */
  isOfAnother(result: unknown): boolean {
    return dependsOnCaller(result) && marksOf(result)?.madeBy !== this.id;
  }

  protected override restrictionDidChange(restriction: CacheMode): void {
    limitsOf(this.yogaContext).restrict(restriction);
  }
}

/** Every hook of one execution is given the same object of arguments. */
export function requestOf(args: object): YogaRequest {
  return trackedRequests.get(args) as YogaRequest;
}

/** The plugin that comes first. It is the last to see an operation before Yoga's executor, and the first to see a result. */
export function trackRequests({ cache }: ServerOptions, schemas: ServedSchemas): Plugin {
  const track = (args: ExecutionArgs, engine: Execute): YogaRequest => {
    const request = new YogaRequest(args.contextValue as object, engine, schemas, cache);
    trackedRequests.set(args, request);
    return request;
  };
  return {
    onExecute(payload) {
      const request = track(payload.args, payload.executeFn);
      payload.setExecuteFn(request.execute);
      return { onExecuteDone: (done) => changeResults(done, (result) => request.mark(withoutRepeats(result))) };
    },
    onSubscribe(payload) {
      payload.setSubscribeFn(track(payload.args, payload.subscribeFn).execute);
      return { onSubscribeResult: (done) => changeResults(done, withoutRepeats) };
    },
  };
}

function withoutRepeats(result: ExecutionResult): ExecutionResult {
  removeRepeatsIn(result);
  return result;
}
