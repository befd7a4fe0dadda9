import { getMetadataStorage } from "type-graphql";
import type { AnyClass } from "../../decorators/decorator-uses.js";
import { frameworkMetadata, type PendingStep } from "../../rules/recorded-uses.js";
import { checkPlacement } from "../classes/check-placement.js";
import { placeRules } from "../classes/place-rules.js";
import { requireProtection } from "./require-protection.js";
import { outputTypesOf, rootHandlersOf, type Storage } from "./storage.js";
import { labelType } from "./type-classes.js";
import { typeGraphqlIndex } from "./type-graphql-index.js";
import { unknownClassesOf } from "./unknown-classes.js";
import { removeMarks } from "./unread-marks.js";

interface Buildable {
  build?: (this: Storage, options: { resolvers?: readonly AnyClass[] }) => void;
  clone?: (this: object) => object;
}

/**
 * Has `prepare` run in every `buildSchema` of this process. TypeGraphQL offers no hook, and only then is it known which
 * classes a schema has and what they inherit.
 */
export function watchBuilds(): void {
  // Not on the prototype: the ES and CommonJS builds of TypeGraphQL share this object, but each has its own class.
  const storage = getMetadataStorage() as unknown as Buildable;
  const { build, clone } = Object.getPrototypeOf(storage) as Buildable;
  if (build === undefined) throw new Error("graphql-granular-permissions/type-graphql needs type-graphql 2.");
  // A build works on a copy, which up to 2.0.0-rc.3 is given the storage's own properties.
  storage.build = buildAndPrepare;
  if (clone !== undefined) storage.clone = () => Object.assign(clone.call(storage), { build: buildAndPrepare });
}

function buildAndPrepare(this: Storage, options: { resolvers?: readonly AnyClass[] }): void {
  removeMarks(this);
  (Object.getPrototypeOf(this) as Required<Buildable>).build.call(this, options);
  prepare(this, options.resolvers ?? []);
}

/** Leaves on each type and field what `protectSchema` needs to find its decorators. */
function prepare(storage: Storage, resolvers: readonly AnyClass[]): void {
  const index = typeGraphqlIndex(storage, resolvers);
  const others = [...resolvers, ...unknownClassesOf(storage, resolvers)];
  const pendingRules: PendingStep = (schema, problems) =>
    checkPlacement(placeRules(schema, index), index, others, problems);

  for (const type of storage.inputTypes) labelType(type, type.target);
  for (const type of outputTypesOf(storage)) {
    labelType(type, type.target);
    for (const field of type.fields) {
      frameworkMetadata.set(field, { pendingRules, builtAs: { fieldName: field.schemaName } });
    }
  }
  for (const [typeName, handler] of rootHandlersOf(storage, resolvers)) {
    frameworkMetadata.set(handler, { pendingRules, builtAs: { typeName, fieldName: handler.schemaName } });
  }
  requireProtection(storage, resolvers, index);
}
