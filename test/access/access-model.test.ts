import { defaultFieldResolver, getNullableType, isEnumType, isInputObjectType, isListType } from "graphql";
import { parse, responsePathAsArray, validate, valueFromASTUntyped } from "graphql";
import { accessOf } from "graphql-granular-permissions";
import { expect, it } from "vitest";
import { copySchema } from "../../src/protect/copy-schema.js";
import { objectFieldsOf } from "../../src/rules/declarations.js";
import { describeSchema, printOperation } from "../model/print.js";
import { spell } from "../model/serve.js";
import { servedScenarios } from "./support.js";

/** What the caller wrote, with enums as a resolver knows them, and with no default filled in. */
function toInternal(written, wrapped) {
  const type: any = getNullableType(wrapped);
  if (written === null || written === undefined) return written;
  if (isListType(type)) return [written].flat().map((item) => toInternal(item, type.ofType));
  if (isEnumType(type)) return type.getValue(written)!.value;
  return isInputObjectType(type) ? membersToInternal(written, Object.values(type.getFields())) : written;
}
const membersToInternal = (written, members) =>
  Object.fromEntries(members.map(({ name, type }) => [name, toInternal(written[name], type)]));

/** A copy in which each field asks `allows` about its own call, and then goes on to its guard. */
function askingFirst(guarded, current) {
  const copy = copySchema(guarded);
  for (const field of objectFieldsOf(copy)) {
    const resolve = field.resolve ?? defaultFieldResolver;
    field.resolve = async (parent, args, context, info) => {
      const { variables, answers } = current();
      const written = Object.fromEntries(
        info.fieldNodes[0]!.arguments?.map(({ name, value }) => [name.value, valueFromASTUntyped(value, variables)]) ??
          [],
      );
      const { allows } = await accessOf(context, info);
      const options = { parent, args: membersToInternal(written, field.args) };
      answers.set(
        spell(responsePathAsArray(info.path)),
        await allows(`${info.parentType.name}.${field.name}`, options),
      );
      return resolve(parent, args, context, info);
    };
  }
  return copy;
}

it("allows exactly the calls whose resolver then runs, in the reference model's cases", async () => {
  const met = { allowed: 0, refused: 0 };
  for (const { schema, requests, served } of servedScenarios(Number(process.env.SCHEMAS ?? 40), 10, 4)) {
    let variables, answers;
    const asking = askingFirst(served.protect(), () => ({ variables, answers }));
    for (const { operation, callers } of requests) {
      const source = printOperation(operation);
      const document = parse(source);
      if (validate(asking, document).length > 0) continue;
      variables = Object.fromEntries(
        operation.variables.map((each) => [each.name, each.provided === undefined ? each.default : each.provided]),
      );
      for (const { caller, rootId, store } of callers) {
        answers = new Map();
        const { resolvers, authorityReads, result } = await served.run(
          asking,
          operation,
          document,
          caller,
          rootId,
          store,
        );
        const allowed = [...answers].filter(([, answer]) => answer).map(([path]) => path);
        const misuses = result.errors?.filter(({ message }) => message.startsWith("allows")) ?? [];
        const found = { allowed: allowed.sort(), misuses, readsAgain: authorityReads > 1 };
        const expected = { allowed: resolvers.map(({ path }) => path).sort(), misuses: [], readsAgain: false };
        if (JSON.stringify(found) !== JSON.stringify(expected)) {
          expect(
            found,
            [source, JSON.stringify({ variables, caller, store }), describeSchema(schema)].join("\n"),
          ).toEqual(expected);
        }
        met.allowed += allowed.length;
        met.refused += answers.size - allowed.length;
      }
    }
  }
  expect(Math.min(met.allowed, met.refused), JSON.stringify(met)).toBeGreaterThan(500);
});
