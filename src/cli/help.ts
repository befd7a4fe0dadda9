export const SCHEMA_HELP = "SDL files, folders or globs, or one module that exports a schema";
export const JSON_HELP = "print the report as JSON";

export function examples(...commands: string[]): string {
  return `\nExamples:\n${commands.map((command) => `  graphql-permissions ${command}`).join("\n")}`;
}
