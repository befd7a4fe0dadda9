import { usesIn } from "../../decorators/class-registry.js";
import { classChain, type AnyClass } from "../../decorators/decorator-uses.js";
import type { ClassIndex, Handler } from "../classes/class-index.js";
import { ClassRules } from "../classes/class-rules.js";
import { groupBy } from "../classes/group-by.js";
import { outputTypesOf, type FieldDefinition, type Parameter, type RootHandler, type Storage } from "./storage.js";

interface RuleFinder {
  readonly field: (field: FieldDefinition) => boolean;
  readonly rootField: (typeName: string, handler: RootHandler) => boolean;
}

/** Tells, before there is a schema, whether a decorator's rule may reach a field. It errs towards yes. */
export function ruleFinder(storage: Storage, index: ClassIndex): RuleFinder {
  const rules = new ClassRules(index);
  // A subclass or an implementing type shares the resolvers of the fields that it inherits.
  const heirs = groupBy(
    outputTypesOf(storage).flatMap(({ target }) => rules.lineageOf(target).map((ancestor) => ({ ancestor, target }))),
    ({ ancestor }) => ancestor,
  );
  const heirsOf = (type: unknown): AnyClass[] => (heirs.get(type as AnyClass) ?? []).map(({ target }) => target);
  const hasTypeRule = (target: AnyClass): boolean => rules.ofType(target).rules.length > 0;

  function mayBeWithheld(type: unknown): boolean {
    const members = storage.unions.find(({ symbol }) => symbol === type)?.getClassTypes();
    return (members ?? heirsOf(type)).some(hasTypeRule);
  }

  const ruledInputs = findRuledInputs(storage, rules);
  const takesRuledInput = (parameters: readonly Parameter[] = []): boolean =>
    parameters.some((each) => ruledInputs.has((each.options?.arg ?? each).getType?.()));

  const hasRuleOnMember = ({ host, member }: Pick<Handler, "host" | "member">): boolean =>
    classChain(host).some((each) =>
      usesIn(each).some((use) => use.member === member && use.directive === "permission"),
    );

  return {
    field: ({ target, name, schemaName, params, getType }) =>
      mayBeWithheld(getType()) ||
      takesRuledInput(params) ||
      heirsOf(target).some(
        (heir) =>
          hasTypeRule(heir) ||
          rules.ofField(heir, schemaName).rules.length > 0 ||
          [...rules.sourceOf(heir, schemaName).owners].some(([host, handlers]) =>
            [{ host, member: name }, ...handlers].some(hasRuleOnMember),
          ),
      ),
    rootField(typeName, { schemaName, params, getReturnType }) {
      const handlers = index.handlersOf(typeName, schemaName);
      return (
        mayBeWithheld(getReturnType()) ||
        takesRuledInput(params) ||
        rules.ofHandlers(handlers).rules.length > 0 ||
        handlers.some(hasRuleOnMember)
      );
    },
  };
}

/** The input types and classes of arguments from which a rule can be reached, at any depth. */
function findRuledInputs(storage: Storage, rules: ClassRules): Set<unknown> {
  const fields = groupBy(storage.fields, ({ target }) => target);
  const members = [...storage.inputTypes, ...storage.argumentTypes].flatMap(({ target }) =>
    classChain(target).flatMap((each) => (fields.get(each) ?? []).map((field) => ({ target, field }))),
  );
  const hasRule = ({ target, field }: (typeof members)[number]): boolean =>
    rules.ofType(target).rules.length + rules.ofField(target, field.schemaName).rules.length > 0;
  const containers = groupBy(members, ({ field }) => field.getType());
  const ruled = new Set<unknown>(members.filter(hasRule).map(({ target }) => target));
  for (const type of ruled) for (const { target } of containers.get(type) ?? []) ruled.add(target);
  return ruled;
}
