import { decorationOf, type AnyFunction } from "../rules/decoration.js";
import { describeValue } from "../util/describe-value.js";
import { refuseOtherCopy, usesIn, VERSION } from "./class-registry.js";
import { decorateResolver } from "./decorate-resolver.js";
import { classChain, placeOf } from "./decorator-uses.js";
import { isResolverPair, mapResolver, type ResolverPair } from "./with-permission.js";

const CLASS_RULES = Symbol.for("graphql-granular-permissions.classRules");

// An array, as the copies of this package from before there was a version write and read it.
type ClassRules = readonly unknown[] & { readonly version?: number };

type Member = AnyFunction | ResolverPair;
type ResolverMap<T> = { [K in keyof T as T[K] extends Member ? K : never]: T[K] };

/**
 * Turns an instance into the resolver map of one type, with `this` bound and the rules of `@Permission` kept. Throws a
 * `TypeError` for anything but an instance, and for a class with the decorators of a framework's entry.
 *
 * @example
 * const resolvers = { Mutation: resolversOf(new PayrollMutations(db)) };
 */
export function resolversOf<T extends object>(instance: T): ResolverMap<T> {
  const given: unknown = instance;
  if (typeof given !== "object" || given === null) {
    throw new TypeError(
      `resolversOf() expects an instance, as in resolversOf(new Queries()), but got ${describeValue(given)}.`,
    );
  }
  const [foreign] = classChain(instance.constructor).flatMap(usesIn);
  if (foreign !== undefined) {
    throw new TypeError(
      `${placeOf(foreign)}: resolversOf() cannot enforce the decorators for NestJS and TypeGraphQL. ` +
        `Import Permission from "graphql-granular-permissions".`,
    );
  }
  const bind = (method: AnyFunction): AnyFunction => method.bind(instance);
  const entries = [...decoratedMembers(instance, true)].map(([name, member]) => [name, mapResolver(member, bind)]);
  return Object.fromEntries(entries) as ResolverMap<T>;
}

export function classRulesOf(target: unknown): readonly unknown[] {
  const rules: ClassRules = (target as { [CLASS_RULES]?: ClassRules } | undefined)?.[CLASS_RULES] ?? [];
  return (rules.version ?? VERSION) === VERSION ? rules : refuseOtherCopy();
}

export function addClassRule(target: object, rule: unknown): void {
  const value: ClassRules = Object.assign([...classRulesOf(target), rule], { version: VERSION });
  Object.defineProperty(target, CLASS_RULES, { value, configurable: true });
}

/** The resolvers of an instance, inherited ones included, each with all the rules that reach it. */
export function decoratedMembers(instance: object, readsGetters = false): Map<string, Member> {
  const members = new Map<string, Member>();
  const methodRules = new Map<string, readonly unknown[]>();
  for (const owner of inheritanceChain(instance)) {
    for (const [name, member] of ownMembers(owner, readsGetters ? instance : undefined)) {
      if (!members.has(name)) members.set(name, member);
      // An overriding method with no rule of its own keeps that of the method it replaces.
      if (!methodRules.get(name)?.length) methodRules.set(name, decorationOf(member)?.rules ?? []);
    }
  }
  const classRules = classRulesOf(instance.constructor);
  for (const [name, member] of members) {
    members.set(name, decorateMember(name, member, methodRules.get(name) ?? [], classRules));
  }
  return members;
}

export function decorateMember(
  name: string,
  member: Member,
  rules: readonly unknown[],
  classRules: readonly unknown[],
): Member {
  if (name === "__resolveType" || name === "__isTypeOf") return member;
  return mapResolver(member, (each) => decorateResolver(each, rules, classRules));
}

/** With a `receiver`, also the functions behind getters, which is where decorators such as `@autobind` move a method. */
export function ownMembers(owner: object, receiver?: object): [string, Member][] {
  return Object.entries(Object.getOwnPropertyDescriptors(owner)).flatMap(([name, descriptor]) => {
    const value: unknown =
      "value" in descriptor || receiver === undefined ? descriptor.value : tryGetter(owner, name, receiver);
    const isMember = name !== "constructor" && (typeof value === "function" || isResolverPair(value));
    return isMember ? [[name, value as Member]] : [];
  });
}

function tryGetter(owner: object, name: string, receiver: object): unknown {
  try {
    return Reflect.get(owner, name, receiver);
  } catch {
    // A getter that cannot answer at start-up is state, and no resolver.
    return undefined;
  }
}

function inheritanceChain(instance: object): object[] {
  const chain = [instance];
  let owner = Object.getPrototypeOf(instance) as object | null;
  // Stops before Object.prototype, of whichever realm.
  for (; owner !== null && Object.getPrototypeOf(owner) !== null; owner = Object.getPrototypeOf(owner) as object) {
    chain.push(owner);
  }
  return chain;
}
