import { OperationTypeNode } from "graphql";
import type { GraphQLResolveInfo, OperationDefinitionNode } from "graphql";
import { readCaller, type Caller } from "../decide/caller.js";
import { isDenial, type Decision } from "../decide/decision.js";
import { DenialReason, MisuseError } from "../decide/denial.js";
import { CURRENT_LIVE_RULES, type LiveRuleSnapshot, type LiveRuleSource } from "../rules/live-rules.js";
import { andThen, attempt, isThenable, once, type MaybePromise } from "../util/maybe-promise.js";
import { privateField } from "../util/private-field.js";
import { OTHER_VERSION } from "../util/shared-version.js";
import type { ReportedErrors } from "./denial/reported-errors.js";
import { readSentVariables, type SentVariables } from "./inputs/sent-variables.js";
import { hasStateOfOtherVersion, requestStateOf, type RequestState } from "./request-state.js";

type ReadAuthorities = (context: unknown) => unknown;
type Reading = MaybePromise<Caller | DenialReason>;
type Path = GraphQLResolveInfo["path"];

/** All that is remembered during one query, one mutation or one subscription event. */
export class Operation {
  /** Lets a plan recognise the operation again without keeping its context alive. `Operations` gives it. */
  id = 0;
  /** The plugin's request state, if it is about this operation and not one that started it. */
  readonly request: RequestState | undefined;
  /** By guard: its denial, or the policies that it leaves pending. */
  decisions: Map<object, Decision> | undefined;
  reportedErrors: ReportedErrors | undefined;
  #caller: Reading | undefined;
  #memo: Map<unknown, unknown> | undefined;

  constructor(
    readonly key: object,
    readonly context: unknown,
    node: OperationDefinitionNode | undefined,
    private readonly readAuthorities: ReadAuthorities,
    state = requestStateOf(context),
  ) {
    this.request = state !== undefined && state.context === context && state.operation === node ? state : undefined;
  }

  /** Reads the authorities the first time. Once a promise of them has settled, answers synchronously. */
  caller(): Reading {
    return this.#caller ?? this.#read();
  }

  get hasReadCaller(): boolean {
    return this.#caller !== undefined;
  }

  /**
   * A new operation in which rules can be tried with no effect on this one. It leaves the response cacheable, and hands
   * no policy's answer back. If no guard has read the authorities yet it reads its own, since a resolver may still change them.
   */
  forTrial(node: OperationDefinitionNode): Operation {
    const trial = new Operation({}, this.context, node, this.readAuthorities);
    const reading = this.#caller ?? this.#givenByPlugin() ?? readCaller(this.readAuthorities, this.context);
    void trial.#keep(
      andThen(reading, (caller) =>
        isDenial(caller) ? caller : { ...caller, policyAnswers: new Map(caller.policyAnswers) },
      ),
    );
    return trial;
  }

  /** What a feature keeps for the operation. `create` runs once, and is the key unless one is given. */
  remember<T>(create: () => T, key: unknown = create): T {
    return (this.#memo?.get(key) ?? once((this.#memo ??= new Map()), key, create)) as T;
  }

  /** The coordinates that a hook has been told of. It hears of each once. */
  coordinatesHeardBy(hook: "onAllowed" | "shadow"): Set<string> {
    return this.remember(newSet, hook);
  }

  /**
   * For what a write can change. A query has one such memo. Each root field of a mutation has two: one until its resolver
   * has run, and one for its result and the fields below.
   */
  dataMemo({ operation, path }: GraphQLResolveInfo, stage?: "result"): Map<unknown, unknown> {
    if (operation.operation !== OperationTypeNode.MUTATION) return this.remember(newMap, "data");
    return this.remember(newMap, `${rootOf(path).key} ${path.prev === undefined ? (stage ?? "call") : "result"}`);
  }

  sentVariables({
    operation,
    variableValues,
  }: Pick<GraphQLResolveInfo, "operation" | "variableValues">): SentVariables {
    return this.remember(
      () => readSentVariables(operation, variableValues, this.request?.variables),
      readSentVariables,
    );
  }

  /** Reads a store's live rules the first time, so that they stay the same throughout the operation. */
  liveRules(source: LiveRuleSource): MaybePromise<LiveRuleSnapshot | DenialReason> {
    return this.remember(() => {
      // A cached response would outlive the next rule.
      (this.request ?? requestStateOf(this.context))?.markPrivate("never");
      return attempt<LiveRuleSnapshot | DenialReason>(
        () => source[CURRENT_LIVE_RULES](),
        (snapshot) =>
          Array.isArray(snapshot) ? snapshot : DenialReason.byError(new TypeError("Expected live rules.")),
        (cause) => DenialReason.byError(cause),
      );
    }, source);
  }

  #read(): Reading {
    (this.request ?? requestStateOf(this.context))?.markPrivate();
    const reading =
      this.#givenByPlugin() ??
      this.request?.callers?.get(this.readAuthorities) ??
      readCaller(this.readAuthorities, this.context);
    // Before execution, the reading is left for the guards, so that the operation still has only one.
    if (this.key === this.request) (this.request.callers ??= new Map()).set(this.readAuthorities, reading);
    return this.#keep(reading);
  }

  #givenByPlugin(): Reading | undefined {
    const state = this.request ?? requestStateOf(this.context);
    if (state !== undefined) return state.context === this.context ? state.caller : undefined;
    return hasStateOfOtherVersion(this.context) ? DenialReason.byError(new MisuseError(OTHER_VERSION)) : undefined;
  }

  #keep(reading: Reading): Reading {
    return (this.#caller = isThenable(reading) ? reading.then((settled) => (this.#caller = settled)) : reading);
  }
}

/** For a plugin that decides before execution: returns the operation as each guard sees it. */
export function operationsBeforeExecution(state: RequestState): (readAuthorities: ReadAuthorities) => Operation {
  const operations = new Map<ReadAuthorities, Operation>();
  return (read) =>
    once(operations, read, () => new Operation(state, state.context, state.operation, read, state)) as Operation;
}

/**
 * Finds the operation that a resolver call belongs to. A context cannot tell, since servers reuse one; but executors
 * coerce a new object of variables for each operation, and make a new root path for each subscription event.
 */
export class Operations {
  readonly #running = privateField<Operation>();
  readonly #readAuthorities: ReadAuthorities;
  // Spares nearly every call the look-up, at the price of keeping one context alive until the next operation.
  #latest: Operation;
  #count = 0;

  constructor(readAuthorities: ReadAuthorities) {
    this.#readAuthorities = readAuthorities;
    this.#latest = new Operation({}, undefined, undefined, readAuthorities);
  }

  of(context: unknown, info: GraphQLResolveInfo): Operation {
    const latest = this.#latest;
    return latest.key === info.variableValues && latest.context === context ? latest : this.#find(context, info);
  }

  #find(context: unknown, info: GraphQLResolveInfo): Operation {
    const key = info.operation.operation === OperationTypeNode.SUBSCRIPTION ? rootOf(info.path) : info.variableValues;
    let operation = this.#running.get(key);
    if (operation === undefined || operation.context !== context) {
      operation = new Operation(key, context, info.operation, this.#readAuthorities);
      operation.id = ++this.#count;
      this.#running.set(key, operation);
    }
    return (this.#latest = operation);
  }
}

function newSet(): Set<string> {
  return new Set();
}

function newMap(): Map<unknown, unknown> {
  return new Map();
}

function rootOf(path: Path): Path {
  return path.prev === undefined ? path : rootOf(path.prev);
}
