// `buildSchema` returns a schema that can be served as it is, so each field that a rule may reach checks that it is not.
import type { GraphQLResolveInfo } from "graphql";
import type { AnyClass } from "../../decorators/decorator-uses.js";
import type { Field } from "../../rules/declarations.js";
import { frameworkMetadata } from "../../rules/recorded-uses.js";
import type { ClassIndex } from "../classes/class-index.js";
import { unenforcedFieldsOf } from "../classes/unenforced-fields.js";
import { ruleFinder } from "./rule-finder.js";
import { outputTypesOf, rootHandlersOf } from "./storage.js";
import type { Middleware, Resolved, Storage, SubscriptionHandler } from "./storage.js";

/** Makes the fields that a rule may reach fail in a schema that does not enforce it. */
export function requireProtection(storage: Storage, resolvers: readonly AnyClass[], index: ClassIndex): void {
  const mayHaveRule = ruleFinder(storage, index);
  for (const { fields } of outputTypesOf(storage)) {
    for (const field of fields.filter(mayHaveRule.field)) {
      // A simple resolver runs no middleware.
      field.simple = false;
      addCheck(field);
      for (const handler of storage.fieldResolvers) {
        if (handler.methodName === field.name && handler.getObjectType() === field.target) addCheck(handler);
      }
    }
  }
  const handlers = rootHandlersOf(storage, resolvers)
    .filter(([typeName, handler]) => mayHaveRule.rootField(typeName, handler))
    .map(([, handler]) => handler);
  for (const handler of handlers) addCheck(handler);
  storage.subscriptions = storage.subscriptions.map((each) => (handlers.includes(each) ? checkOpening(each) : each));
}

const check: Middleware = ({ info }, next) => {
  assertEnforced(info);
  return next();
};

function addCheck(definition: Resolved): void {
  definition.middlewares = [...new Set([check, ...(definition.middlewares ?? [])])];
}

// Middleware runs for each event, but not when the stream is opened.
function checkOpening(handler: SubscriptionHandler): SubscriptionHandler {
  const { subscribe, topics } = handler;
  return {
    ...handler,
    subscribe: subscribe && ((data) => (assertEnforced(data.info), subscribe(data))),
    topics: (data) => (assertEnforced(data.info), typeof topics === "function" ? topics(data) : topics),
  };
}

function assertEnforced({ schema, parentType, fieldName }: GraphQLResolveInfo): void {
  const field = parentType.getFields()[fieldName] as Field;
  const coordinate = `${parentType.name}.${fieldName}`;
  // A schema that was rebuilt from SDL has lost the way to its decorators, even if it was protected afterwards.
  if (frameworkMetadata.of(field).builtAs !== undefined && !unenforcedFieldsOf(schema).has(coordinate)) return;
  throw new Error(
    `${coordinate} has a permission rule that nothing enforces. ` +
      `Serve protectSchema(await buildSchema(…)), and do not rebuild the schema from its SDL.`,
  );
}
