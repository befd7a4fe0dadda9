import type { Catalog } from "../catalog/catalog.js";
import { checkKeys } from "../util/check-options.js";
import type { Authorities } from "../decide/caller.js";
import type { LiveRuleStore } from "../live-rules/store-types.js";
import type { Id, RoleStore, TenantOption } from "../roles/store-types.js";
import { administrationOf } from "../roles/administration.js";
import type { Grants } from "../roles/wildcards.js";
import { describeValue } from "../util/describe-value.js";

type Maybe<Value> = Value | null | undefined;

/** Who is calling, and how far they reach: one tenant, or with `global: true` all of them. Anything less is refused. */
export type Administrator =
  | { readonly actor: Maybe<Id>; readonly tenant: Maybe<Id>; readonly global?: false | undefined }
  | { readonly actor: Maybe<Id>; readonly global: true; readonly tenant?: undefined };

/** The role store's look-ups. During a change they read inside its transaction. */
export interface CurrentRoles {
  authoritiesOf(subject: Id, options?: TenantOption): Grants | Promise<Grants>;
  expand(roleNames: Iterable<string>): Grants | Promise<Grants>;
}

/** The options of `adminApi`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named
export interface AdminApiOptions<TContext = any> {
  readonly roles: RoleStore;
  readonly catalog: Catalog;
  /** Asked once the guard has let the caller in. The actor is their subject, and goes into the history. */
  readonly administrator: (context: TContext) => Maybe<Administrator> | PromiseLike<Maybe<Administrator>>;
  /**
   * What the caller holds at this instant; only what the guard was told as well counts. Default: the actor's
   * assignments. It runs inside a change's transaction, so it must use the `roles` it is given, and not the database.
   */
  readonly recheck?: (context: TContext, roles: CurrentRoles) => Authorities | PromiseLike<Authorities>;
  /** The store that `protectSchema` was given. Global administrators change it with `permission-admin:live-rules`. */
  readonly liveRules?: LiveRuleStore | undefined;
  /** Gets each unexpected error, of which the client learns nothing. Default: `console.error`. */
  readonly onError?: (error: unknown) => unknown;
  /** The name of the schema's query type. Default: `"Query"`. */
  readonly queryType?: string;
  /** The name of the schema's mutation type, which need not exist yet. Default: `"Mutation"`. */
  readonly mutationType?: string;
}

export type Options = AdminApiOptions<unknown>;

const KEYS = ["roles", "catalog", "administrator", "recheck", "liveRules", "onError", "queryType", "mutationType"];

export function checkApiOptions(options: Options): void {
  checkKeys("adminApi", options, KEYS);
  const expect = (key: keyof Options, expected: string, isRight: boolean): void => {
    if (!isRight) throw optionError("adminApi", key, expected, options[key]);
  };
  administrationOf(options.roles);
  const catalog = options.catalog as Maybe<Partial<Catalog>>;
  expect("catalog", "a catalog, such as drizzleCatalog(db)", typeof catalog?.transaction === "function");
  expect(
    "administrator",
    "a function that returns { actor, tenant } or { actor, global: true }",
    typeof options.administrator === "function",
  );
  const liveRules = options.liveRules as Maybe<Partial<LiveRuleStore>>;
  expect(
    "liveRules",
    "what openLiveRules resolves to",
    liveRules === undefined || (typeof liveRules?.listHistory === "function" && typeof liveRules.set === "function"),
  );
  for (const key of ["recheck", "onError"] as const) {
    expect(key, "a function", options[key] === undefined || typeof options[key] === "function");
  }
  for (const key of ["queryType", "mutationType"] as const) {
    const name = options[key];
    expect(key, "the name of a type", name === undefined || (typeof name === "string" && /^[_a-z]\w*$/i.test(name)));
  }
}

export function optionError(caller: string, key: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${caller}: expected "${key}" to be ${expected}, got ${describeValue(value)}.`);
}
