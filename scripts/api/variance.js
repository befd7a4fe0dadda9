// How the released types may grow. Any other type must accept, and be accepted by, its released form.

/** Users write these, so they may come to accept more. */
export const WRITTEN_BY_USERS = [
  "AdminApiOptions",
  "Administrator",
  "MercuriusPermissionsOptions",
  "PatternRules",
  "Policy",
  "ProtectOptions",
  "RowCondition",
  "Rule",
];

/** The library makes these, so they may gain members. */
export const MADE_BY_LIBRARY = [
  "Access",
  "LiveRuleStore",
  "PolicyInput",
  "RoleAssignment",
  "RoleStore",
  "RowPolicy",
  "RowPolicyInput",
];

const current = (entry, type) => `import("../current/${entry}.js").${type}`;

/** For generic types whose parameters cannot be just any type. */
export const TYPE_ARGUMENTS = { RowCondition: ['typeof import("./current/tables.js").graphqlPermissions'] };

const SAMPLE = "{ field(parent: 1): 2; events: { subscribe(): 3 }; text: string }";

/** Edits to the released declarations before they are compared. */
export const EDITS = [
  // The compiler relates two generic mapped types only if they are one and the same, so this one gets an argument.
  [
    "resolversOf<T extends object>(instance: T): ResolverMap<T>",
    `resolversOf(instance: ${SAMPLE}): ResolverMap<${SAMPLE}>`,
  ],
  // `adminApi` only ever took stores from `openRoles` and `openLiveRules`.
  ["roles: RoleStore;", `roles: ${current("drizzle", "RoleStore")};`],
  ["liveRules?: LiveRuleStore", `liveRules?: ${current("drizzle", "LiveRuleStore")}`],
  // A new kind of change brings a new action into the history.
  ['readonly action: "create"', `readonly action: ${current("drizzle", "RoleHistoryEntry")}["action"] | "create"`],
];
