// What the decorators do alike in NestJS and TypeGraphQL. Each framework's own test file runs it.
import { collectPermissions, protectSchema } from "graphql-granular-permissions";
import { describe, expect, it, vi } from "vitest";
import { applicationOf, PLACEMENTS } from "./placements.js";
import { permutations, problemsIn } from "./support.js";

export function testClassDecorators(entry, { load, serve }) {
  const start = async (source, options?) => serve(await load(source), options);
  const places = (schema) =>
    Object.fromEntries(collectPermissions(schema).map(({ name, coordinates }) => [name, coordinates.join(" ")]));

  it.each(Object.keys(PLACEMENTS))("enforces two rules at: %s, in every order of its decorators", async (place) => {
    const { others, ...placement } = PLACEMENTS[place];
    const orders = permutations([`@Permission("a")`, `@Permission({ anyOf: ["b"] })`, ...others]);
    const cases = orders.map((decorators) => ({ ...placement, decorators }));
    const { source, queries } = applicationOf(cases, `Order${Object.keys(PLACEMENTS).indexOf(place)}x`);
    const app = await load(source);
    const { ask } = await serve(app);
    const selections = queries.map((query) => query.slice(query.indexOf("{") + 1, -1)).join(" ");
    const all = `${place === "mutation" ? "mutation" : ""} { ${selections} }`;

    for (const [held, missing] of ["ab", "ba"]) {
      const { data, errors } = await ask(all, [held]);
      expect(JSON.stringify(data)).not.toMatch(/:7/);
      expect(errors).toEqual(orders.map(() => expect.stringMatching(`FORBIDDEN ${missing}$`)));
    }
    expect(app.calls).toEqual([]);
    const { data, errors } = await ask(all, ["a", "b"]);
    expect([errors, JSON.stringify(data).match(/:7/g)!.length]).toEqual([undefined, orders.length]);
    expect(app.calls).toHaveLength(others.includes("@Watched()") ? orders.length : 0);
  });

  it("follows types, fields and arguments to their names in the schema", async () => {
    const { schema, ask } = await start(`
      @Permission("type") @ObjectType("Renamed") class Model {
        @Permission("field") @Field(() => Int, { name: "pay", nullable: true }) salary: number;
      }
      @ArgsType() class Paging { @Permission("args") @Field(() => Int, { name: "first", nullable: true }) limit: number; }
      @Resolver(() => Model) class Renaming {
        @Permission("query") @Query(() => Model, { name: "renamed", nullable: true })
        find(@Permission("whole") @Args() paging: Paging, @Arg("open", nullable) open: string) { return { salary: 7 }; }
        @Permission("resolver") @ResolveField(() => Int, { name: "extra", nullable: true })
        compute(@Permission("arg") @Arg("year", nullable) when: number) { return 1; }
      }
      export const resolvers = [Renaming];`);
    expect(places(schema)).toEqual({
      type: "Renamed",
      field: "Renamed.pay",
      query: "Query.renamed",
      args: "Query.renamed(first:)",
      whole: "Query.renamed(first:)",
      resolver: "Renamed.extra",
      arg: "Renamed.extra(year:)",
    });
    expect(await ask(`{ renamed(open: "x") { pay } }`, ["type", "field", "query"])).toEqual({
      data: { renamed: { pay: 7 } },
    });
  });

  it("keeps the rules of a base type, its fields and their resolvers in a subclass, and adds none to the base", async () => {
    const { schema, ask } = await start(`
      @Permission("staff") @ObjectType() class Staff {
        @Field(() => Int, nullable) desk: number;
        @Permission("pay") @Field(() => Int, nullable) pay: number;
        @Field(() => Int, nullable) bonus: number;
      }
      @ObjectType() class Boss extends Staff {
        @Permission("desk") declare desk: number;
        @Field(() => Int, nullable) declare pay: number;
      }
      @Resolver(() => Staff) class Staffing {
        @Query(() => Staff, nullable) staff() { return { desk: 1 }; }
        @Query(() => Boss, nullable) boss() { return { desk: 7, pay: 7, bonus: 7 }; }
        @Permission("bonus") @ResolveField(() => Int, nullable) bonus() { return 7; }
      }
      export const resolvers = [Staffing];`);
    expect(places(schema)).toEqual({
      staff: "Boss Staff",
      desk: "Boss.desk",
      pay: "Boss.pay Staff.pay",
      bonus: "Boss.bonus Staff.bonus",
    });
    expect((await ask("{ staff { desk } boss { desk pay bonus } }", ["staff"])).data).toEqual({
      staff: { desk: 1 },
      boss: { desk: null, pay: null, bonus: null },
    });
  });

  it("applies a resolver class's rule to inherited methods, and a base's rules to its subclass", async () => {
    const { schema } = await start(`
      @Permission("plain") class Plain {}
      @Permission("base") @Resolver() abstract class Base extends Plain {
        @Query(() => Int, nullable) inherited() { return 7; }
        @Permission("method") @Query(() => Int, nullable) replaced() { return 7; }
        @Public() @Query(() => Int, nullable) exempt() { return 7; }
        @Public() @Query(() => Int, nullable) noLongerExempt() { return 7; }
      }
      @Permission("sub") @Resolver() class Sub extends Base {
        @Query(() => Int, nullable) added() { return 7; }
        @Query(() => Int, nullable) replaced() { return 7; }
        @Query(() => Int, nullable) noLongerExempt() { return 7; }
        @Permission({ name: "own", override: true }) @Query(() => Int, nullable) overriding() { return 7; }
      }
      export const resolvers = [Sub];`);
    const covered = "Query.added Query.inherited Query.noLongerExempt Query.replaced";
    expect(places(schema)).toEqual({
      plain: covered,
      base: covered,
      sub: covered,
      method: "Query.replaced",
      own: "Query.overriding",
    });
  });

  it("opens only what @Public stands on", async () => {
    const source = `
      @Permission("card") @ObjectType() class Card {
        @Public() @Field(() => Int, nullable) id: number;
        @Field(() => Int, nullable) pin: number;
      }
      @Public() @ObjectType() class Note { @Field(() => Int, nullable) id: number; }
      @Public() @Resolver(() => Card) class Cards {
        @Query(() => Card, nullable) card() { return { id: 1, pin: 7 }; }
        @Query(() => Note, nullable) note() { return { id: 1 }; }
        @Permission("own") @Query(() => Int, nullable) ruled() { return 7; }
        @ResolveField(() => Int, nullable) limit() { return 7; }
      }
      @Resolver() class Unmarked { @Query(() => Int, nullable) unmarked() { return 7; } }
      export const resolvers = [Cards, Unmarked];`;
    const { ask } = await start(source, { permissions: { fallbackRules: { "*": "deny" } } });
    expect((await ask("{ card { id pin limit } note { id } ruled unmarked }", [])).data).toEqual({
      card: { id: 1, pin: null, limit: null },
      note: { id: 1 },
      ruled: null,
      unmarked: null,
    });
  });

  it("drops no rule for @Public on a resolver class, be it an implementing type's or a pattern's", async () => {
    const source = `
      @InterfaceType() abstract class Sized { @Field(() => Int, nullable) size: number; }
      @Permission("crate") @ObjectType({ implements: Sized }) class Crate { @Field(() => Int, nullable) id: number; }
      @ObjectType({ implements: Sized }) class Bag {}
      @Public() @Resolver(() => Sized) class Sizes {
        @Query(() => Crate, nullable) crate() { return { size: 7 }; }
        @Query(() => Bag, nullable) bag() { return { size: 1 }; }
        @Mutation(() => Int, nullable) resize() { return 7; }
        @ResolveField(() => Int, nullable) size(@Parent() parent) { return parent.size; }
      }
      export const resolvers = [Sizes];`;
    const { ask } = await start(source, {
      permissions: { rules: { Mutation: "write" }, fallbackRules: { "*": "deny" } },
    });
    expect(await ask("{ crate { size } bag { size } }", [])).toEqual({
      data: { crate: null, bag: { size: 1 } },
      errors: ["crate FORBIDDEN crate"],
    });
    expect((await ask("mutation { resize }", [])).errors).toEqual(["resize FORBIDDEN write"]);
  });

  it("passes a base's override to what a subclass inherits, but not to what it defines anew", async () => {
    const { ask } = await start(`
      const own = { name: "own", override: true };
      @ObjectType() class Lamp {
        @Permission(own) @Field(() => Int, nullable) kept: number;
        @Permission(own) @Field(() => Int, nullable) anew: number;
      }
      @Permission("type") @ObjectType() class Laser extends Lamp { @Field(() => Int, nullable) declare anew: number; }
      @Resolver() abstract class Lamps {
        @Permission(own) @Query(() => Laser, nullable) laser() { return { kept: 1, anew: 7 }; }
        @Permission(own) @Query(() => Int, nullable) power() { return 1; }
      }
      @Permission("class") @Resolver() class Lasers extends Lamps { @Query(() => Int, nullable) power() { return 7; } }
      export const resolvers = [Lasers];`);
    const query = "{ power laser { kept anew } }";
    expect((await ask(query, ["own"])).data).toEqual({ power: null, laser: { kept: 1, anew: null } });
    expect((await ask(query, ["own", "type", "class"])).data).toEqual({ power: 7, laser: { kept: 1, anew: 7 } });
  });

  it("asks a caller policy once, and an object policy of each object of a subclass", async () => {
    const source = `
      @Permission({ policy: "isEven" }) @ObjectType() class Sheet { @Field(() => Int) id: number; }
      @ObjectType() class Page extends Sheet {}
      @Permission({ policy: "isReader" }) @Resolver() class Pages {
        @Query(() => [Page], nullable) pages() { return [{ id: 1 }, { id: 2 }]; }
      }
      export const resolvers = [Pages];`;
    const caller = vi.fn(({ can }) => can("read"));
    const policies = { isReader: { caller }, isEven: { object: ({ object }) => object.id % 2 === 0 } };
    const { ask } = await start(source, { permissions: { policies, permissions: { read: "Read" } } });
    expect(await ask("{ pages { id } again: pages { id } }", ["read"])).toEqual({
      data: { pages: [{ id: 2 }], again: [{ id: 2 }] },
    });
    expect(caller).toHaveBeenCalledOnce();
    expect((await ask("{ pages { id } }", [])).errors).toEqual(["pages FORBIDDEN"]);
  });

  it("does not start with a rule in a class that the framework never sees, while a later application does", async () => {
    const open = `@Resolver() class Rows { @Query(() => Int) rows() { return 1; } } export const resolvers = [Rows];`;
    const app = await load(`class RowEntity { @Permission("a") pay: number; } ${open}`);
    const lost = [expect.stringMatching(/^RowEntity.pay: @Permission would have no effect/)];
    expect([await problemsIn(serve(app)), await problemsIn(serve(app))]).toEqual([lost, lost]);
    expect(await problemsIn(start(open))).toEqual([]);
  });

  it("keeps a field resolver's rule on the model's field when that resolver is not registered", async () => {
    const app = await load(`
      @ObjectType() class Account { @Field(() => Int, nullable) balance: number; }
      @Resolver(() => Account) class Forgotten {
        @Permission("balance") @ResolveField(() => Int, nullable) balance() { return 7; }
        @Permission("elsewhere") @Query(() => Int, nullable) elsewhere() { return 7; }
      }
      @Resolver() class Accounts { @Query(() => Account, nullable) account() { return { balance: 7 }; } }
      export const resolvers = [Accounts];`);
    const { schema, ask } = await serve(app);
    expect(places(schema)).toEqual({ balance: "Account.balance" });
    expect((await ask("{ account { balance } }", [])).errors).toEqual(["account.balance FORBIDDEN balance"]);
  });

  it("keeps apart the rules of two applications with the same names, and serves one of them twice", async () => {
    const source = (name) => `
      @ObjectType() class Twin { @Permission("${name}") @Field(() => Int, nullable) value: number; }
      @Resolver() class Twins { @Query(() => Twin, nullable) twin() { return { value: 7 }; } }
      export const resolvers = [Twins];`;
    const [first, second] = [await load(source("first")), await load(source("second"))];
    expect(places((await serve(first)).schema)).toEqual({ first: "Twin.value" });
    expect(places((await serve(second)).schema)).toEqual({ second: "Twin.value" });
    expect(places(protectSchema((await serve(first)).schema))).toEqual({ first: "Twin.value" });
  });

  it("names every decorator that would have no effect, and does not start", async () => {
    const problems = await problemsIn(
      start(`
        @ObjectType() class Lost { @Field(() => Int) id: number; @Permission("a") hidden: number; }
        @Permission("a") @InputType() class LostInput { @Field(() => Int) id: number; }
        @Permission({ name: "a", override: true }) @Resolver() class Losing {
          @Query(() => Lost) lost(@Arg("input") input: LostInput, @Permission("a") @Context() context) {}
          @Permission("a") helper() {}
        }
        @Permission("a") class RuledBase {}
        @Public() @Resolver() class Contrary extends RuledBase { @Query(() => Int) contrary() {} }
        export const resolvers = [Losing, Contrary];`),
    );
    expect(problems.sort()).toEqual([
      expect.stringMatching(/^Contrary: @Public contradicts/),
      expect.stringMatching(/^Losing.helper: .* no field for this member/),
      expect.stringMatching(/^Losing.lost, parameter 2: .* no argument/),
      expect.stringMatching(/^Losing: "override" has no meaning on a class/),
      expect.stringMatching(/^Lost.hidden: .* no field for this member/),
      expect.stringMatching(/^LostInput: .* On an input, put it on the fields/),
    ]);
  });

  it("reports a malformed rule at its coordinate", async () => {
    const source = `
      @Resolver() class Malformed {
        @Permission(undefined) @Query(() => Int) unnamed() {}
        @Public() @Permission("a") @Query(() => Int) both() {}
      }
      export const resolvers = [Malformed];`;
    expect(await problemsIn(start(source))).toEqual([
      expect.stringMatching(/^Query.unnamed: A rule is a permission name/),
      expect.stringMatching(/^Query.both: @public contradicts/),
    ]);
  });

  it.each([
    [`class A { @Permission("a") static b() {} }`, "A: @Permission cannot be enforced on a static member"],
    [`class A { constructor(@Permission("a") b) {} }`, "a constructor's parameter"],
    [`class A { @Permission("a", "b") b() {} }`, "@Permission takes one rule"],
    [`class A { @Public b() {} }`, "needs its parentheses"],
  ])("refuses %s", async (source, message) => {
    await expect(load(source)).rejects.toThrow(message);
  });

  it("takes the options for a value in place of an error, a rule on trial, an audit and a limit on errors", async () => {
    const [onAllowed, onTrial] = [vi.fn(), vi.fn()];
    const { ask } = await start(
      `@Resolver() class Optioned {
        @Permission("a") @Query(() => Int, nullable) masked() { return 7; }
        @Query(() => Int, nullable) tried() { return 1; }
      }
      export const resolvers = [Optioned];`,
      {
        permissions: {
          whenDenied: { "Query.masked": () => 0 },
          shadow: { rules: { "Query.tried": "b" }, onDenied: onTrial },
          onAllowed,
          maxDenialErrors: 5,
        },
      },
    );
    const coordinatesIn = (hook) => hook.mock.calls.map(([{ coordinate }]) => coordinate);
    expect(await ask("{ masked tried }", [])).toEqual({ data: { masked: 0, tried: 1 } });
    expect(await ask("{ masked }", ["a"])).toEqual({ data: { masked: 7 } });
    expect([coordinatesIn(onTrial), coordinatesIn(onAllowed)]).toEqual([["Query.tried"], ["Query.masked"]]);
  });

  describe("the root entry's @Permission", () => {
    const cure = `Import it from "graphql-granular-permissions/${entry}"`;

    it.each(Object.keys(PLACEMENTS))("does not start at: %s, and names the right import", async (place) => {
      const { others, ...placement } = PLACEMENTS[place];
      for (const [index, decorators] of permutations([`@RootPermission("a")`, others[0]]).entries()) {
        const prefix = `Root${Object.keys(PLACEMENTS).indexOf(place)}x${index}x`;
        expect(await problemsIn(start(applicationOf([{ ...placement, decorators }], prefix).source))).toEqual([
          expect.stringContaining(`"graphql-granular-permissions/${entry}"`),
        ]);
      }
    });

    it("does not start on an empty base class of a type", async () => {
      const source = `
        @RootPermission("a") class Ruled {}
        @ObjectType() class Heir extends Ruled { @Field(() => Int) id: number; }
        @Resolver() class Heirs { @Query(() => Heir) heir() {} }
        export const resolvers = [Heirs];`;
      expect(await problemsIn(start(source))).toContainEqual(expect.stringContaining(cure));
    });
  });
}
