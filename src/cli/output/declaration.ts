import type { CollectedPermission } from "../../rules/collect-permissions.js";
import { oneLine } from "./printable.js";

/** A TypeScript declaration that fills in `PermissionNames`. */
export function declarationLines(permissions: readonly CollectedPermission[]): string[] {
  return [
    "// Written by `graphql-permissions types`. Run it again when the schema's permissions change.",
    `import "graphql-granular-permissions";`,
    "",
    `declare module "graphql-granular-permissions" {`,
    "  interface PermissionNames {",
    ...permissions.flatMap(({ name, description }) => [
      ...(description === null ? [] : [`    /** ${commentText(description)} */`]),
      `    ${JSON.stringify(name)}: true;`,
    ]),
    "  }",
    "}",
  ];
}

// The compiler acts on tags such as @internal and @ts-ignore.
function commentText(description: string): string {
  return oneLine(description).replaceAll("*/", "*\\/").replaceAll("@", "&#64;");
}
