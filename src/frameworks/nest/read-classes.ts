import type { GraphQLSchema } from "graphql";
import { decoratedClasses, findRecord, recordOf } from "../../decorators/class-registry.js";
import { classChain, type AnyClass } from "../../decorators/decorator-uses.js";
import { reflectMetadata } from "../../decorators/reflect-metadata.js";
import { Problems } from "../../rules/problems.js";
import { checkPlacement } from "../classes/check-placement.js";
import { placeRules, type Placement } from "../classes/place-rules.js";
import type { Application } from "./application.js";
import { handlersIn } from "./handlers.js";
import { nestIndex } from "./nest-index.js";
import { isTypeClass, outputTypeOf } from "./type-storage.js";
import { unknownClassesOf } from "./unknown-classes.js";

/** Records the rules of an application's decorators on its schema, in place, and reports those that reach nothing. */
export function readClasses(
  schema: GraphQLSchema,
  application: Application,
  isCodeFirst: boolean,
  problems: Problems,
): Placement {
  const index = nestIndex(schema, application, isCodeFirst);
  const placement = placeRules(schema, index);

  for (const each of [...placement.outputClasses, ...placement.inputClasses].flatMap(classChain)) {
    recordOf(each).isInSchema = true;
  }

  // A class that stands for a type of this schema without defining it, as the models of a schema-first application do.
  const isStandIn = (target: AnyClass): boolean =>
    !findRecord(target)?.isInSchema && !(isCodeFirst && isTypeClass(target)) && handlersIn(target).length === 0;
  const namesakes = decoratedClasses().filter((target) =>
    classChain(target).some((each) => schema.getType(outputTypeOf(each)?.name ?? each.name) !== undefined),
  );
  const inSignatures = placement.handlers.flatMap(({ host, member }) =>
    ["design:paramtypes", "design:returntype"].flatMap((key) => reflectMetadata(key, host.prototype as object, member)),
  );
  const others = [
    ...application.included,
    ...application.classes.filter((each) => handlersIn(each).length === 0),
    ...[...namesakes, ...inSignatures.flatMap((each) => classChain(each).slice(0, 1))].filter(isStandIn),
    ...unknownClassesOf(application),
  ];
  checkPlacement(placement, index, others, problems);
  return placement;
}
