import { isEnumType, isInputObjectType, isInterfaceType, isObjectType, isUnionType } from "graphql";
import type { GraphQLField, GraphQLInterfaceType, GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import { valuesOf } from "../util/values-of.js";
import { decorationOf, readDecoration } from "./decoration.js";
import { ruleMetadata } from "./metadata.js";
import { checkMisplacedRules } from "./misplaced-rules.js";
import { parseRule } from "./parse-rule.js";
import { Problems } from "./problems.js";
import { directiveReader, type DirectiveUse, type SchemaElement } from "./read-directives.js";
import { frameworkMetadata } from "./recorded-uses.js";
import { referenceResolverOf } from "./reference-resolver.js";
import {
  distinctRules,
  hasPolicy,
  POLICY_KEYS,
  requirementKey,
  type Declarations,
  type DeclaredRule,
  type Place,
  type PolicyForm,
} from "./rule.js";

export type Field = GraphQLField<unknown, unknown>;

/** The form of a policy. `known` is what an earlier `protectSchema` found for the same rule. */
export type FormOf = (name: string, known: PolicyForm | undefined) => PolicyForm | undefined;

const NO_RULES: readonly DeclaredRule[] = [];

/** What is declared at each place of one schema, before any inheritance. */
export class DeclarationTable {
  readonly elements = new Map<SchemaElement, Declarations>();
  /** The rules of decorators on `__resolveReference`. */
  readonly references = new Map<GraphQLNamedType, readonly DeclaredRule[]>();
  /** The fields of resolver classes that are `@Public`. */
  readonly publicByClass = new Set<SchemaElement>();
  #hasPolicies = false;
  hasArgumentRules = false;

  rulesAt(element: SchemaElement | undefined): readonly DeclaredRule[] {
    return (element && this.elements.get(element)?.rules) ?? NO_RULES;
  }

  isPublic(element: SchemaElement): boolean {
    return this.elements.get(element)?.isPublic === true;
  }

  open(element: SchemaElement): Declarations {
    let declarations = this.elements.get(element);
    if (declarations === undefined) {
      declarations = { rules: NO_RULES, isPublic: false, isPublicByFallback: false };
      this.elements.set(element, declarations);
    }
    return declarations;
  }

  add(element: SchemaElement, rule: DeclaredRule): void {
    const declarations = this.open(element);
    this.#hasPolicies ||= hasPolicy(rule);
    this.hasArgumentRules ||= rule.origin.place === "argument";
    declarations.rules = declarations.rules.length === 0 ? [rule] : withRule(declarations.rules, rule);
  }

  /** For an element that a copy of it has replaced in the schema. */
  replaceElement(element: SchemaElement, copy: SchemaElement): void {
    const declarations = this.elements.get(element);
    if (declarations !== undefined && this.elements.delete(element)) this.elements.set(copy, declarations);
  }

  /** Notes in each rule the forms of the policies that it names. */
  setForms(formOf: FormOf): void {
    const withForms = (rule: DeclaredRule): DeclaredRule => {
      if (!hasPolicy(rule)) return rule;
      const [policy, orPolicy] = POLICY_KEYS.map((key) => {
        const name = rule[key];
        return name === undefined ? undefined : formOf(name, rule.forms?.[key]);
      });
      return { ...rule, forms: { policy, orPolicy } };
    };
    if (this.#hasPolicies) for (const each of this.elements.values()) each.rules = each.rules.map(withForms);
    for (const [type, rules] of this.references) this.references.set(type, rules.map(withForms));
  }

  withPolicies(): DeclaredRule[] {
    return this.#hasPolicies || this.references.size > 0 ? this.allRules().filter(hasPolicy) : [];
  }

  allRules(): DeclaredRule[] {
    const all: DeclaredRule[] = [];
    for (const { rules } of this.elements.values()) for (const rule of rules) all.push(rule);
    return all.concat(...this.references.values());
  }
}

// Tools copy a directive into `extensions`, and our metadata repeats it again; it still counts once.
function withRule(rules: readonly DeclaredRule[], rule: DeclaredRule): readonly DeclaredRule[] {
  const known = rules.find(
    (other) =>
      other.override === rule.override &&
      other.description === rule.description &&
      requirementKey(other) === requirementKey(rule),
  );
  if (known === undefined) return [...rules, rule];
  return rule.forms === undefined ? rules : rules.with(rules.indexOf(known), { ...known, forms: rule.forms });
}

export function ownTypes(schema: GraphQLSchema): GraphQLNamedType[] {
  return valuesOf(schema.getTypeMap()).filter(({ name }) => !name.startsWith("__"));
}

export function objectFieldsOf(schema: GraphQLSchema): Field[] {
  const fields: Field[] = [];
  // Quicker than flatMap, which shows at start-up.
  for (const type of ownTypes(schema).filter(isObjectType)) {
    for (const field of valuesOf<Field>(type.getFields())) fields.push(field);
  }
  return fields;
}

/** Reads the directives, extensions and decorators of a schema, whose own `types` these are. */
export function readDeclarations(
  schema: GraphQLSchema,
  types: readonly GraphQLNamedType[],
  problems: Problems,
): DeclarationTable {
  return new DeclarationReader(schema, types, problems).table;
}

class DeclarationReader {
  readonly table = new DeclarationTable();
  readonly #schema: GraphQLSchema;
  readonly #problems: Problems;
  readonly #usesOn: (element: SchemaElement) => DirectiveUse[];

  constructor(schema: GraphQLSchema, types: readonly GraphQLNamedType[], problems: Problems) {
    this.#schema = schema;
    this.#problems = problems;
    this.#usesOn = directiveReader(schema);

    this.#refuse(schema, "schema", "the schema", "Put it on types, or use fallbackRules.");
    for (const { name, args } of schema.getDirectives()) {
      for (const argument of args) {
        this.#refuse(argument, `@${name}(${argument.name}:)`, "a directive's argument", "Put it on a field.");
      }
    }
    for (const type of types) this.#readType(type);
  }

  #readType(type: GraphQLNamedType): void {
    if (isObjectType(type) || isInterfaceType(type)) {
      this.#read(type, type.name, "type", isObjectType(type));
      this.#readTypeResolvers(type);
      for (const field of valuesOf(type.getFields())) this.#readField(field, `${type.name}.${field.name}`);
    } else if (isInputObjectType(type)) {
      this.#refuse(type, type.name, "an input type", "Put it on its fields, or on the arguments that take it.");
      for (const field of valuesOf(type.getFields())) {
        this.#read(field, `${type.name}.${field.name}`, "inputField", false);
      }
    } else if (isEnumType(type)) {
      this.#refuse(type, type.name, "an enum", "Put it on its values, or on the fields that use it.");
      for (const value of type.getValues()) this.#read(value, `${type.name}.${value.name}`, "enumValue", false);
    } else if (isUnionType(type)) {
      this.#refuse(type, type.name, "a union", "Put it on its member types.");
      this.#refuseDecorator(type.resolveType, `${type.name}.__resolveType`);
    } else {
      this.#refuse(type, type.name, "a scalar", "Put it on the fields that use it.");
    }
  }

  #readField(field: Field, coordinate: string): void {
    let decorated = NO_RULES;
    for (const decoration of [decorationOf(field.subscribe), decorationOf(field.resolve)]) {
      if (decoration === undefined) continue;
      const site = { coordinate, node: field.astNode };
      decorated = [...decorated, ...readDecoration(decoration, site, "field", this.#problems)];
    }
    this.#read(field, coordinate, "field", true, decorated);
    if (frameworkMetadata.of(field).isPublicByClass) this.table.publicByClass.add(field);
    for (const argument of field.args) this.#read(argument, `${coordinate}(${argument.name}:)`, "argument", false);
  }

  #readTypeResolvers(type: GraphQLObjectType | GraphQLInterfaceType): void {
    if (isObjectType(type)) this.#refuseDecorator(type.isTypeOf, `${type.name}.__isTypeOf`);
    else this.#refuseDecorator(type.resolveType, `${type.name}.__resolveType`);

    const decoration = decorationOf(referenceResolverOf(type));
    const site = { coordinate: `${type.name}.__resolveReference`, node: type.astNode };
    const decorated = decoration ? readDecoration(decoration, site, "reference", this.#problems) : NO_RULES;
    // As on a field, the rules outlast a resolver that a tool has replaced.
    const { referenceRules = NO_RULES } = ruleMetadata.of(type);
    if (decoration !== undefined || referenceRules.length > 0)
      this.table.references.set(type, distinctRules([...decorated, ...referenceRules]));
  }

  #read(element: SchemaElement, coordinate: string, place: Place, mayBePublic: boolean, decorated = NO_RULES): void {
    const { table } = this;
    checkMisplacedRules(this.#schema, element, coordinate, this.#problems);
    let publicUse: DirectiveUse | undefined;
    for (const use of this.#usesOn(element)) {
      if (use.directive === "public") {
        publicUse = use;
      } else {
        const rule = parseRule(use.written, { coordinate, place, source: use.source, node: use.node }, this.#problems);
        if (rule) table.add(element, rule);
      }
    }
    for (const rule of decorated) table.add(element, rule);

    if (publicUse !== undefined) {
      const site = { coordinate, node: publicUse.node };
      if (!mayBePublic) this.#problems.add(site, "@public belongs on an object type or a field. Remove it here.");
      else if (table.rulesAt(element).length === 0) table.open(element).isPublic = true;
      else this.#problems.add(site, "@public contradicts the permission rule in the same place. Remove one of them.");
    }

    const earlier = ruleMetadata.of(element).declarations;
    if (earlier !== undefined) {
      for (const rule of earlier.rules) table.add(element, { ...rule, origin: { ...rule.origin, coordinate } });
      table.open(element).isPublic ||= earlier.isPublic;
      table.open(element).isPublicByFallback ||= earlier.isPublicByFallback;
    }
  }

  #refuse(element: SchemaElement, coordinate: string, what: string, cure: string): void {
    for (const { directive, node } of this.#usesOn(element)) {
      this.#problems.add({ coordinate, node }, `@${directive} cannot be enforced on ${what}. ${cure}`);
    }
  }

  #refuseDecorator(resolver: unknown, coordinate: string): void {
    if (decorationOf(resolver))
      this.#problems.add({ coordinate }, "A rule cannot be enforced here. Put it on the type.");
  }
}
