import { DEFINITION_KEYS, readDefinition } from "./define-roles.js";
import { checkId, checkStorable, checkTime } from "./ids.js";
import { checkGrant, checkOptions, checkPermission, checkRoleName, checkString, checkStrings } from "./input.js";
import { checkDescription } from "./new-role.js";
import { RoleError } from "./role-error.js";
import type {
  ActorOption,
  AssignmentOptions,
  RoleChanges,
  RoleHistoryEntry,
  TenantRoleChanges,
  UntilOption,
} from "./store-types.js";

/** A change to one role, or to who has it. */
export type RoleChange = {
  readonly role: string;
  /** The tenant whose own role it is. A shared role has none. */
  readonly owner?: string | undefined;
} & (
  | ({ readonly action: "create" } & ReturnType<typeof readDefinition>)
  | { readonly action: "remove" }
  | { readonly action: "rename"; readonly name: string }
  | { readonly action: "describe"; readonly description: string | null }
  | { readonly action: "grant" | "revoke"; readonly permission: string }
  | { readonly action: "include" | "exclude"; readonly includedRole: string }
  | {
      readonly action: "assign" | "unassign";
      readonly subjects: readonly string[];
      readonly tenant: string | null;
      /** Null unless an assignment is given an end. */
      readonly until: Date | null;
    }
);

/** A change whose arguments are well formed. */
export type Change = { readonly actor: string | null } & (
  | RoleChange
  | { readonly action: "unassignAll"; readonly subject: string; readonly tenant: string | undefined }
  | { readonly action: "renamePermission"; readonly permission: string; readonly name: string }
  | { readonly action: "makeAdministrator"; readonly subject: string; readonly role: string | undefined }
);

export type ChangeOf<Action extends Change["action"]> = Change & { readonly action: Action };

/** One thing that a change did: a row of the history, without its time and actor. */
export type Effect = Pick<RoleHistoryEntry, "action" | "role"> &
  Partial<
    Pick<RoleHistoryEntry, "permission" | "includedRole" | "subject" | "tenant" | "details" | "ownRole" | "until">
  >;

export interface BulkChanges {
  /** Resolves to the subjects who did not have the role, or had it with another end. */
  assignMany(subjects: readonly string[], role: string, options?: AssignmentOptions & UntilOption): Promise<string[]>;
  /** Resolves to the subjects who had the role. */
  unassignMany(subjects: readonly string[], role: string, options?: AssignmentOptions): Promise<string[]>;
}

/** The changes that only the admin API and the command line make. Each tells what it did. */
export interface InternalChanges extends BulkChanges {
  /** `renamePermission`, resolving to the roles that got the new name. A tenant's own is followed by that tenant. */
  copyGrants(permission: string, name: string, options?: ActorOption): Promise<string[]>;
  /** Sees to it that a subject has, in every tenant, a role that is granted `*`. Nobody else gains anything. */
  makeAdministrator(subject: string, options?: ActorOption & { role?: string | undefined }): Promise<Effect[]>;
}

type Commit = (change: Change) => Promise<Effect[]>;

const MAX_SUBJECTS = 10_000;

/** The methods that change shared roles: each checks its arguments and hands them to `commit`. */
export function changeMethods(commit: Commit): RoleChanges {
  return {
    ...roleMethods(commit),
    renamePermission: async (permission, name, options) =>
      (await commit(permissionRenaming(permission, name, options))).length > 0,
    async unassignAll(subject, options) {
      const actor = actorOf("unassignAll", options, ["tenant"]);
      const tenant = options?.tenant === undefined ? undefined : checkId("The tenant", options.tenant);
      return (await commit({ action: "unassignAll", actor, subject: checkId("The subject", subject), tenant })).length;
    },
  };
}

