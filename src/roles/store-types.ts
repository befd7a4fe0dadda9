import type { RoleDefinition } from "./define-roles.js";
import type { Grants } from "./wildcards.js";

/** A subject, tenant or actor. A number must be a safe integer. It is stored as its digits, and so is a bigint. */
export type Id = string | number | bigint;

export interface RoleStoreOptions {
  /** No answer misses a change that is older than this, whatever becomes of notifications. Default: 5000. */
  readonly maxStalenessMs?: number | undefined;
  /** How long a look-up waits for the database before it fails, which denies the caller. Default: 2000. */
  readonly timeoutMs?: number | undefined;
  /** The most subjects to cache. Default: 100,000. */
  readonly cacheSize?: number | undefined;
  /** Set to false behind a pooler that cannot LISTEN. Default: true. */
  readonly listen?: boolean | undefined;
  /** The PostgreSQL schema of the tables, if they are not on the search path. */
  readonly schema?: string | undefined;
  /** The catalog that grants are checked against, if it is not the table `graphql_permissions`. */
  readonly catalog?: { list(): PromiseLike<readonly { readonly name: string }[]> } | undefined;
}

export interface ActorOption {
  /** Who makes the change, for the history. */
  readonly actor?: Id | undefined;
}

export interface TenantOption {
  /** Without one, only assignments that hold in every tenant count. */
  readonly tenant?: Id | null | undefined;
}

export interface AssignmentOptions extends ActorOption {
  /** Without one, the assignment holds in every tenant. */
  readonly tenant?: Id | undefined;
}

export interface UntilOption {
  /** When the assignment ends, by the database's clock. Without it, it does not end. */
  readonly until?: Date | undefined;
}

export interface PageOptions {
  /** From 1 to 1000. Default: 100. */
  readonly limit?: number | undefined;
  /** The `next` of the page before. */
  readonly after?: string | null | undefined;
}

export interface ListFilter extends PageOptions {
  readonly subject?: Id | undefined;
  /** A shared role, unless `ownRole` is true. */
  readonly role?: string | undefined;
  /** True for tenants' own roles alone, and false for shared ones alone. */
  readonly ownRole?: boolean | undefined;
  /** A tenant's id for its rows alone, or null for the rows that have no tenant. Without it, all rows. */
  readonly tenant?: Id | null | undefined;
}

export interface HistoryFilter extends ListFilter {
  readonly actor?: Id | undefined;
  /** Changes that name this very permission or wildcard, also among the grants of a created or removed role. */
  readonly permission?: string | undefined;
  /** Changes at or after this time. */
  readonly since?: Date | undefined;
  /** Changes before this time. */
  readonly until?: Date | undefined;
}

export interface HolderFilter extends PageOptions {
  /** A tenant's id for all who hold it there, or null for those who hold it in every tenant. Without it, everyone. */
  readonly tenant?: Id | null | undefined;
}

/** An assignment that gives a permission. */
export type PermissionHolder = Omit<RoleAssignment, "createdAt">;

/** One page of a listing. */
export interface RolePage<Item> {
  readonly items: Item[];
  /** What to pass as `after`, or null on the last page. */
  readonly next: string | null;
}

/** A role, as the store lists it. */
export interface StoredRole {
  readonly name: string;
  readonly description: string | null;
  /** Its own grants, without those of included roles. */
  readonly grants: string[];
  readonly includes: string[];
  readonly createdAt: Date;
}

/** A role that a subject has, in one tenant or in all. */
export interface RoleAssignment {
  readonly subject: string;
  readonly role: string;
  /** Null if it holds in every tenant. */
  readonly tenant: string | null;
  /** Present if the role is the tenant's own. */
  readonly ownRole?: true;
  /** Null if it does not end. */
  readonly until: Date | null;
  readonly createdAt: Date;
}

/** One change to roles or assignments. */
export interface RoleHistoryEntry {
  readonly id: string;
  readonly at: Date;
  readonly actor: string | null;
  readonly action:
    "create" | "remove" | "rename" | "describe" | "grant" | "revoke" | "include" | "exclude" | "assign" | "unassign";
  readonly role: string;
  readonly permission: string | null;
  readonly includedRole: string | null;
  readonly subject: string | null;
  readonly tenant: string | null;
  /** Present if the role is the tenant's own. */
  readonly ownRole?: true;
  /** Present if an assignment was given an end. */
  readonly until?: Date;
  /** The definition of a role that was created or removed, what else went with a removal, or what an edit changed. */
  readonly details: {
    readonly description: string | null;
    readonly grants: readonly string[];
    readonly includes: readonly string[];
    readonly includedBy?: readonly string[];
    readonly assignments?: number;
    /** The old name of a renamed role, or of a renamed permission that was granted. */
    readonly previousName?: string;
  } | null;
}

/** One way in which a subject holds a permission. */
export type RoleExplanation =
  | { readonly held: false }
  | {
      readonly held: true;
      /** From the assigned role, through inclusions, to the role that has the grant. */
      readonly chain: string[];
      /** The permission itself, or the wildcard that matches it. */
      readonly grant: string;
      /** The tenant of the assignment, or null if it holds in every tenant. */
      readonly tenant: string | null;
      /** Present if the chain starts with the tenant's own role. */
      readonly ownRole?: true;
      /** Present if this assignment ends. Another may give the permission for longer. */
      readonly until?: Date;
    };

