import type { FastifyInstance, FastifyReply } from "fastify";
import type { DocumentNode, ExecutionResult, GraphQLError, GraphQLResolveInfo, OperationDefinitionNode } from "graphql";
import { requestStateOf, type Repeater } from "../../enforce/request-state.js";
import { maxAgeIn, restrictHeaders } from "../cache-headers.js";
import type { CacheMode, ServerOptions } from "../options.js";
import { removeRepeats } from "../repeated-errors.js";
import { limitsOf, type ResponseLimits } from "../response-limits.js";
import { ServerRequest, type Variables } from "../server-request.js";
import { repeaterOf } from "./repeated-denials.js";
import { runsOf, type Run } from "./runs.js";

export interface Context {
  readonly reply?: FastifyReply;
  readonly preExecution?: object[];
  readonly preSubscriptionExecution?: object[];
}

type Call = [source: unknown, context?: Context | null, variables?: Variables | null, operationName?: string | null];

type Running = Promise<ExecutionResult>;

const NOT_READY =
  "mercuriusPermissions: no rule is enforced until Fastify is ready. Await app.ready() before you call app.graphql().";

/** One call of `app.graphql`, through which every query and mutation goes. */
export class MercuriusRequest extends ServerRequest implements Run {
  /** Undefined for a call through a reference to `app.graphql` that was taken before this plugin was registered. */
  call: { readonly source: unknown; readonly operationName: string | null | undefined } | undefined;
  /** From the call until its last hook before execution, or its answer. */
  isWaiting = false;
  /** Under `hideForbidden`: what the caller may be told of the errors that Mercurius's own validation finds. */
  errorsToShow: ((errors: readonly GraphQLError[]) => readonly GraphQLError[]) | undefined;
  /** Set until the call is answered. */
  stop: Run["stop"];
  #unanswered: Set<Run> | undefined;

  /** Notes the operation that is about to run. */
  start(operation: OperationDefinitionNode | undefined): void {
    this.operation = operation;
    if (operation !== undefined && this.stop !== undefined) this.#unanswered = runsOf(operation).unanswered.add(this);
  }

  end(): void {
    this.stop = undefined;
    this.isWaiting = false;
    this.#unanswered?.delete(this);
  }

  repeaterOf(shared: GraphQLError, context: unknown, info: GraphQLResolveInfo): Repeater | undefined {
    // A resolver may execute something of its own with this context.
    const isOfMercurius = info.operation === this.operation || runsOf(info.operation).unanswered.size > 0;
    return isOfMercurius ? repeaterOf(shared, context, info) : undefined;
  }

  protected override restrictionDidChange(restriction: CacheMode): void {
    const { reply } = this.context as Context;
    // Over a WebSocket there is no reply, or only a stand-in for one.
    if (typeof reply?.header === "function") restrictReply(reply, restriction);
  }
}

/** The text that a document was parsed from. Mercurius also takes a syntax tree as JSON, which can claim any text. */
export function sourceOf({ loc }: DocumentNode): string | undefined {
  return typeof loc?.toJSON === "function" ? loc.source.body : undefined;
}

/** The request that a hook is called for. If it is of no known call, it assumes no operation name and no variables. */
export function requestOf(context: object, source: string | undefined, cache: CacheMode | undefined): MercuriusRequest {
  const waiting = waitingOn(context);
  const called = waiting?.call?.source;
  if (waiting && (typeof called !== "string" || source === undefined || called === source)) return waiting;
  const request = new MercuriusRequest(cache);
  request.attachTo(context);
  return request;
}

function waitingOn(context: object): MercuriusRequest | undefined {
  const state = requestStateOf(context);
  return state instanceof MercuriusRequest && state.context === context && state.isWaiting ? state : undefined;
}

// Hooks know a call only by its context, and Mercurius keeps their list there. So two that wait cannot share one.
function contextOfItsOwn(given: Context): Context {
  if (waitingOn(given) === undefined) return given;
  return Object.create(
    Object.getPrototypeOf(given) as object | null,
    Object.getOwnPropertyDescriptors(given),
  ) as Context;
}

/** Gives each operation its request. No hook could: none is told the operation's name, and each costs several awaits. */
export function trackRequests(app: FastifyInstance, optionsOnceProtected: () => ServerOptions | undefined): void {
  let owner = app;
  while (!Object.hasOwn(owner, "graphql")) owner = Object.getPrototypeOf(owner) as FastifyInstance;
  owner.graphql = new Proxy(owner.graphql, {
    apply(graphql, self, [source, given, variables, operationName]: Call) {
      const options = optionsOnceProtected();
      if (options === undefined) return Promise.reject(new Error(NOT_READY));
      const context = given ? contextOfItsOwn(given) : {};
      const request = new MercuriusRequest(options.cache);
      request.attachTo(context);
      request.isWaiting = true;
      request.variables = variables ?? request.variables;
      request.call = { source, operationName };
      const result = outcomeOf(
        request,
        () => Reflect.apply(graphql, self, [source, context, variables, operationName]) as Running,
      );
      return options.cache === "private" ? forbidKeepingErrors(result, request) : result;
    },
  });
}

function outcomeOf(request: MercuriusRequest, run: () => Running): Running {
  const stoppable: Running = new Promise((resolve, reject) => {
    request.stop = reject;
    run().then(resolve, reject);
  });
  return stoppable.then(
    (result) => {
      request.end();
      removeRepeats(result.errors);
      return result;
    },
    (error: unknown) => {
      request.end();
      const invalid = error as { code?: unknown; errors: readonly GraphQLError[] } | null | undefined;
      if (request.errorsToShow && invalid?.code === "MER_ERR_GQL_VALIDATION") {
        invalid.errors = request.errorsToShow(invalid.errors);
      }
      throw error;
    },
  );
}

async function forbidKeepingErrors(running: Running, request: ServerRequest): Running {
  let isWhole = false;
  try {
    const result = await running;
    isWhole = result.errors === undefined;
    return result;
  } finally {
    if (!isWhole && request.restriction !== undefined) request.markPrivate("never");
  }
}

function restrictReply(reply: FastifyReply, restriction: CacheMode): void {
  const limits = limitsOf(reply);
  const isFirst = limits.restriction === undefined;
  limits.restrict(restriction);
  if (!isFirst) return;
  // At once, for the hooks that store responses.
  if (restriction === "never") reply.header("cache-control", "no-store");

  // And in the last moment, since resolvers and hooks may set headers until then.
  const { raw } = reply;
  raw.writeHead = restrictingHead(reply, limits, raw.writeHead.bind(raw) as WriteHead);
}

type WriteHead = (...args: unknown[]) => FastifyReply["raw"];

// Not written where it is assigned: V8 would put it in the old generation, and the whole request would follow.
function restrictingHead(reply: FastifyReply, limits: ResponseLimits, writeHead: WriteHead): WriteHead {
  return (...args) => {
    const { raw } = reply;
    // Fastify passes the reply's own headers, unless it sends a stream and has copied them already.
    const passed = typeof args[1] === "object" ? args[1] : null;
    restrictHeaders(
      {
        keys: () => raw.getHeaderNames().concat(Object.keys(passed ?? {})),
        set: (name, value) => (passed ? reply.header(name, value) : raw.setHeader(name, value)),
        delete: (name) => reply.removeHeader(name),
      },
      limits.restriction === "private" ? maxAgeIn(reply.getHeader("cache-control")) : 0,
    );
    return writeHead(...args);
  };
}
