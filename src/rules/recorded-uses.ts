import type { GraphQLSchema } from "graphql";
import { metadata, type Extensible } from "./metadata.js";
import { Problems } from "./problems.js";

/** A rule, or a mark of being public, that a framework's entry put on an element. Not yet validated. */
export interface RecordedUse {
  readonly directive: "permission" | "public";
  readonly source: "decorator" | "extension";
  readonly written: unknown;
}

/** Work that needs the finished schema, left on a type or a field by code that ran before the schema existed. */
export type PendingStep = (schema: GraphQLSchema, problems: Problems) => void;

interface FrameworkEntries {
  /** Not in `extensions.directives`, which federation would print into a subgraph's SDL. A release reads this name too. */
  readonly recordedUses?: readonly RecordedUse[];
  /** Records the rules of a framework's classes on the schema that was built from them. */
  readonly pendingRules?: PendingStep | undefined;
  /** Reports a decorator that turned out to stand where it cannot work. */
  readonly pendingCheck?: PendingStep | undefined;
  /** On a field of a resolver class that is `@Public`. Unlike `@public` on the field itself, it drops no rule. */
  readonly isPublicByClass?: true;
  /** On a field: the name that TypeGraphQL gave it, and for a root field that of its type. */
  readonly builtAs?: { readonly typeName?: string; readonly fieldName: string };
  /** An element's coordinate before Nest's `transformSchema`. It survives where the rules of decorators do. */
  readonly untransformedCoordinate?: string;
}

export const frameworkMetadata = metadata<FrameworkEntries>();

const NO_USES: readonly RecordedUse[] = [];

export function recordedUsesOf(element: Extensible): readonly RecordedUse[] {
  return frameworkMetadata.of(element).recordedUses ?? NO_USES;
}

export function recordUse(element: Extensible, use: RecordedUse): void {
  const uses = recordedUsesOf(element);
  if (uses.some(({ directive, written }) => directive === use.directive && written === use.written)) return;
  frameworkMetadata.set(element, { recordedUses: [...uses, use] });
}

/** Runs each pending step of a schema once. One that finds a problem stays pending, so that every reader is told. */
export function runPendingSteps(schema: GraphQLSchema, elements: readonly Extensible[], problems: Problems): void {
  for (const pending of ["pendingCheck", "pendingRules"] as const) {
    const waiting = elements.filter((element) => frameworkMetadata.of(element)[pending] !== undefined);
    const found = new Problems();
    for (const step of new Set(waiting.map((element) => frameworkMetadata.of(element)[pending]))) step?.(schema, found);
    for (const { coordinate, message } of found.list()) problems.add({ coordinate }, message);
    if (found.list().length === 0)
      for (const element of waiting) frameworkMetadata.set(element, { [pending]: undefined });
  }
}
