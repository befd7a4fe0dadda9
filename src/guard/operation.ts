import { OperationTypeNode } from "graphql";
import type { GraphQLResolveInfo, OperationDefinitionNode } from "graphql";
import { readCaller, type Caller } from "./caller.js";
import { hiddenSlot } from "./hidden-slot.js";
import { isThenable, type MaybePromise } from "./maybe-promise.js";
import type { Refusal } from "./refusal.js";
import { linkOf, type RequestLink } from "./request-link.js";
import type { SentVariables } from "./sent-variables.js";

type ReadAuthorities = (context: unknown) => unknown;

let operationCount = 0;

/** What the guards remember during one query, one mutation or one subscription event. */
export class Operation {
  /** Lets a guard recognise the operation again without keeping its context alive. */
  readonly id = ++operationCount;
  /** The plugin's link, if it is about this operation and not one that started it. */
  readonly link: RequestLink | undefined;
  variables: SentVariables | undefined;
  /** The positions that `reportDenials: "once"` has reported. */
  reported: { readonly positions: Set<string>; readonly fieldNodes: Set<unknown> } | undefined;
  hasLoggedFault = false;
  #caller: MaybePromise<Caller | Refusal> | undefined;

  constructor(
    readonly key: object,
    readonly context: unknown,
    node: OperationDefinitionNode | undefined,
    private readonly readAuthorities: ReadAuthorities,
  ) {
    const link = linkOf(context);
    this.link = link !== undefined && link.context === context && link.operation === node ? link : undefined;
  }

  /** Reads the authorities the first time. Once a promise of them has settled, answers synchronously. */
  caller(): MaybePromise<Caller | Refusal> {
    return this.#caller ?? this.#read();
  }

  #read(): MaybePromise<Caller | Refusal> {
    linkOf(this.context)?.markPersonal();
    const caller = this.link?.callers.get(this.readAuthorities) ?? readCaller(this.readAuthorities, this.context);
    this.#caller = isThenable(caller) ? caller.then((settled) => (this.#caller = settled)) : caller;
    return this.#caller;
  }
}

/**
 * Finds the operation that a resolver call belongs to. A context cannot tell, since servers reuse one; but executors
 * coerce a new object of variables for each operation, and make a new root path for each subscription event.
 */
export class Operations {
  readonly #running = hiddenSlot<Operation>();
  readonly #readAuthorities: ReadAuthorities;
  // Spares nearly every call the look-up, at the price of keeping one context alive until the next operation.
  #latest: Operation;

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
      this.#running.set(key, operation);
    }
    return (this.#latest = operation);
  }
}

function rootOf(path: GraphQLResolveInfo["path"]): object {
  return path.prev === undefined ? path : rootOf(path.prev);
}
