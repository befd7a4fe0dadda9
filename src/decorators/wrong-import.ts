// The root @Permission replaces a method and reads its arguments, which a framework's class rarely allows.
import { frameworkMetadata, type PendingStep } from "../rules/recorded-uses.js";
import { placeOf, type AnyClass, type DecoratorUse, type Framework } from "./decorator-uses.js";
import { addFrameworkExtensions, frameworkOf, isNestHandler, parametersOf } from "./framework-classes.js";

const FRAMEWORK_NAMES = { nest: "NestJS", "type-graphql": "TypeGraphQL" };

export function wrongImport(framework: Framework): string {
  return (
    `This @Permission cannot be enforced in a ${FRAMEWORK_NAMES[framework]} class. ` +
    `Import it from "graphql-granular-permissions/${framework}".`
  );
}

/** Throws if a class is known by now to be a framework's, other than the `expected` one. */
export function refuseFrameworkClass(target: AnyClass, member?: string, expected?: Framework): void {
  const framework = frameworkOf(target, expected);
  if (framework === undefined) return;
  throw new TypeError(`${placeOf({ target, member })}: ${wrongImport(framework)}`);
}

/** Refuses the root decorator on a framework's class: now, or in `protectSchema` if that only shows later. */
export function checkDecoratedClass(target: AnyClass): void {
  refuseFrameworkClass(target);
  refuseInSchema(target, undefined, () => true);
}

/** Likewise for one framework's decorator in the other's class. */
export function checkFramework({ target, member, framework }: DecoratorUse): void {
  refuseFrameworkClass(target, member, framework);
  refuseInSchema(target, member, () => true, framework);
}

/** Likewise for the root decorator on a method, unless the framework calls it with a resolver's four arguments. */
export function checkDecoratedMethod(target: AnyClass, member: string): void {
  const parameters = parametersOf(target, member);
  if (parameters?.areResolverArguments === false) {
    throw new TypeError(`${placeOf({ target, member })}: ${wrongImport(parameters.framework)}`);
  }
  // Nest passes the four to a handler with no parameter decorators, but never calls the method behind a @Field.
  refuseInSchema(target, member, (framework) =>
    framework === "nest" ? !isNestHandler(target, member) : parameters === undefined,
  );
}

// A framework's decorator may still follow ours. Then these extensions reach the schema, and otherwise nothing reads them.
function refuseInSchema(
  target: AnyClass,
  member: string | undefined,
  fails: (framework: Framework) => boolean,
  except?: Framework,
): void {
  addFrameworkExtensions(target, member, except, (framework) => {
    const holder = { extensions: {} };
    const pendingCheck: PendingStep = (_schema, problems) => {
      if (fails(framework)) problems.add({ coordinate: placeOf({ target, member }) }, wrongImport(framework));
    };
    frameworkMetadata.set(holder, { pendingCheck });
    return holder.extensions;
  });
}
