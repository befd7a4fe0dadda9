import { FastifyInstance } from "fastify";
import { GraphQLResolveInfo, GraphQLFieldResolver, GraphQLTypeResolver } from "graphql";
// As in index.d.ts: interface PermissionNames
// As in index.d.ts: type PermissionName
// As in index.d.ts: interface RuleObject<TName extends string = PermissionName>
type Rule<TName extends string = PermissionName> = TName | RuleObject<TName>;
// As in index.d.ts: interface Denial<TContext = any>
type MaybePromise<T> = T | PromiseLike<T>;
// As in index.d.ts: interface PolicyInput<TContext = any, TParent = any, TArgs = any>
type Answer = boolean | PromiseLike<boolean>;
type CallerInput<TContext> = Pick<PolicyInput<TContext>, "context" | "can">;
// As in index.d.ts: interface Needs<TObject>
// As in index.d.ts: type Policy<TContext = any, TObject = any> = ((input: PolicyInput<TContext, TObject>) => Answer)
// As in index.d.ts: type Authorities = Iterable<string> | string
type PatternValue = Rule<string> | readonly Rule<string>[];
// As in index.d.ts: type PatternRules = Readonly<Record<string, PatternValue | ((field
// As in index.d.ts: type LiveRuleSnapshot = readonly
declare const CURRENT_LIVE_RULES: unique symbol;
// As in index.d.ts: interface LiveRuleSource
// As in index.d.ts: interface RunTimeOptions<TContext = any>
// As in index.d.ts: type StandIn<TContext = any> = null | ((input
// As in index.d.ts: interface ProtectOptions<TContext = any> extends RunTimeOptions<TContext>
// As in index.d.ts: interface CatalogEntry
// As in index.d.ts: interface StoredPermission extends CatalogEntry
// As in index.d.ts: interface CatalogTransaction
// As in index.d.ts: interface Catalog
// As in index.d.ts: interface SyncOptions
// As in index.d.ts: interface SyncResult
// As in apollo.d.ts: interface ReconcileOptions extends SyncOptions
type CacheMode = "never" | "private";
// As in apollo.d.ts: interface ServerOptions extends ReconcileOptions
interface MercuriusPermissionsOptions<TContext = any> extends ProtectOptions<TContext>, ServerOptions {
}
declare const mercuriusPermissions: (app: FastifyInstance, options: MercuriusPermissionsOptions) => Promise<void>;
export { mercuriusPermissions };
export type { MercuriusPermissionsOptions };
