import { classRulesOf } from "../../decorators/class-resolvers.js";
import { usesIn } from "../../decorators/class-registry.js";
import { classChain, ownMethod, placeOf } from "../../decorators/decorator-uses.js";
import type { AnyClass, DecoratorUse } from "../../decorators/decorator-uses.js";
import { wrongImport } from "../../decorators/wrong-import.js";
import { decorationOf } from "../../rules/decoration.js";
import { Problems } from "../../rules/problems.js";
import type { ClassIndex } from "./class-index.js";
import { isOverride } from "./class-rules.js";
import type { Placement } from "./place-rules.js";

/**
 * Reports each use of a decorator that reached nothing, in the classes behind a schema and in the application's `others`.
 * Any other class belongs to another schema, and is checked with that one.
 */
export function checkPlacement(
  placement: Placement,
  index: ClassIndex,
  others: readonly AnyClass[],
  problems: Problems,
): void {
  const { arrived, outputClasses, inputClasses, handlers } = placement;
  const report = (use: Parameters<typeof placeOf>[0], message: string): void =>
    problems.add({ coordinate: placeOf(use) }, message);

  for (const use of new Set([...outputClasses, ...inputClasses, ...others].flatMap(classChain).flatMap(usesIn))) {
    if (!arrived.has(use)) report(use, explainLost(use));
  }

  for (const use of inputOnlyClasses(inputClasses, index).flatMap(usesIn)) {
    if (use.member === undefined) report(use, explainLost(use));
  }

  const hosts = new Set(handlers.map(({ host }) => host));
  for (const host of hosts) {
    const onClass = classChain(host).flatMap((each) => usesIn(each).filter(({ member }) => member === undefined));
    for (const use of onClass) {
      if (isOverride(use)) report(use, `"override" has no meaning on a class. Put it on a method.`);
      const contradicts = (other: DecoratorUse): boolean =>
        other.directive === "permission" && classChain(use.target).includes(other.target);
      if (use.directive === "public" && onClass.some(contradicts)) {
        report(use, "@Public contradicts the rule of this class or of its base. Put @Public on single methods.");
      }
    }
  }

  // The root decorator's rules would be missing from the catalog and the reports, if they were checked at all.
  for (const target of [...hosts, ...outputClasses, ...inputClasses]) {
    if (classRulesOf(target).length > 0) report({ target, member: undefined }, wrongImport(index.framework));
  }
  for (const { host, member } of handlers) {
    const target = classChain(host).find((each) => decorationOf(ownMethod(each, member)) !== undefined);
    if (target !== undefined) report({ target, member }, wrongImport(index.framework));
  }
}

/** The classes that inputs come from, short of any object type, whose rule they carry on their fields. */
function inputOnlyClasses(inputClasses: ReadonlySet<AnyClass>, index: ClassIndex): AnyClass[] {
  const found = new Set(inputClasses);
  for (const each of found) {
    if (index.isOutputType(each)) continue;
    for (const source of [...classChain(each).slice(1, 2), ...index.sourcesOf(each)]) found.add(source);
  }
  return [...found].filter((each) => !index.isOutputType(each));
}

function explainLost({ directive, member, parameter }: DecoratorUse): string {
  const lost = `${directive === "public" ? "@Public" : "@Permission"} would have no effect, since`;
  if (parameter !== undefined) {
    return `${lost} this parameter is no argument of a field in the schema. Put it on one that is, or on the method.`;
  }
  if (member !== undefined) {
    return (
      `${lost} the schema has no field for this member. Put it on a query, a mutation, a subscription or a field. ` +
      `For a type that is defined in SDL, write the directive there.`
    );
  }
  return (
    `${lost} this class is neither a resolver nor an object or interface type of the schema. ` +
    `On an input, put it on the fields or the argument. For a type that is defined in SDL, write the directive there.`
  );
}
