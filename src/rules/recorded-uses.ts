import { isInterfaceType, isObjectType, type GraphQLSchema } from "graphql";
import { hasMetadata, metadata, type Extensible } from "./metadata.js";
import { Problems } from "./problems.js";

/** A rule, or a mark of being public, that a framework's entry put on an element. Not yet validated. */
export interface RecordedUse {
  readonly directive: "permission" | "public";
  readonly source: "decorator" | "extension";
  readonly written: unknown;
}

/** Work that needs the finished schema, left on a type or a field by code that ran before the schema existed. */
export type PendingStep = (schema: GraphQLSchema, problems: Problems) => void;

// Not in `extensions.directives`, which federation would print into a subgraph's SDL.
const usesMetadata = metadata<readonly RecordedUse[]>("recordedUses");

/** Records the rules of a framework's classes on the schema that was built from them. */
export const pendingRulesMetadata = metadata<PendingStep>("pendingRules");

/** Reports a decorator that turned out to stand where it cannot work. */
export const pendingCheckMetadata = metadata<PendingStep>("pendingCheck");

/** On a field of a resolver class that is `@Public`. Unlike `@public` on the field itself, it drops no rule. */
export const publicByClassMetadata = metadata<true>("publicByClass");

export function recordedUsesOf(element: Extensible): readonly RecordedUse[] {
  return usesMetadata.get(element) ?? [];
}

export function recordUse(element: Extensible, use: RecordedUse): void {
  const uses = recordedUsesOf(element);
  if (uses.some(({ directive, written }) => directive === use.directive && written === use.written)) return;
  usesMetadata.set(element, [...uses, use]);
}

/** Runs each pending step of a schema once. One that finds a problem stays pending, so that every reader is told. */
export function runPendingSteps(schema: GraphQLSchema, problems: Problems): void {
  const elements = Object.values(schema.getTypeMap()).flatMap((type) =>
    isObjectType(type) || isInterfaceType(type) ? [type, ...Object.values(type.getFields())].filter(hasMetadata) : [],
  );
  for (const pending of [pendingCheckMetadata, pendingRulesMetadata]) {
    const waiting = elements.filter((element) => pending.get(element) !== undefined);
    const found = new Problems();
    for (const step of new Set(waiting.map((element) => pending.get(element)))) step?.(schema, found);
    for (const { coordinate, message } of found.list()) problems.add({ coordinate }, message);
    if (found.list().length === 0) for (const element of waiting) pending.set(element, undefined);
  }
}
