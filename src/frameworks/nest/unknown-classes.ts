import { decoratedClasses, usesIn } from "../../decorators/class-registry.js";
import { classChain, type AnyClass } from "../../decorators/decorator-uses.js";
import { frameworkOf } from "../../decorators/framework-classes.js";
import { strayClassesOf } from "../classes/stray-classes.js";
import type { Application } from "./application.js";
import { handlersIn } from "./handlers.js";
import { allTypes } from "./type-storage.js";

/** The application's decorated classes that Nest knows nothing of, such as an entity, whose rules no schema can enforce. */
export function unknownClassesOf({ modules, classes }: Application): AnyClass[] {
  const decorated = decoratedClasses().filter((each) => usesIn(each).some(({ framework }) => framework === "nest"));
  const types = Object.values(allTypes()).flatMap((kind) => kind.map(({ target }) => target));
  const withNestDecorators = decorated.filter((each) => frameworkOf(each) === "nest");
  const known = new Set([...types, ...withNestDecorators].flatMap(classChain));
  const unknown = decorated.filter((each) => !known.has(each));
  const resolvers = classes.filter((each) => handlersIn(each).length > 0);
  // A resolver's base is checked with the schema that includes the resolver.
  const bases = new Set(resolvers.flatMap(classChain));
  return strayClassesOf(unknown, [modules, ...resolvers]).filter((each) => !bases.has(each));
}
