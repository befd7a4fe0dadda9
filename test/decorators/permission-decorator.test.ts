import { buildSchema } from "graphql";
import { collectPermissions, protectSchema, resolversOf } from "graphql-granular-permissions";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { isFullRun } from "../support/full-run.js";
import { typeErrors, writeScratch } from "../support/compile.js";
import { protect, run } from "../support/schemas.js";

const source = `
  import { Permission } from "graphql-granular-permissions";

  export class Methods {
    #value = 1;
    @Permission("a") @Permission({ anyOf: ["b"] })
    a(_parent: unknown, _args: object, _context: unknown, _info: unknown): number { return this.#value; }
    b(): number { return this.#value + 1; }
  }

  export class Overriding extends Methods {
    override a(): number { return 5; }
  }

  export class CallingSuper extends Methods {
    @Permission("c")
    override a(...call: Parameters<Methods["a"]>): number { return super.a(...call) + 10; }
  }

  class Ancestor { d(): number { return 4; } }

  @Permission("class")
  export class Whole extends Ancestor {
    #helper(): number { return 1; }
    a(): number { return this.#helper(); }
    @Permission({ name: "own", override: true })
    b(): number { return 2; }
    c = (): number => 3;
  }

  export class Child extends Whole { e(): number { return 5; } }

  @Permission("grandchild")
  export class Grandchild extends Child {}

  export const registry: unknown[] = [];
  const Service = (target: unknown, _context?: unknown): void => void registry.push(target);

  @Permission("class") @Service
  export class Registered extends Ancestor {
    a = (): number => 1;
    get b(): () => number { return () => 2; }
    get state(): never { throw new Error("no request yet"); }
  }

  export function onProperty(): unknown {
    class Wrong {
      // @ts-expect-error a property is no method
      @Permission("a") a = (): number => 1;
    }
    return Wrong;
  }`;
const sdl = "type Query { a: Int, b: Int, c: Int, d: Int, e: Int }";

describe.each([
  ["standard decorators", false],
  ["experimentalDecorators", true],
])("@Permission under %s", (_, experimentalDecorators) => {
  async function load() {
    const compilerOptions = { experimentalDecorators, target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
    const [path] = writeScratch({ "classes.js": ts.transpileModule(source, { compilerOptions }).outputText });
    return import(path);
  }
  const serve = (instance) => protect(sdl, { Query: resolversOf(instance) });

  it.runIf(isFullRun)("compiles", () => {
    expect(typeErrors(writeScratch({ "classes.ts": source }), { experimentalDecorators })).toEqual([]);
  });

  it("guards a method, with this bound", async () => {
    const schema = serve(new (await load()).Methods());
    expect(await run(schema, "{ a b }", ["a"])).toEqual({ data: { a: null, b: 2 }, errors: ["a FORBIDDEN b"] });
    expect(await run(schema, "{ a }", ["a", "b"])).toEqual({ data: { a: 1 } });
    expect(collectPermissions(schema).map(({ name }) => name)).toEqual(["a", "b"]);
  });

  it("keeps a method's rule when a subclass overrides it or calls it", async () => {
    const { Overriding, CallingSuper } = await load();
    expect((await run(serve(new Overriding()), "{ a }", [])).errors).toEqual(["a FORBIDDEN a"]);
    expect((await run(serve(new CallingSuper()), "{ a }", ["c"])).errors).toEqual(["a FORBIDDEN a"]);
    expect((await run(serve(new CallingSuper()), "{ a }", ["a", "b", "c"])).data).toEqual({ a: 11 });
  });

  it("covers every method of a class and its subclasses, but for those that override the rule", async () => {
    const { Child, Grandchild, Whole } = await load();
    const schema = serve(new Child());
    expect((await run(schema, "{ a b c d e }", ["own"])).data).toEqual({ a: null, b: 2, c: null, d: null, e: null });
    expect((await run(schema, "{ a b c d e }", ["class"])).data).toEqual({ a: 1, b: null, c: 3, d: 4, e: 5 });
    expect((await run(serve(new Grandchild()), "{ a e }", ["class"])).errors).toEqual([
      "a FORBIDDEN grandchild",
      "e FORBIDDEN grandchild",
    ]);
    expect(Whole.name).toBe("Whole");
  });

  it("holds for an instance given as resolvers without resolversOf", async () => {
    const { Methods, Whole } = await load();
    expect((await run(protect(sdl, { Query: new Methods() }), "{ a }", [])).errors).toEqual(["a FORBIDDEN a"]);
    expect((await run(protect(sdl, { Query: new Whole() }), "{ a }", [])).errors).toEqual(["a FORBIDDEN class"]);
  });

  it("covers functions behind getters, and instances that a container makes of the undecorated class", async () => {
    const { Registered, registry } = await load();
    for (const instance of [new Registered(), new registry[0]()]) {
      expect((await run(serve(instance), "{ a b d }", [])).errors).toHaveLength(3);
      expect((await run(serve(instance), "{ a b d }", ["class"])).data).toEqual({ a: 1, b: 2, d: 4 });
    }
  });

  it("runs no method of an instance passed as rootValue", async () => {
    const rootValue = new (await load()).Child();
    const { errors } = await run(protectSchema(buildSchema(sdl)), "{ a b c d e }", [], { rootValue });
    expect(errors).toEqual(Array(5).fill(expect.stringContaining("as with rootValue")));
  });

  it("refuses to stand on a property", async () => {
    expect((await load()).onProperty).toThrow('@Permission decorates a method or a class, and "a" is neither');
  });
});
