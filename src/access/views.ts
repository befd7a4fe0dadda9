import type { GraphQLSchema } from "graphql";
import type { Caller } from "../decide/caller.js";
import { askCallerPolicies } from "../enforce/decide-in-operation.js";
import { ALLOWED, decide, isDenial } from "../decide/decision.js";
import type { DenialReason } from "../decide/denial.js";
import { Operation, operationsBeforeExecution } from "../enforce/operation.js";
import type { RequestState } from "../enforce/request-state.js";
import type { LiveRuleSnapshot } from "../rules/live-rules.js";
import { allOf, andThen, type MaybePromise } from "../util/maybe-promise.js";
import { perSchema } from "../util/per-schema.js";
import type { ViewRule } from "./view/view-rule.js";
import { viewCacheOf, type ViewCache } from "./view/view-cache.js";

/** What the callers of a served schema see of it. */
export interface Views {
  /**
   * One caller's view: the same object for the same decisions, and the schema itself if nothing is hidden. Never throws
   * or rejects: what cannot be decided is hidden, and logged.
   *
   * @param state Keeps the authorities and the answers of `caller` policies for the guards. Without it they ask again.
   */
  of(context: unknown, state?: RequestState): MaybePromise<GraphQLSchema>;
  /** The view of a caller who fails every rule that can fail without data, whatever the live rules are. */
  readonly least: GraphQLSchema;
  /** Whether choosing a view calls an `authorities` function or a `caller` policy, and not only reads a property. */
  readonly callsApplication: boolean;
}

const DENY_ALL: LiveRuleSnapshot = [{ pattern: "*", value: "deny" }];

/** Call it once the schema has all its guards. Rules that no guard enforces hide nothing. */
export const viewsOf = perSchema((schema) => createViews(viewCacheOf(schema)));

function createViews(cache: ViewCache): Views {
  const settingsOfStores = cache.stores.map(({ fields }) => fields.map(({ guard }) => guard.settings));
  const everySettings = [...cache.declared.list.flatMap(({ settings }) => settings ?? []), ...settingsOfStores.flat()];
  const readers = [...new Set(everySettings.map(({ readAuthorities }) => readAuthorities))];
  let least: GraphQLSchema | undefined;

  function of(context: unknown, state?: RequestState): MaybePromise<GraphQLSchema> {
    const operationOf = state && operationsBeforeExecution(state);
    const operations = readers.map((read) => operationOf?.(read) ?? new Operation({}, context, undefined, read));
    const isRefused = errorLogger();
    const snapshots = cache.stores.map(({ source }) =>
      andThen((operations[0] as Operation).liveRules(source), (snapshot) =>
        isRefused(snapshot) ? DENY_ALL : snapshot,
      ),
    );
    return andThen(allOf(operations.map((operation) => operation.caller())), (callers) => {
      const fails = ({ rules, settings }: ViewRule): MaybePromise<boolean> => {
        if (settings === undefined) return false;
        const caller = callers[readers.length === 1 ? 0 : readers.indexOf(settings.readAuthorities)];
        const decision = decide(rules, caller as Caller | DenialReason, settings.policies);
        return decision !== ALLOWED && andThen(askCallerPolicies(decision, context), isRefused);
      };
      const [first] = callers;
      const onlyCaller = callers.length === 1 && !isDenial(first) ? first : undefined;
      return andThen(allOf(snapshots), (settled) => cache.view(settled, fails, onlyCaller));
    });
  }

  return {
    of,
    callsApplication: [...new Set(everySettings)].some(
      ({ options, policies }) =>
        options.authorities !== undefined || [...policies.values()].some(({ form }) => form === "caller"),
    ),
    get least() {
      const snapshots = cache.stores.map(() => DENY_ALL);
      return (least ??= cache.view(snapshots, ({ settings }) => settings !== undefined) as GraphQLSchema);
    },
  };
}

/** Returns `isDenial`, which also logs the first error. The client is only told that a field does not exist. */
function errorLogger(): (decision: unknown) => decision is DenialReason {
  let hasLogged = false;
  return (decision): decision is DenialReason => {
    if (!isDenial(decision)) return false;
    if (decision.isError && !hasLogged) {
      hasLogged = true;
      console.error("graphql-granular-permissions: Access could not be decided, so fields are hidden.", decision.cause);
    }
    return true;
  };
}
