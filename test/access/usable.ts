// What a caller can use of a described schema, worked out the slow and plain way.
import { argumentRules, decide, fieldRules, inputFieldRules, withholdingRules, writtenOn } from "../model/access.js";
import { isNonNull, named, namedType, objectsOf, possibleTypes } from "../model/description.js";
import type { Caller, Composite, Field, Input, Place, Schema } from "../model/description.js";

const isRequired = (input: Input) => isNonNull(input.type) && input.default === undefined;

/** The coordinates of the object types' fields, the arguments, the input fields and the enum values that must show. */
export function usableBy(schema: Schema, caller: Caller) {
  const passes = (rules) => decide(rules, caller).failed.length === 0;
  const maySend = (place: Place) => passes(writtenOn(place, "enum value"));
  // Both only shrink. An enum in a response keeps all its values.
  let types = new Set([...objectsOf(schema), ...schema.inputs].map(({ name }) => name));
  let returned = new Set(schema.enums.map(({ name }) => name));

  function canSend({ type }: Input) {
    const values = named(schema.enums, namedType(type))?.values;
    if (!values) return !named(schema.inputs, namedType(type)) || types.has(namedType(type));
    return values.some(maySend) || (returned.has(namedType(type)) && type !== `${namedType(type)}!`);
  }
  const usableFieldsOf = (name: string) =>
    (named(schema.inputs, name)?.fields ?? []).filter(
      (each) => passes(inputFieldRules(schema, name, each)) && canSend(each),
    );
  const argumentsOf = (type: Composite, field: Field) =>
    field.args.filter((each) => passes(argumentRules(schema, type, field, each.name)) && canSend(each));
  function isUsable(type: Composite, field: Field) {
    const possible = possibleTypes(schema, namedType(field.type));
    const hasStandIn = schema.whenDenied?.some((one) => one.typeName === type.name && one.fieldName === field.name);
    return (
      passes(hasStandIn ? withholdingRules(schema, type, "type") : fieldRules(schema, type, field)) &&
      field.args.filter(isRequired).every((each) => argumentsOf(type, field).includes(each)) &&
      (possible.length === 0 || possible.some(({ name }) => types.has(name)))
    );
  }
  function canEnd(name: string, above: string[] = []) {
    const input = named(schema.inputs, name.replace(/!$/, ""));
    if (!input) return true;
    if (above.includes(input.name)) return false;
    const fields = usableFieldsOf(input.name);
    const ends = ({ type }: Input) => canEnd(type, [...above, input.name]);
    return input.oneOf ? fields.some(ends) : fields.filter(({ type }) => isNonNull(type)).every(ends);
  }

  for (;;) {
    const found = { coordinates: [] as string[], types: new Set<string>(), returned: new Set<string>() };
    const reached = new Set(["Query", "Mutation"].filter((name) => types.has(name)));
    for (const name of reached) {
      const object = named(objectsOf(schema), name);
      for (const field of object?.fields.filter((each) => isUsable(object, each)) ?? []) {
        found.types.add(name);
        found.coordinates.push(`${name}.${field.name}`);
        for (const each of possibleTypes(schema, namedType(field.type)))
          if (types.has(each.name)) reached.add(each.name);
        if (named(schema.enums, namedType(field.type))) found.returned.add(namedType(field.type));
        for (const each of argumentsOf(object!, field)) {
          found.coordinates.push(`${name}.${field.name}(${each.name}:)`);
          reached.add(namedType(each.type));
        }
      }
      const required = named(schema.inputs, name)?.fields.filter(isRequired) ?? [];
      const usable = usableFieldsOf(name);
      for (const field of usable) {
        if (required.every((each) => usable.includes(each)) && canEnd(name)) found.types.add(name);
        found.coordinates.push(`${name}.${field.name}`);
        reached.add(namedType(field.type));
      }
    }
    if (found.types.size < types.size || found.returned.size < returned.size) {
      ({ types, returned } = found);
      continue;
    }
    const values = schema.enums.flatMap(({ name, values }) =>
      values
        .filter((value) => returned.has(name) || (reached.has(name) && maySend(value)))
        .map((value) => `${name}.${value.name}`),
    );
    return [...found.coordinates, ...values].sort();
  }
}