/** Each change is one transaction. It resolves to false if there was nothing to do, and refuses with a `RoleError`. */
export interface RoleChanges {
  /** Makes a role. One that exists is left exactly as it is. */
  create(role: string, options?: RoleDefinition & ActorOption): Promise<boolean>;
  /** Removes a role, with its grants, inclusions and assignments. */
  remove(role: string, options?: ActorOption): Promise<boolean>;
  /**
   * Gives a role a name that no other has. It keeps its grants, inclusions and assignments. The old name gives nothing
   * from then on, also where a token still carries it.
   *
   * @example
   * await roles.rename("editr", "editor", { actor });
   */
  rename(role: string, name: string, options?: ActorOption): Promise<boolean>;
  /**
   * Replaces a role's description. Null removes it.
   *
   * @example
   * await roles.describe("editor", "Writes posts", { actor });
   */
  describe(role: string, description: string | null, options?: ActorOption): Promise<boolean>;
  /**
   * Grants `name`, which must be in the catalog, to every role whose own grants give `old` and not yet `name`. The old
   * grants stay, so that a release which asks for either name works.
   *
   * @example
   * await roles.renamePermission("post:read", "article:read", { actor });
   */
  renamePermission(old: string, name: string, options?: ActorOption): Promise<boolean>;
  /** Gives a role a permission from the catalog, or a wildcard. */
  grant(role: string, permission: string, options?: ActorOption): Promise<boolean>;
  /** Takes back that very grant. A wildcard or an included role may still give the permission. */
  revoke(role: string, permission: string, options?: ActorOption): Promise<boolean>;
  /** Lets `role` hold whatever `other` holds. */
  include(role: string, other: string, options?: ActorOption): Promise<boolean>;
  /** Undoes `include`. */
  exclude(role: string, other: string, options?: ActorOption): Promise<boolean>;
  /**
   * Gives a subject a role, in one tenant or in all. Assigning again replaces the end, or without `until` removes it.
   *
   * @example
   * await roles.assign("user-1", "on-call", { until: new Date(Date.now() + 3_600_000) });
   */
  assign(subject: Id, role: string, options?: AssignmentOptions & UntilOption): Promise<boolean>;
  /** Undoes the `assign` that had the same tenant, or none: absent, or null as in a listing. */
  unassign(subject: Id, role: string, options?: ActorOption & Pick<ListFilter, "tenant">): Promise<boolean>;
  /**
   * Removes all of a subject's assignments, or with `tenant` those made in that tenant. Resolves to how many.
   *
   * @example
   * await roles.unassignAll("user-1", { actor });
   */
  unassignAll(subject: Id, options?: AssignmentOptions): Promise<number>;
}

/** The changes to one tenant's own roles. `role` is always its own, and an included role is always a shared one. */
export interface TenantRoleChanges extends Omit<
  RoleChanges,
  "renamePermission" | "assign" | "unassign" | "unassignAll"
> {
  /** Gives a subject the role, in this tenant. Assigning again replaces the end, or without `until` removes it. */
  assign(subject: Id, role: string, options?: ActorOption & UntilOption): Promise<boolean>;
  /** Undoes `assign`. */
  unassign(subject: Id, role: string, options?: ActorOption): Promise<boolean>;
}

/** One tenant's own roles, as `ofTenant` gives them. */
export interface TenantRoles extends TenantRoleChanges {
  /** The tenant's own roles, by name. */
  listRoles(options?: PageOptions): Promise<RolePage<StoredRole>>;
}

/** Roles in PostgreSQL, as `openRoles` gives them. */
export interface RoleStore extends RoleChanges {
  /** What a subject holds: at once from the cache, or else as a promise. No subject means anonymous. */
  authoritiesOf(subject: Id, options?: TenantOption): Grants | Promise<Grants>;
  authoritiesOf(subject: Id | null | undefined, options?: TenantOption): Grants | Promise<Grants> | undefined;
  /** What the named shared roles hold, for role names that come from a token. Unknown names give nothing. */
  expand(roleNames: Iterable<string>): Grants | Promise<Grants>;
  expand(roleNames: Iterable<string> | null | undefined): Grants | Promise<Grants> | undefined;
  /** A shortest chain of roles by which the subject holds the permission, read from the database. */
  explain(subject: Id, permission: string, options?: TenantOption): Promise<RoleExplanation>;
  /**
   * A tenant's own roles, which count only in that tenant. Their names are apart from all other roles' names.
   *
   * @example
   * await roles.ofTenant("acme").create("auditor", { includes: ["viewer"], grants: ["invoice:read"] });
   * await roles.ofTenant("acme").assign("user-1", "auditor");
   */
  ofTenant(tenant: Id): TenantRoles;
  /** Shared roles by name. */
  listRoles(options?: PageOptions): Promise<RolePage<StoredRole>>;
  /** Assignments that have not ended, by subject, tenant and role. Those of tenants' own roles need `ownRole: true`. */
  listAssignments(options?: ListFilter): Promise<RolePage<RoleAssignment>>;
  /** Changes, newest first. */
  listHistory(options?: HistoryFilter): Promise<RolePage<RoleHistoryEntry>>;
  /** The permissions that a subject holds, by name, with wildcards spelt out from the catalog. */
  listPermissions(subject: Id, options?: TenantOption & PageOptions): Promise<RolePage<string>>;
  /**
   * The assignments that give a permission, also through wildcards and included roles. By role, subject and tenant.
   *
   * @example
   * const { items, next } = await roles.listHolders("salary:read", { tenant: "acme" });
   */
  listHolders(permission: string, options?: HolderFilter): Promise<RolePage<PermissionHolder>>;
  /**
   * Stops listening and makes every later call fail. Queued changes and look-ups under way get some time to finish. The
   * database client stays open.
   */
  close(): Promise<void>;
}
