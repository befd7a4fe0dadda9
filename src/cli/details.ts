// The edge cases of the commands. `--help` prints them, and docs/reference.md takes them as Markdown.

export const SCHEMA_DETAILS = `
SDL is files, pipes, quoted globs, or folders of .graphql, .graphqls and .gql
files, in UTF-8 or UTF-16. Directives need no definition, Query is optional, and
definitions of one type are merged. The limits are 16 MB, 1,000,000 lines or
tokens, and 100 nested brackets.

A module exports the result of protectSchema, or a promise of it as \`default\` or
\`schema\`. If it exports several, name one: \`schema.ts#served\`. It may run for
120 s. TypeScript needs tsx 4 or later, which reads the nearest tsconfig.json,
or \`TSX_TSCONFIG_PATH\`. Run the command that is installed in your project, so
that both share one copy of graphql.

Only a module shows the rules from decorators and patterns. No command counts a
shadow rule as a rule, or reads stored live rules.`;

export const COMMAND_DETAILS: Readonly<Record<string, string>> = {
  list: `
The JSON is \`[{ name, description, coordinates }]\`.`,

  explain: `
It also lists the inputs and returned objects that have further rules, any
shadow rules, what whenDenied gives, and whether live rules can apply.

These are the coordinates, each with its \`kind\` in JSON:

- \`Employee.salary\` (field): a field, with all that it inherits
- \`Query.employees(fired:)\` (argument): sending that argument
- \`Filter.salary\` (inputField), \`Order.SALARY\` (enumValue): sending it to any
  field
- \`Employee\` (object): receiving one through a union or interface, or anywhere
  if it has an object policy
- \`Employee.__resolveReference\` (entity): loading a federation entity by its key

A place's rule includes those of the inputs that must be sent with it, but not
of a list's items or of the choices of an enum or @oneOf input. An object policy
is shown on its type, not on a field that returns it, whose resolver runs first.`,

  check: `
Warnings are shown once there are no errors. There is none where every way to a
place already asks for the rule. An input is not compared with a field that has
only its type's rules.

makeExecutableSchema can lose the rule of an argument, input field or enum value
that is defined twice, and of a type or field if @permission is not repeatable.
Only SDL shows that, as the error lost-rule.

The JSON is \`{ errors, warnings }\`, each a list of
\`{ code, coordinate, message, position }\`.`,

  diff: `
Renaming a type that keeps its rules is no change. A new field with no rule is
"open" even behind a guarded field, unless that field is new too. These are
"wider":

- A field, argument or root switches to a type that asks less of a member of the
  same name, or has a further member with no rule. So is a switch from guarded
  members to a scalar that could hold them.
- A guarded input gets another default, or a default gains a guarded value.
  Defaults are not checked against rules.
- A policy changes its form, or moves to or from an input, where it decides on
  the value sent. A caller policy may move.
- A field can no longer have live rules, or its type has another name, so stored
  rules may stop applying.
- A field gains a whenDenied function, which sees the parent.
- A module is no longer protected, or a rule moves into \`shadow\`.

The JSON is \`{ widens, changes }\`. Each change is
\`{ coordinate, kind, change, before, after, noLongerNeeds, nested?, opens? }\`.`,

  types: `
It never overwrites a file that it did not write. A project with both ES modules
and CommonJS needs a .d.mts and a .d.cts file.`,

  migrate: `
If drizzle-kit manages these tables for you, keep using that.

The JSON is \`{ schema, applied }\`, or with --print \`{ sql }\`.`,

  sync: `
SDL shows no decorator or pattern, so a permission that only those name counts
as stale.

The JSON is \`{ added, restored, retired, deleted }\`.`,

  prune: `
It deletes no grant, and no row that a foreign key points to.

The JSON is \`{ deleted }\`.`,

  "rename-permission": `
Run it after sync, and before the new release takes traffic. The old grants
stay. Both names must be in the catalog; if the old one was deleted, pass
--force.

The JSON is \`{ granted }\`.`,

  "make-admin": `
With --role, it uses or creates that role. It fails if granting it "*" would
reach another subject or role.

The JSON is \`{ changes }\`.`,
};
