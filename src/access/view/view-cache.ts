import type { GraphQLSchema } from "graphql";
import { LRUCache } from "lru-cache";
import type { LiveRuleSnapshot, LiveRuleSource } from "../../rules/live-rules.js";
import { allOf, andThen, type MaybePromise } from "../../util/maybe-promise.js";
import { setWholeSchema } from "./whole-schema.js";
import { buildView } from "./build-view.js";
import type { ViewRule, ViewRules } from "./view-rules.js";
import { ElementGraph } from "./element-graph.js";
import type { Element } from "./elements.js";
import { pruneAbstractTypes } from "./interfaces.js";
import { prune } from "./prune.js";
import { readViewRules, readLiveViewRules, type EligibleField } from "./read-view-rules.js";

const MAX_VIEWS = 1000;
const MIN_VIEWS = 16;
// Of all the cached views of a schema together.
const MAX_ELEMENTS = 500_000;

/** One store's live rules at one moment. */
interface LiveViewRules {
  readonly id: number;
  readonly rules: ViewRules;
}

/** A store of live rules, with the fields that it can narrow. */
export interface LiveStore {
  readonly source: LiveRuleSource;
  readonly fields: readonly EligibleField[];
  readonly bySnapshot: WeakMap<LiveRuleSnapshot, LiveViewRules>;
}

const caches = new WeakMap<GraphQLSchema, ViewCache>();

/** The views of one schema. Callers for whom every rule comes out the same share one. */
export class ViewCache {
  readonly declared: ViewRules;
  readonly stores: readonly LiveStore[];
  readonly #schema: GraphQLSchema;
  readonly #graph: ElementGraph;
  readonly #views: LRUCache<string, GraphQLSchema>;
  #snapshotCount = 0;

  static of(schema: GraphQLSchema): ViewCache {
    const cache = caches.get(schema) ?? new ViewCache(schema);
    caches.set(schema, cache);
    return cache;
  }

  private constructor(schema: GraphQLSchema) {
    const { declared, eligible } = readViewRules(schema);
    this.declared = declared;
    this.stores = [...eligible].map(([source, fields]) => ({ source, fields, bySnapshot: new WeakMap() }));
    this.#schema = schema;
    this.#graph = new ElementGraph(schema);
    const fitting = Math.floor(MAX_ELEMENTS / this.#graph.next.size);
    this.#views = new LRUCache({ max: Math.max(MIN_VIEWS, Math.min(MAX_VIEWS, fitting)) });
  }

  /** @param snapshots The live rules of each of `stores`. */
  view(
    snapshots: readonly LiveRuleSnapshot[],
    fails: (rule: ViewRule) => MaybePromise<boolean>,
  ): MaybePromise<GraphQLSchema> {
    const live = snapshots.map((snapshot, index) => this.#liveViewRules(this.stores[index] as LiveStore, snapshot));
    const groups = [{ id: 0, rules: this.declared }, ...live];
    return andThen(allOf(groups.map(({ rules }) => allOf(rules.list.map(fails)))), (failures) => {
      const key = groups.map(({ id }, index) => keyOf(id, failures[index] ?? [])).join("");
      let view = this.#views.get(key);
      if (view === undefined) {
        view = this.#build(new Set(groups.flatMap(({ rules }, index) => rules.denied(failures[index] ?? []))));
        this.#views.set(key, view);
      }
      return view;
    });
  }

  #liveViewRules({ fields, bySnapshot }: LiveStore, snapshot: LiveRuleSnapshot): LiveViewRules {
    const live = bySnapshot.get(snapshot) ?? { id: ++this.#snapshotCount, rules: readLiveViewRules(fields, snapshot) };
    bySnapshot.set(snapshot, live);
    return live;
  }

  #build(denied: ReadonlySet<Element>): GraphQLSchema {
    if (denied.size === 0) return this.#schema;
    const hidden = prune(this.#graph, denied);
    const asUnions = pruneAbstractTypes(this.#schema, hidden);
    const view = buildView(this.#schema, hidden, asUnions);
    setWholeSchema(view, this.#schema);
    return view;
  }
}

/** Packs eight decisions into each character. The id tells how many there are, so keys can be joined. */
function keyOf(id: number, failed: readonly boolean[]): string {
  if (!failed.includes(true)) return "";
  let key = `${id}:`;
  for (let start = 0; start < failed.length; start += 8) {
    let bits = 0;
    for (let bit = 0; bit < 8; bit++) if (failed[start + bit] === true) bits |= 1 << bit;
    key += String.fromCharCode(bits);
  }
  return key;
}