/** The methods that shared roles and the roles of an `owner` both have. */
export function roleMethods(commit: Commit, owner?: string): TenantRoleChanges {
  const make = async (change: Change & RoleChange): Promise<boolean> => (await commit({ ...change, owner })).length > 0;
  const ofGrant = (action: "grant" | "revoke"): RoleChanges["grant"] => {
    return async (role, permission, options) =>
      make({ action, ...common(action, role, options), permission: checkGrant(role, permission) });
  };
  const ofInclusion = (action: "include" | "exclude"): RoleChanges["include"] => {
    return async (role, other, options) =>
      make({ action, ...common(action, role, options), includedRole: checkRoleName(other) });
  };
  return {
    async create(role, options) {
      const fields = common("create", role, options, DEFINITION_KEYS);
      const definition = readDefinition(role, (options ?? {}) as Record<string, unknown>);
      checkStorable("The description", definition.description ?? "");
      return make({ action: "create", ...fields, ...definition });
    },
    remove: async (role, options) => make({ action: "remove", ...common("remove", role, options) }),
    rename: async (role, name, options) =>
      make({ action: "rename", ...common("rename", role, options), name: checkRoleName(name) }),
    async describe(role, description, options) {
      const fields = common("describe", role, options);
      if (description !== null) {
        checkDescription(role, checkString("The description", description));
        checkStorable("The description", description);
      }
      return make({ action: "describe", ...fields, description });
    },
    grant: ofGrant("grant"),
    revoke: ofGrant("revoke"),
    include: ofInclusion("include"),
    exclude: ofInclusion("exclude"),
    assign: async (subject, role, options) => make(assignment("assign", [subject], role, options, owner)),
    unassign: async (subject, role, options) => make(assignment("unassign", [subject], role, options, owner)),
  };
}

export function bulkMethods(commit: Commit, owner?: string): BulkChanges {
  const ofMany = (action: "assign" | "unassign"): BulkChanges["assignMany"] => {
    return async (given, role, options) => {
      const subjects = [...new Set(checkStrings("The subjects", given))];
      if (subjects.length > MAX_SUBJECTS) {
        throw new RoleError("INVALID_INPUT", `One change takes at most 10,000 subjects, got ${subjects.length}.`);
      }
      const effects = await commit(assignment(action, subjects, role, options, owner));
      const changed = new Set(effects.map((each) => each.subject));
      return subjects.filter((subject) => changed.has(subject));
    };
  };
  return { assignMany: ofMany("assign"), unassignMany: ofMany("unassign") };
}

export function internalChangeMethods(commit: Commit): InternalChanges {
  return {
    ...bulkMethods(commit),
    async copyGrants(permission, name, options) {
      const effects = await commit(permissionRenaming(permission, name, options));
      return effects.map(({ role, tenant, ownRole }) => (ownRole ? `${role} (of the tenant ${tenant})` : role));
    },
    makeAdministrator: async (subject, options) =>
      commit({
        action: "makeAdministrator",
        actor: actorOf("makeAdministrator", options, ["role"]),
        subject: checkId("The subject", subject),
        role: options?.role === undefined ? undefined : checkRoleName(options.role),
      }),
  };
}

function assignment(
  action: "assign" | "unassign",
  subjects: readonly unknown[],
  role: unknown,
  options: (ActorOption & { readonly tenant?: unknown; readonly until?: unknown }) | undefined,
  owner: string | undefined,
): Change & RoleChange {
  const keys = [...(owner === undefined ? ["tenant"] : []), ...(action === "assign" ? ["until"] : [])];
  const fields = common(action, role, options, keys);
  const tenant = owner ?? options?.tenant;
  // `assign` refuses null for both: it is more often a value that failed to load than a wish for no limit.
  const until = options?.until === undefined ? null : checkTime("until", options.until);
  const everywhere = tenant === undefined || (tenant === null && action === "unassign");
  const placeOf = (index: number): string => (subjects.length === 1 ? "The subject" : `Subject number ${index + 1}`);
  return {
    action,
    ...fields,
    owner,
    until,
    subjects: subjects.map((subject, index) => checkId(placeOf(index), subject)),
    tenant: everywhere ? null : checkId("The tenant", tenant),
  };
}

function permissionRenaming(permission: unknown, name: unknown, options: unknown): Change {
  return {
    action: "renamePermission",
    actor: actorOf("renamePermission", options),
    permission: checkPermission(permission),
    name: checkPermission(name),
  };
}

function common(
  action: string,
  role: unknown,
  options: unknown,
  keys: string[] = [],
): { role: string; actor: string | null } {
  return { actor: actorOf(action, options, keys), role: checkRoleName(role) };
}

function actorOf(action: string, options: unknown, keys: string[] = []): string | null {
  const { actor } = checkOptions(action, options, [...keys, "actor"]);
  return actor === undefined ? null : checkId("The actor", actor);
}
