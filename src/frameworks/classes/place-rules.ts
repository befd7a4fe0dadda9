import { isInputObjectType, isInterfaceType, isObjectType } from "graphql";
import type { GraphQLInputObjectType, GraphQLInterfaceType, GraphQLObjectType, GraphQLSchema } from "graphql";
import { decorateResolver } from "../../decorators/decorate-resolver.js";
import { classChain, type AnyClass, type DecoratorUse } from "../../decorators/decorator-uses.js";
import { ownTypes, type Field } from "../../rules/declarations.js";
import type { SchemaElement } from "../../rules/read-directives.js";
import { frameworkMetadata, recordUse } from "../../rules/recorded-uses.js";
import { referenceResolverOf, setReferenceResolver } from "../../rules/reference-resolver.js";
import type { ClassIndex, Handler } from "./class-index.js";
import { ClassRules, combine, withoutOverride, type Reaching } from "./class-rules.js";
import { parametersOf, rulesOfArgument, rulesOfInputField, type Method } from "./input-rules.js";

type OutputType = GraphQLObjectType | GraphQLInterfaceType;

/** What came of recording the decorators' rules on a schema. */
export interface Placement {
  /** The uses that reached a place in the schema. */
  readonly arrived: ReadonlySet<DecoratorUse>;
  readonly outputClasses: ReadonlySet<AnyClass>;
  /** The classes of input types, and of arguments. */
  readonly inputClasses: ReadonlySet<AnyClass>;
  readonly handlers: readonly Handler[];
}

/** Records on each element of a schema, in place, the rules that decorators give it. Doing it twice adds nothing. */
export function placeRules(schema: GraphQLSchema, index: ClassIndex): Placement {
  return new RulePlacer(schema, index);
}

class RulePlacer implements Placement {
  readonly arrived: ReadonlySet<DecoratorUse>;
  readonly outputClasses = new Set<AnyClass>();
  readonly inputClasses = new Set<AnyClass>();
  readonly handlers: Handler[] = [];
  readonly #index: ClassIndex;
  readonly #rules: ClassRules;
  readonly #placed = new Map<SchemaElement | undefined, readonly DecoratorUse[]>();

  constructor(schema: GraphQLSchema, index: ClassIndex) {
    this.#index = index;
    this.#rules = new ClassRules(index);
    this.arrived = this.#rules.arrived;

    const types = ownTypes(schema);
    for (const type of [...types.filter(isInterfaceType), ...types.filter(isObjectType)]) this.#placeOutputType(type);
    for (const type of types.filter(isInputObjectType)) this.#placeInputType(type);
  }

  #placeOutputType(type: OutputType): void {
    const classes = this.#index.classesOf(type);
    for (const each of classes) this.outputClasses.add(each);
    this.#place(type, combine(classes.map((each) => this.#rules.ofType(each))), type.getInterfaces());
    for (const field of Object.values<Field>(type.getFields())) this.#placeField(type, classes, field);

    const resolveReference = referenceResolverOf(type);
    if (resolveReference === undefined) return;
    const handlers = this.#index.handlersOf(type.name, "__resolveReference");
    const rules = this.#rules.ofHandlers(handlers).rules.map(({ rule }) => rule);
    this.handlers.push(...handlers);
    if (rules.length > 0) setReferenceResolver(type, decorateResolver(resolveReference, rules, []));
  }

  #placeField(type: OutputType, classes: readonly AnyClass[], field: Field): void {
    const { typeName, fieldName } = this.#index.originOf(type, field);
    const sources = classes.map((each) => this.#rules.sourceOf(each, fieldName));
    const handlers =
      classes.length === 0
        ? this.#index.handlersOf(typeName, fieldName)
        : sources.flatMap(({ owners }) => [...owners.values()].flat());
    const reaching =
      classes.length === 0
        ? this.#rules.ofHandlers(handlers)
        : combine(classes.map((each) => this.#rules.ofField(each, fieldName)));
    this.handlers.push(...handlers);

    const inherited = type.getInterfaces().map((each) => each.getFields()[field.name]);
    this.#place(field, reaching, inherited);
    if (reaching.isPublicByClass === true) frameworkMetadata.set(field, { isPublicByClass: true });

    this.#placeArguments(field, [
      ...handlers.flatMap(({ host, member }) => classChain(host).map((target) => ({ target, member }))),
      ...sources.flatMap(({ owners, members }) =>
        [...owners.keys()].flatMap((target) => [...members].map((member) => ({ target, member }))),
      ),
    ]);
  }

  #placeArguments({ args }: Field, methods: readonly Method[]): void {
    if (args.length === 0) return;
    const served = methods.map((method) => parametersOf(this.#index, method)).find((each) => each.length > 0);
    for (const { argsClass } of served ?? []) if (argsClass) this.inputClasses.add(argsClass);
    for (const argument of args)
      this.#place(argument, rulesOfArgument(this.#index, this.#rules, methods, argument.name));
  }

  #placeInputType(type: GraphQLInputObjectType): void {
    for (const target of this.#index.classesOf(type)) {
      this.inputClasses.add(target);
      for (const field of Object.values(type.getFields())) {
        this.#place(field, rulesOfInputField(this.#index, this.#rules, target, field.name));
      }
    }
  }

  // The rule model applies an interface's rules to the types that implement it, so they are not repeated there.
  #place(element: SchemaElement, reaching: Reaching, onInterfaces: readonly (SchemaElement | undefined)[] = []): void {
    const inherited = onInterfaces.flatMap((each) => this.#placed.get(each) ?? []);
    inherited.push(...inherited.map(withoutOverride));
    if (reaching.rules.length > 0) this.#placed.set(element, reaching.rules);
    for (const use of reaching.rules) {
      if (!inherited.includes(use))
        recordUse(element, { directive: "permission", source: "decorator", written: use.rule });
    }
    if (reaching.isPublic) recordUse(element, { directive: "public", source: "decorator", written: true });
  }
}
