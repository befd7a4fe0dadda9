// Yoga's response cache has no way for another plugin to say "do not store this", and each of its options can undo
// the ways that it has for the application. So its hooks are wrapped, and it never sees such a result. A cache that
// is not recognised here does store the result, but stored-answers.ts keeps it from being served.

import { buildSchema, getOperationAST, OperationTypeNode } from "graphql";
import type { ExecutionArgs, ExecutionResult, GraphQLSchema } from "graphql";
import type { Plugin } from "graphql-yoga";
import { andThen } from "../../util/maybe-promise.js";
import { removeInjectedFields, TYPE_NAME, withoutGuardedIds } from "./injected-fields.js";
import { isProbe } from "./executors.js";
import { isStream, marksOf, withMarks } from "./results.js";
import { requestOf, type AfterExecute, type Execute, type OnExecute, type YogaRequest } from "./yoga-request.js";

type OnExecuteDone = NonNullable<AfterExecute["onExecuteDone"]>;

/** A root field that the cache is told has `scope: PRIVATE`. With it, a result is stored only under a session. */
const PRIVATE_FIELD = "_dependsOnCaller";

// Plugins have no names. These are documented keys of the cache's `extensions` and of what `buildResponseCacheKey` is
// given, so a production build keeps them. All must be there: another plugin may well read one or two.
const IN_SOURCE_OF_CACHE = ["didCache", "invalidatedEntities", "documentString", "sessionId"];

/** The plugin itself, unless it is the one in which `useResponseCache` stores results. */
export function adaptResponseCache(plugin: Plugin): Plugin {
  const { onExecute, onSchemaChange } = plugin;
  if (onExecute === undefined || !IN_SOURCE_OF_CACHE.every((key) => String(onExecute).includes(key))) return plugin;
  return {
    ...plugin,
    onExecute: adaptExecution(onExecute),
    onSchemaChange(payload) {
      onSchemaChange?.({ ...payload, schema: declaringPrivateField(payload.schema as GraphQLSchema) });
      onSchemaChange?.(payload);
    },
  };
}

function declaringPrivateField(schema: GraphQLSchema): GraphQLSchema {
  return buildSchema(`
    directive @cacheControl(scope: String) on FIELD_DEFINITION
    type ${queryTypeNameOf(schema)} { ${PRIVATE_FIELD}: Int @cacheControl(scope: "PRIVATE") }
  `);
}

function queryTypeNameOf(schema: GraphQLSchema): string {
  return schema.getQueryType()?.name ?? "Query";
}

function watchingVariables(args: ExecutionArgs, onRead: () => void): ExecutionArgs {
  return {
    ...args,
    get variableValues() {
      onRead();
      return args.variableValues;
    },
  };
}

function adaptExecution(onExecute: OnExecute): OnExecute {
  return (payload) => {
    const request = requestOf(payload.args);
    const inner: Execute = payload.executeFn;
    let lacksIds = false;
    let isHit = false;
    let wasCalled = false;
    const executeFn: Execute = (args) => {
      const document = withoutGuardedIds(args.schema, args.document);
      lacksIds = document !== args.document;
      isHit = false;
      return inner({ ...args, document });
    };
    const setExecuteFn = (execute: Execute): void =>
      payload.setExecuteFn((args: ExecutionArgs) => {
        if (isProbe(args)) return inner(args);
        isHit = wasCalled = true;
        return andThen(execute(args), (result) => (isHit ? acceptHit(result as ExecutionResult, request) : result));
      });

    // The cache only reads a mutation's result, to invalidate entries. But with `invalidateViaMutation: false` it stores
    // that too, which shows when it reads the variables for a key.
    const { document, operationName } = payload.args as ExecutionArgs;
    const isMutation = getOperationAST(document, operationName)?.operation === OperationTypeNode.MUTATION;
    let wouldStore = !isMutation;
    const args = isMutation ? watchingVariables(payload.args, () => (wouldStore = true)) : payload.args;

    return andThen(onExecute({ ...payload, args: args as typeof payload.args, executeFn, setExecuteFn }), (after) => {
      const store = after?.onExecuteDone;
      if (store === undefined) return after;
      // Without its ids, no mutation could invalidate an entry.
      const mayStore = (): boolean =>
        !lacksIds && (request.restriction === undefined || (request.restriction === "private" && !isMutation));
      const onExecuteDone: OnExecuteDone = (done) => {
        // The cache would take a refused operation for a mistake in the order of plugins, and warn of that.
        const isRefused = !wasCalled && !isStream(done.result) && !(done.result as ExecutionResult).data;
        if (isHit || isRefused) return undefined;
        return wouldStore ? afterMiss(done, store, request, mayStore) : store(done);
      };
      return { onExecuteDone };
    }) as ReturnType<OnExecute>;
  };
}

/** A private entry is the caller's own, since this cache keeps one only under a session. */
function acceptHit(hit: ExecutionResult, request: YogaRequest): ExecutionResult {
  if (marksOf(hit)?.isPrivate !== true) return hit;
  request.markPrivate();
  return withMarks(hit, { madeBy: request.id });
}

function afterMiss(
  done: Parameters<OnExecuteDone>[0],
  store: OnExecuteDone,
  request: YogaRequest,
  mayStore: () => boolean,
): ReturnType<OnExecuteDone> {
  if (!isStream(done.result) && !(done.result as ExecutionResult).data && request.restriction !== undefined) return;
  if (isStream(done.result)) {
    return andThen(store(done), (stream) => ({
      ...stream,
      onNext: (next) =>
        mayStore() && request.restriction === undefined ? stream?.onNext?.(next) : removeInjectedFields(next.result),
    })) as ReturnType<OnExecuteDone>;
  }

  const result = done.result as ExecutionResult;
  if (!mayStore()) {
    removeInjectedFields(result);
    return undefined;
  }
  if (request.restriction === undefined) return store(done);
  // JSON has no place for an undefined value, so neither the client nor an external store sees it.
  const marked = withMarks({ ...result, data: { ...result.data, [PRIVATE_FIELD]: undefined } }, { isPrivate: true });
  // The cache heeds that field only if it finds the type's name, which a query or another executor can keep from it.
  Object.assign(marked.data as object, { [TYPE_NAME]: queryTypeNameOf(done.args.schema as GraphQLSchema) });
  done.setResult(marked);
  return store({ ...done, result: marked });
}
