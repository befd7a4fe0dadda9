import { usesIn } from "../../decorators/class-registry.js";
import { classChain, ownMethod, type AnyClass, type DecoratorUse } from "../../decorators/decorator-uses.js";
import type { ClassIndex, Handler } from "./class-index.js";

/** The uses of decorators that reach one place in a schema. */
export interface Reaching {
  readonly rules: readonly DecoratorUse[];
  readonly isPublic: boolean;
  /** By `@Public` on a resolver class, which yields to every rule. */
  readonly isPublicByClass?: boolean;
}

/** What one class in a line of inheritance says about a place. */
interface Level extends Reaching {
  /** Whether the class defines the field or method anew. */
  readonly redefines: boolean;
}

/** Works out which uses of decorators reach a type, a field or a handler, and remembers those that reached something. */
export class ClassRules {
  readonly arrived = new Set<DecoratorUse>();
  readonly #index: ClassIndex;

  constructor(index: ClassIndex) {
    this.#index = index;
  }

  /** A class and all that it takes fields from, nearest first. With `members`, only those it takes one of them from. */
  lineageOf(target: AnyClass, members?: ReadonlySet<string>): AnyClass[] {
    const lineage = new Set([target]);
    for (const each of lineage) {
      const [, base] = classChain(each);
      if (base !== undefined) lineage.add(base);
      // What a mapped type left out is not its field, even if a subclass defines one of that name.
      const isMapped = this.#index.isMapped(each);
      if (isMapped && members && !this.#index.fieldsOf(each).some(({ member }) => members.has(member))) continue;
      for (const source of this.#index.sourcesOf(each)) lineage.add(source);
    }
    return [...lineage];
  }

  ofType(target: AnyClass): Reaching {
    return inherit(this.lineageOf(target).map((each) => ({ ...this.at(each), redefines: true })));
  }

  /** The members behind a field, the classes that it comes through, and its handlers in each of them. */
  sourceOf(target: AnyClass, name: string): { members: Set<string>; owners: Map<AnyClass, Handler[]> } {
    const fields = this.lineageOf(target).flatMap((each) => this.#index.fieldsOf(each));
    const members = new Set(fields.filter((field) => field.name === name).map(({ member }) => member));
    // A subclass may give a member another name in the schema.
    const names = new Set([name, ...fields.filter(({ member }) => members.has(member)).map((field) => field.name)]);
    const handlersOf = (owner: AnyClass): Handler[] =>
      [...names].flatMap((each) => this.#index.handlersOf(owner, each));
    return { members, owners: new Map(this.lineageOf(target, members).map((owner) => [owner, handlersOf(owner)])) };
  }

  ofField(target: AnyClass, name: string): Reaching {
    const { members, owners } = this.sourceOf(target, name);
    const levels = [...owners].map(([owner, handlers]): Level => {
      const parts = [...[...members].map((member) => this.at(owner, member)), this.ofHandlers(handlers)];
      const isDefined = this.#index.fieldsOf(owner).some(({ member }) => members.has(member));
      const isAnew = this.#index.isMapped(owner) ? this.#sourcesDisagree(owner, members) : isDefined;
      return { ...combine(parts), redefines: handlers.length > 0 || isAnew };
    });
    return inherit(levels);
  }

  // Where the sources of an intersection share a field, one alone must not exempt it from the rules of another's type.
  #sourcesDisagree(mapped: AnyClass, members: ReadonlySet<string>): boolean {
    const sources = this.#index.sourcesOf(mapped);
    if (sources.length < 2) return false;
    const answers = sources.flatMap((source) => {
      const fields = this.lineageOf(source, members).flatMap((each) => this.#index.fieldsOf(each));
      const field = fields.find(({ member }) => members.has(member));
      return field === undefined ? [] : isExempt(this.ofField(source, field.name));
    });
    return new Set(answers).size > 1;
  }

  /** Where several handlers claim a field, the rules of all hold, and it is public only if all say so. */
  ofHandlers(handlers: readonly Handler[]): Reaching {
    const all = handlers.map((handler) => this.#ofHandler(handler));
    const mayBePublic = handlers.length > 0 && handlers.every(({ isServed }) => isServed);
    return {
      rules: all.flatMap(({ rules }) => rules),
      isPublic: mayBePublic && all.every(({ isPublic }) => isPublic),
      isPublicByClass: mayBePublic && all.every(({ isPublic, isPublicByClass }) => isPublic || isPublicByClass),
    };
  }

  #ofHandler({ host, member }: Handler): Reaching {
    const along = (read: (each: AnyClass) => Reaching): Reaching =>
      inherit(classChain(host).map((each) => ({ ...read(each), redefines: ownMethod(each, member) !== undefined })));
    const own = along((each) => this.at(each, member));
    const ofClass = along((each) => this.at(each));
    if (isExempt(own)) return own;
    return { rules: [...ofClass.rules, ...own.rules], isPublic: false, isPublicByClass: ofClass.isPublic };
  }

  /** The uses written at exactly one place. */
  at(target: AnyClass, member?: string, parameter?: number): Reaching {
    const uses = usesIn(target).filter((use) => use.member === member && use.parameter === parameter);
    for (const use of uses) this.arrived.add(use);
    return {
      rules: uses.filter(({ directive }) => directive === "permission"),
      isPublic: uses.some(({ directive }) => directive === "public"),
    };
  }
}

/** Whether a field or a method is free of the rules of its type and its class. */
export function isExempt({ isPublic, rules }: Reaching): boolean {
  return isPublic || rules.some(isOverride);
}

export function isOverride(use: DecoratorUse): boolean {
  return use.withoutOverride !== undefined;
}

export function withoutOverride(use: DecoratorUse): DecoratorUse {
  return use.withoutOverride ?? use;
}

export function combine(parts: readonly Reaching[]): Reaching {
  return {
    rules: parts.flatMap(({ rules }) => rules),
    isPublic: parts.some(({ isPublic }) => isPublic),
    isPublicByClass: parts.some(({ isPublicByClass }) => isPublicByClass),
  };
}

// Every rule is inherited. `@Public` and `override` are not, past a class that defines the thing anew or gives it a rule.
function inherit(levels: readonly Level[]): Reaching {
  const last = levels.findIndex(({ redefines, rules }) => redefines || rules.length > 0);
  const nearest = last === -1 ? levels : levels.slice(0, last + 1);
  const rulesOf = (level: Level): readonly DecoratorUse[] =>
    nearest.includes(level) ? level.rules : level.rules.map(withoutOverride);
  return { ...combine(nearest), rules: levels.toReversed().flatMap(rulesOf) };
}
