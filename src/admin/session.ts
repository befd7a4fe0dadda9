import type { GraphQLResolveInfo, GraphQLSchema } from "graphql";
import { toCaller, type Caller } from "../decide/caller.js";
import type { LiveRuleStore } from "../live-rules/store-types.js";
import { quote } from "../roles/input.js";
import { checkId } from "../roles/ids.js";
import { RoleError } from "../roles/role-error.js";
import { prefixOf } from "../roles/wildcards.js";
import { isRecord } from "../util/check-options.js";
import { Forbidden } from "./errors.js";
import { callersOf } from "./guarded-call.js";
import type { CurrentRoles, Options } from "./options.js";

export const READ = "permission-admin:read";
export const WRITE = "permission-admin:write";
export const LIVE_RULES = "permission-admin:live-rules";

export interface TenantArgs {
  readonly tenant?: string | null;
  readonly global?: boolean | null;
}

/** Whether the administrator holds a permission, or a wildcard that covers a wildcard. */
export type Holds = (grant: string) => boolean;

/** An administrator whom the guard has let in. */
export class Session {
  private constructor(
    readonly options: Options,
    readonly actor: string,
    /** Null for a global administrator. */
    readonly tenant: string | null,
    readonly schema: GraphQLSchema,
    private readonly context: unknown,
    private readonly callers: readonly Caller[],
  ) {}

  static async open(options: Options, context: unknown, info: GraphQLResolveInfo): Promise<Session> {
    const callers = await callersOf(context, info);
    const given: unknown = await options.administrator(context);
    if (!isRecord(given)) throw new Forbidden("The server does not count you as an administrator.");
    const { global } = given;
    const [actor, tenant] = [idOf(given.actor), idOf(given.tenant)];
    if (actor === undefined) {
      throw new Forbidden('The server does not say who you are. Its "administrator" option must give an actor.');
    }
    if (global === true && given.tenant === undefined)
      return new Session(options, actor, null, info.schema, context, callers);
    if (global === true || tenant === undefined) {
      throw new Forbidden(
        'The server does not say what you administer. Its "administrator" option must give either a tenant or ' +
          "global: true.",
      );
    }
    return new Session(options, actor, checkId("The tenant", tenant), info.schema, context, callers);
  }

  /**
   * What the administrator holds. The guard's answer dates from the start of the operation and may come from a cache,
   * so a grant counts only if `roles` still gives it too.
   */
  async holdings(roles: CurrentRoles): Promise<Holds> {
    const { recheck } = this.options;
    const current = recheck ? recheck(this.context, roles) : roles.authoritiesOf(this.actor, { tenant: this.tenant });
    const callers = [...this.callers, toCaller(await current)];
    return (grant) => callers.every((caller) => holdsGrant(caller, grant));
  }

  /** `holdings`, which must include `permission`. */
  async confirm(permission: string, roles: CurrentRoles): Promise<Holds> {
    const holds = await this.holdings(roles);
    if (holds(permission)) return holds;

    const where = this.tenant === null ? "in every tenant" : `in the tenant ${quote(this.tenant)}`;
    const message = this.options.recheck
      ? `You no longer hold ${quote(permission)}.`
      : `No role assigned to ${quote(this.actor)} ${where} gives ${quote(permission)} now. A server whose ` +
        `authorities do not come from assignments needs the "recheck" option.`;
    throw new Forbidden(message, [permission]);
  }

  liveRules(): LiveRuleStore {
    if (this.tenant === null && this.options.liveRules) return this.options.liveRules;
    throw new Forbidden("Live rules apply in every tenant, so they are for global administrators.");
  }

  /** The tenant whose own role a request names, or undefined for a shared role. */
  ownerOf(ofTenant: string | null | undefined): string | undefined {
    return ofTenant == null ? undefined : (this.tenantOf({ tenant: ofTenant }) ?? undefined);
  }

  /** The tenant that a request is about: null for none, and undefined if a global administrator did not say. */
  tenantOf({ tenant, global }: TenantArgs): string | null | undefined {
    if (global === true && tenant != null) {
      throw new RoleError("INVALID_INPUT", 'Give "tenant" or "global: true", not both.');
    }
    if (this.tenant === null) return global === true ? null : (tenant ?? undefined);
    if (global !== true && (tenant ?? this.tenant) === this.tenant) return this.tenant;
    throw new Forbidden(`You administer only the tenant ${quote(this.tenant)}.`);
  }
}

function idOf(value: unknown): string | undefined {
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
  return typeof value === "string" && value !== "" ? value : undefined;
}

// A wildcard also gives the permissions of later releases, so holding all its present matches is not enough.
function holdsGrant({ can, asked }: Caller, grant: string): boolean {
  if (prefixOf(grant) === undefined) return can(grant);
  const authorities = asked as { covers?: (grant: string) => unknown } | undefined;
  return typeof authorities?.covers === "function" && authorities.covers(grant) === true;
}
