import type { GraphQLSchema } from "graphql";
import { LRUCache } from "lru-cache";
import type { Caller } from "../../decide/caller.js";
import type { LiveRuleSnapshot, LiveRuleSource } from "../../rules/live-rules.js";
import { allOf, andThen, type MaybePromise } from "../../util/maybe-promise.js";
import { perSchema } from "../../util/per-schema.js";
import { buildView } from "./build-view.js";
import type { ViewRule } from "./view-rule.js";
import type { ViewRules } from "./view-rules.js";
import { ElementGraph } from "./element-graph.js";
import type { Element } from "./elements.js";
import { pruneAbstractTypes } from "./interfaces.js";
import { FAILS, type Outcome } from "./known-outcomes.js";
import { prune } from "./prune.js";
import { readViewRules, readLiveViewRules, type EligibleField } from "./read-view-rules.js";

const MAX_VIEWS = 1000;
const MIN_VIEWS = 16;
// Of all the cached views of a schema together.
const MAX_ELEMENTS = 500_000;

/** One store's live rules at one moment. */
interface LiveViewRules {
  readonly id: number;
  readonly snapshot: LiveRuleSnapshot;
  readonly rules: ViewRules;
}

/** A store of live rules, with the fields that it can narrow. */
export interface LiveStore {
  readonly source: LiveRuleSource;
  readonly fields: readonly EligibleField[];
  /** The last two, since requests that began before a change still bring the earlier one. */
  recent: readonly LiveViewRules[];
}

export const viewCacheOf = perSchema((schema) => new ViewCache(schema));

/** The views of one schema. Callers for whom every rule comes out the same share one. */
export class ViewCache {
  readonly declared: ViewRules;
  readonly stores: readonly LiveStore[];
  readonly #schema: GraphQLSchema;
  readonly #graph: ElementGraph;
  readonly #views: LRUCache<string, GraphQLSchema>;
  #snapshotCount = 0;

  constructor(schema: GraphQLSchema) {
    const { declared, eligible } = readViewRules(schema);
    this.declared = declared;
    this.stores = [...eligible].map(([source, fields]) => ({ source, fields, recent: [] }));
    this.#schema = schema;
    this.#graph = new ElementGraph(schema);
    const fitting = Math.floor(MAX_ELEMENTS / this.#graph.next.size);
    this.#views = new LRUCache({ max: Math.max(MIN_VIEWS, Math.min(MAX_VIEWS, fitting)) });
  }

  /**
   * @param snapshots The live rules of each of `stores`.
   * @param caller The authorities by which `fails` decides every rule, if it has only one set of them.
   */
  view(
    snapshots: readonly LiveRuleSnapshot[],
    fails: (rule: ViewRule) => MaybePromise<boolean>,
    caller?: Caller,
  ): MaybePromise<GraphQLSchema> {
    const live = snapshots.map((snapshot, index) => this.#liveViewRules(this.stores[index] as LiveStore, snapshot));
    const groups = [this.declared, ...live.map(({ rules }) => rules)];
    return andThen(allOf(groups.map((rules) => rules.outcome(fails, caller))), (outcomes) => {
      let key = outcomes[0] as Outcome;
      // A caller who fails no live rule keeps their view when those rules change.
      for (const [index, { id }] of live.entries()) {
        const outcome = outcomes[index + 1] as Outcome;
        if (outcome.includes(FAILS)) key += ` ${id}:${outcome}`;
      }
      let view = this.#views.get(key);
      if (view === undefined) {
        view = this.#build(new Set(groups.flatMap((rules, index) => rules.denied(outcomes[index] as Outcome))), key);
        this.#views.set(key, view);
      }
      return view;
    });
  }

  #liveViewRules(store: LiveStore, snapshot: LiveRuleSnapshot): LiveViewRules {
    let live = store.recent.find((each) => each.snapshot === snapshot);
    if (live === undefined) {
      live = { id: ++this.#snapshotCount, snapshot, rules: readLiveViewRules(store.fields, snapshot) };
      store.recent = [live, ...store.recent.slice(0, 1)];
    }
    return live;
  }

  #build(denied: ReadonlySet<Element>, key: string): GraphQLSchema {
    if (denied.size === 0) return this.#schema;
    const hidden = prune(this.#graph, denied);
    const asUnions = pruneAbstractTypes(this.#schema, hidden);
    return buildView(this.#schema, hidden, asUnions, key);
  }
}
