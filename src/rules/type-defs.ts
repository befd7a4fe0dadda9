/**
 * The definitions of `@permission` and `@public`.
 *
 * @example
 * makeExecutableSchema({ typeDefs: [permissionTypeDefs, typeDefs], resolvers });
 */
export const permissionTypeDefs =
  `"Allows a place in the schema only to callers who pass this rule. All the rules that reach a field must pass."
directive @permission(
  "The caller holds this permission."
  name: String
  "The caller holds at least one of these permissions. Not together with \`name\`."
  anyOf: [String!]
  "When true, the caller is not anonymous."
  authenticated: Boolean
  "And this policy agrees."
  policy: String
  "Or else this policy agrees. Needs \`name\` or \`anyOf\`."
  orPolicy: String
  "On a field: replaces the rules it would inherit from its type."
  override: Boolean
  "Describes the permission in the catalog."
  description: String
) repeatable on OBJECT | INTERFACE | FIELD_DEFINITION | ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION | ENUM_VALUE

"On a field: drops its type's rules and any fallback rule. On a type: drops fallback rules for its fields."
directive @public on OBJECT | FIELD_DEFINITION
` as string;
