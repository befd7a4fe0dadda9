// A generated schema that can be executed, whose unions and interfaces tell types apart in ways that overlap.
import { isAbstractType, isObjectType, validateSchema } from "graphql";
import { build, protectQuietly } from "../model/build.js";
import { mistakesIn } from "../model/start-up.js";
import { answerOf, fingerprint, resultOf } from "../model/world.js";

const TYPE_RESOLVERS = [
  undefined,
  undefined,
  (row) => row.type,
  async (row) => row.type,
  (row, _, { schema }, type) => schema.getPossibleTypes(type).findLast((each) => accepts(each, row)).name,
  (row, _, { schema }, type) => schema.getPossibleTypes(type).find((each) => accepts(each, row)).name,
];

// As a class accepts the instances of its subclasses, and here of two in three other classes too.
const accepts = ({ name }, row) => row.type === name || (row.id + name.charCodeAt(name.length - 1)) % 3 > 0;

/** Undefined if the description has mistakes. `variant` chooses how each union and interface finds its types. */
export function executable(description, variant: number, options = {}) {
  const named = (value) =>
    Array.isArray(value) ? value.map(named) : value?.id % 4 === 0 ? { ...value, __typename: value.type } : value;
  const rowOf = (parent, args = {}) => ({
    type: "",
    id: [...fingerprint(args)].reduce((sum, letter) => sum + letter.charCodeAt(0), parent?.id ?? 0),
  });
  const composites = description.composites.map((type) => ({
    ...type,
    fields: type.fields.map((field) => ({ ...field, resolver: "sync" })),
  }));
  const plain = build({ ...description, composites }, (field) => (parent, args) => {
    return named(resultOf(description, rowOf(parent, args), field));
  });
  if (validateSchema(plain).length > 0 || !mistakesIn(description).next().done) return undefined;

  for (const [index, type] of Object.values(plain.getTypeMap()).entries()) {
    if (isAbstractType(type)) type.resolveType = TYPE_RESOLVERS[(variant + index) % TYPE_RESOLVERS.length];
    else if (isObjectType(type) && type.name.startsWith("Object")) type.isTypeOf = (row) => accepts(type, row);
  }
  const policies = description.policies.map(({ name, form }) => {
    const ask = ({ parent, object }) =>
      form === "caller" || answerOf(name, rowOf(parent ?? object), null, true) === true;
    return [name, form === "before" ? ask : { [form]: ask }];
  });
  const settings = { policies: Object.fromEntries(policies), ...options };
  return protectQuietly(plain, { ...description, liveOn: [], reportDenials: "each" }, settings);
}

/** The types, fields and inputs that these errors name, and the view lacks. */
export function hiddenNamesIn(errors, view) {
  const named = errors.flatMap(({ message }) => [...message.matchAll(/\b([A-Z]\w+\d|Query|Mutation)(?:\.(\w+))?/g)]);
  const isShown = ([, typeName, member]) => {
    const type = view.getType(typeName);
    return type && (!member || (type.getFields?.()[member] ?? type.getValue?.(member)));
  };
  return named.filter((each) => !isShown(each)).map(([name]) => name);
}
