import fc from "fast-check";
import { execute, getNamedType, isInputObjectType, Kind, parse, print, TypeInfo, validate } from "graphql";
import { getVariableValues, NoUnusedFragmentsRule, NoUnusedVariablesRule, specifiedRules } from "graphql";
import { visit, visitWithTypeInfo } from "graphql";
import { visibleSchema } from "graphql-granular-permissions";
import { expect, it } from "vitest";
import { named, namedType, possibleTypes } from "../model/description.js";
import { drawn } from "../model/generate/dice.js";
import { drawOperation } from "../model/generate/operation.js";
import { drawRules, permissions } from "../model/generate/rules.js";
import { drawShape } from "../model/generate/shape.js";
import { describeSchema, printOperation } from "../model/print.js";
import { executable, hiddenNamesIn } from "./executable.js";

/** The fields that return an interface with several implementations. */
const abstractFieldsOf = (schema, { fields }: any) =>
  fields.filter(({ type }) => type.includes("Interface") && possibleTypes(schema, namedType(type)).length > 1);

const aimedAtAbstract = (schema, type) =>
  type.name === "Query" ? { ...type, fields: abstractFieldsOf(schema, type) } : type;

/** Puts a permission that nobody holds on an implementation, or on each of its fields. */
function hideOneType(dice, schema) {
  const field: any = dice.pick(abstractFieldsOf(schema, named(schema.composites, "Query")));
  const type = dice.pick(possibleTypes(schema, namedType(field.type)));
  for (const place of dice.chance(35) ? [type] : type.fields) {
    place.marks = [{ says: { name: "nobody:holds" }, spelling: "directive" }];
  }
}

const cases = drawn((dice) => {
  let shape = drawShape(dice);
  while (abstractFieldsOf(shape, named(shape.composites, "Query")).length === 0) shape = drawShape(dice);
  const description = drawRules(dice, shape);
  hideOneType(dice, description);
  const aimed = {
    ...description,
    composites: description.composites.map((type) => aimedAtAbstract(description, type)),
  };
  return {
    description,
    variant: dice.int(0, 5),
    operations: dice.times(8, 8, (index) => drawOperation(dice, index < 2 ? description : aimed)),
    callers: dice.times(3, 3, () => (dice.chance(10) ? null : dice.some(permissions, 1, permissions.length - 1))),
  };
});

const RULES = specifiedRules.filter((rule) => rule !== NoUnusedFragmentsRule && rule !== NoUnusedVariablesRule);
const TYPENAME = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: "__typename" } };

/** What a client of the view could send of an operation that was drawn for the whole schema. */
function fitted(view, document) {
  const types = new TypeInfo(view);
  const unless = (isKnown) => (isKnown ? undefined : null);
  const lost = document.definitions.filter(
    (each) => each.typeCondition && !view.getType(each.typeCondition.name.value),
  );
  const visitor = visitWithTypeInfo(types, {
    Field: () => (types.getFieldDef() ? undefined : TYPENAME),
    Argument: () => unless(types.getArgument()),
    ObjectField: () => unless(types.getInputType() ?? !isInputObjectType(getNamedType(types.getParentInputType()))),
    VariableDefinition: () => unless(types.getInputType()),
    InlineFragment: () => (types.getType() ? undefined : TYPENAME),
    FragmentDefinition: () => unless(types.getType()),
    FragmentSpread: ({ name }) => (lost.some((each) => each.name.value === name.value) ? TYPENAME : undefined),
  });
  return parse(print(visit(document, visitor)));
}

it("answers on a view as on the whole schema, and names nothing hidden", { timeout: 600_000 }, async () => {
  const numRuns = Number(process.env.SCHEMAS ?? 400);
  const met = { operations: 0, hiddenObjects: 0, disguisedDenials: 0 };
  for (const { description, variant, operations, callers } of fc.sample(cases, {
    numRuns,
    seed: Number(process.env.SEED ?? 1),
  })) {
    const onDenied = ({ context, path, coordinate, code, permissions }) =>
      context.denials.push([path, coordinate, code, permissions].join(" "));
    const whole = executable(description, variant, { onDenied });
    for (const authorities of whole ? callers : []) {
      const view = await visibleSchema(whole!, authorities);
      if (view === whole) continue;
      for (const operation of operations) {
        const document = fitted(view, parse(printOperation(operation)));
        const node: any = document.definitions.find((each) => each.kind === Kind.OPERATION_DEFINITION);
        const sent = operation.variables.filter(({ provided }) => provided !== undefined);
        const variableValues = Object.fromEntries(sent.map(({ name, provided }) => [name, provided]));
        // The whole schema refuses a null for a hidden default. The servers' tests cover those.
        const isValid = (schema) =>
          schema.getRootType(node.operation) &&
          validate(schema, document, RULES).length === 0 &&
          !getVariableValues(schema, node.variableDefinitions ?? [], variableValues).errors;
        if (!isValid(view) || !isValid(whole)) continue;

        const run = async (schema) => {
          const contextValue = { authorities, denials: [] as string[] };
          const { data, errors = [] } = await execute({ schema, document, variableValues, contextValue });
          // Once an error has nulled a list, how far its other items get is a matter of timing.
          const standing = errors.filter(({ path }) => path!.slice(0, -1).reduce((at: any, key) => at?.[key], data));
          const failures = standing.map(({ path, extensions }) => `${path} ${extensions.code}`).sort();
          const denials = contextValue.denials.filter((each) =>
            standing.some(({ path }) => each.startsWith(`${path} `)),
          );
          return { errors, answer: { data, failures, denials: denials.sort() } };
        };
        const [actual, expected] = [await run(view), await run(whole)];
        const about = () =>
          `${JSON.stringify({ authorities, variableValues })}\n${print(document)}\n${describeSchema(description)}`;
        const isAlike = JSON.stringify(actual.answer) === JSON.stringify(expected.answer);
        expect(actual.answer, isAlike ? "" : about()).toEqual(expected.answer);
        const leaked = hiddenNamesIn(actual.errors, view);
        // That permission hides whatever it is on.
        if (JSON.stringify(actual.errors).includes("nobody:holds")) leaked.push("nobody:holds");
        expect(leaked, leaked.length === 0 ? "" : about()).toEqual([]);

        met.operations++;
        const typeNames = [...JSON.stringify(actual.answer.data).matchAll(/"__typename":"(\w+)"/g)];
        met.hiddenObjects += Number(typeNames.some(([, name]) => !view.getType(name!)));
        met.disguisedDenials += Number(hiddenNamesIn(expected.errors, view).length > 0);
      }
    }
  }
  console.log(met);
  expect(met.operations).toBeGreaterThan(numRuns * 3);
  for (const count of Object.values(met)) expect(count, JSON.stringify(met)).toBeGreaterThan(2);
});
