import type { ASTNode, GraphQLError } from "graphql";
import { positionOf, type ConfigProblem } from "../rules/problems.js";

export type Position = NonNullable<ConfigProblem["position"]>;

/** An error or a warning of `check`. */
export interface Finding {
  readonly code:
    | "invalid-schema"
    | "invalid-rule"
    | "lost-rule"
    | "unprotected-schema"
    | "open-root-field"
    | "open-entity"
    | "open-input"
    | "open-aggregate"
    | "unfiltered-count"
    | "guarded-requirement"
    | "router-directive"
    | "policy-after-write"
    | "guarded-non-null"
    | "similar-names"
    | "similar-directive";
  readonly coordinate: string | null;
  readonly message: string;
  readonly position: Position | null;
}

// SDL in a module's string has graphql's default name, and lines that are no lines of any file.
function inFile(position: Position | undefined): Position | null {
  return position === undefined || position.source === "GraphQL request" ? null : position;
}

export function locate(node: ASTNode | null | undefined): Position | null {
  return inFile(positionOf(node));
}

export function ruleError({ coordinate, message, position }: ConfigProblem): Finding {
  return { code: "invalid-rule", coordinate, message, position: inFile(position) };
}

export function schemaError({ message, nodes }: GraphQLError): Finding {
  return { code: "invalid-schema", coordinate: null, message, position: locate(nodes?.at(-1)) };
}

export function formatPosition({ source, line, column }: Position): string {
  return `${source}:${line}:${column}`;
}

export function formatFinding(severity: "error" | "warning", { code, coordinate, message, position }: Finding): string {
  const parts = [position && formatPosition(position), severity, coordinate, `${message} [${code}]`];
  return parts.filter((part) => part !== null).join(": ");
}
