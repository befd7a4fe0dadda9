import type { GraphQLArgument, GraphQLInterfaceType, GraphQLObjectType } from "graphql";
import { DeclarationTable, type Field } from "./declarations.js";
import { distinctRules, namesObjectPolicy, type DeclaredRule } from "./rule.js";

/** The rules that reach an object type and its fields, with its interfaces' counted as written on it. */
export class TypeRules {
  readonly #type: GraphQLObjectType;
  readonly #interfaces: readonly GraphQLInterfaceType[];
  readonly #table: DeclarationTable;
  readonly ofType: readonly DeclaredRule[];

  constructor(type: GraphQLObjectType, table: DeclarationTable) {
    const interfaces = new Set(type.getInterfaces());
    // A valid schema lists them all on the type already, but this one may not have been validated.
    for (const each of interfaces) for (const inherited of each.getInterfaces()) interfaces.add(inherited);
    this.#type = type;
    this.#interfaces = [...interfaces];
    this.#table = table;
    this.ofType = distinctRules([type, ...interfaces].flatMap((each) => table.rulesAt(each)));
  }

  /** The type's rules that hold for every one of its fields. */
  ofEveryField(): readonly DeclaredRule[] {
    if (this.ofType.length === 0) return this.ofType;
    return Object.values(this.#type.getFields()).some((field) => this.isDroppedBy(field)) ? [] : this.ofType;
  }

  ofField(field: Field): readonly DeclaredRule[] {
    let rules = this.ofType.length > 0 && this.isDroppedBy(field) ? [] : this.ofType;
    for (const each of this.#definitionsOf(field)) {
      const own = this.#table.rulesAt(each);
      if (own.length > 0) rules = rules.length === 0 ? own : rules.concat(own);
    }
    if (rules.length < 2) return rules;
    // On a field an `object` policy is a mistake, which must be reported and not dropped as a repeat of the type's.
    const hasMistake = rules.some((rule) => namesObjectPolicy(rule) && rule.origin.place !== "type");
    return hasMistake ? rules : distinctRules(rules);
  }

  ofArgument(field: Field, { name }: GraphQLArgument): readonly DeclaredRule[] {
    const definitions = this.#definitionsOf(field).map(({ args }) => args.find((each) => each.name === name));
    return distinctRules(definitions.flatMap((each) => this.#table.rulesAt(each)));
  }

  /** Whether someone said that the field, or its type, is open on purpose. */
  isPublic(field: Field): boolean {
    let isByClass = false;
    for (const each of this.#definitionsOf(field)) {
      if (this.#table.isPublic(each)) return true;
      isByClass ||= this.#table.publicByClass.has(each);
    }
    return this.#table.isPublic(this.#type) || (isByClass && this.ofField(field).length === 0);
  }

  /** Whether the field is exempt from its type's rules. */
  isDroppedBy(field: Field): boolean {
    return this.#definitionsOf(field).some(
      (each) => this.#table.isPublic(each) || this.#table.rulesAt(each).some((rule) => rule.override),
    );
  }

  #definitionsOf(field: Field): Field[] {
    const definitions = [field];
    for (const each of this.#interfaces) {
      const inherited = each.getFields()[field.name];
      if (inherited !== undefined) definitions.push(inherited);
    }
    return definitions;
  }
}
