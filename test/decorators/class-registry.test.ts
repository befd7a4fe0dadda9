import { Permission, resolversOf } from "graphql-granular-permissions";
import { afterEach, expect, it, vi } from "vitest";
import { permissionDecorator } from "../../src/frameworks/classes/class-decorators.js";

const KEY = Symbol.for("graphql-granular-permissions.decoratorUses");
const REFUSAL = "Two versions of graphql-granular-permissions that cannot work together are loaded";

afterEach(() => void vi.unstubAllGlobals());

function decorate() {
  class Payroll {
    salary() {}
  }
  permissionDecorator("nest", ["salary:read"])(Payroll.prototype, "salary");
  return Payroll;
}

it.each([
  ["a later version", { version: 2 }],
  ["a copy from before there was a version", new Map([[Date, [{ directive: "permission" }]]])],
])("refuses to work beside the decorators of %s", (_, theirs) => {
  vi.stubGlobal(KEY, theirs);
  expect(decorate).toThrow(REFUSAL);
  expect(globalThis[KEY]).toBe(theirs);
});

it("lets a copy from before there was a version ask about a class, but not keep or apply decorators", () => {
  // What its resolversOf() leaves behind.
  vi.stubGlobal(KEY, new Map());
  const Payroll = decorate();
  const asItSeesIt = globalThis[KEY];
  expect([asItSeesIt.get(Payroll).length, asItSeesIt.get(Date)]).toEqual([1, undefined]);
  expect(() => asItSeesIt.set(Date, [])).toThrow(REFUSAL);
  expect(() => asItSeesIt.keys()).toThrow(REFUSAL);
});

it("reads a class's rules from an earlier copy, and refuses those of a later version", () => {
  const classWith = (rules) =>
    Object.defineProperty(
      class {
        salary() {}
      },
      Symbol.for("graphql-granular-permissions.classRules"),
      { value: rules },
    );
  expect(() => resolversOf(new (classWith(["a"]))()).salary()).toThrow("its rule cannot be checked");
  const Later = classWith(Object.assign(["a"], { version: 2 }));
  expect(() => resolversOf(new Later())).toThrow(REFUSAL);
  expect(() => Permission("b")(Later)).toThrow(REFUSAL);
});
