import { ApolloDriver } from "@nestjs/apollo";
import { GraphQLModule } from "@nestjs/graphql";
import { FilterObjectFields, RenameTypes, wrapSchema } from "@graphql-tools/wrap";
import { addResolversToSchema } from "@graphql-tools/schema";
import { getResolversFromSchema } from "@graphql-tools/utils";
import { buildSchema, printSchema } from "graphql";
import { collectPermissions, permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { protectDriver } from "graphql-granular-permissions/nest";
import { describe, expect, it } from "vitest";
import { testClassDecorators } from "../class-suite.js";
import { applicationOf, PLACEMENTS } from "../placements.js";
import { clientOf, compile, permutations, problemsIn } from "../support.js";
import { authorities, isNestGraphql12, load, serve, serveModule, serveUnprotected } from "./support.js";

const places = (schema) =>
  Object.fromEntries(collectPermissions(schema).map(({ name, coordinates }) => [name, coordinates.join(" ")]));

// These come first, while nothing of the Nest entry has run in this process.
describe("with the root entry alone", () => {
  it("the root decorator still checks a method with no parameter decorators, and keeps Nest's guard", async () => {
    const orders = permutations([`@RootPermission("a")`, "@Query(() => Int, nullable)", "@Watched()"]);
    const { source, queries } = applicationOf(
      orders.map((decorators) => ({ ...PLACEMENTS.query, decorators })),
      "Kept",
    );
    const app = await load(source);
    const { ask } = await serveUnprotected(app, {
      transformSchema: (schema) => protectSchema(schema, { authorities }),
    });
    for (const query of queries) {
      expect((await ask(query, [])).errors).toEqual([expect.stringMatching(/FORBIDDEN a$/)]);
      expect(Object.values((await ask(query, ["a"])).data)).toEqual([7]);
    }
    expect(app.calls).toHaveLength(2 * orders.length);
  });

  it("the root decorator on a model's method stops protectSchema", async () => {
    const app = await load(`
      @ObjectType() class Computed { @Field(() => Int) @RootPermission("a") total(): number { return 7; } }
      @Resolver() class Computeds { @Query(() => Computed) computed() {} }
      export const resolvers = [Computeds];`);
    expect(await problemsIn(serveUnprotected(app, { transformSchema: protectSchema }))).toEqual([
      expect.stringMatching(/^Computed.total: .*graphql-granular-permissions\/nest/),
    ]);
  });
});

it("gives a field resolver's rule to a type that was mapped before any decorator ran", async () => {
  const { schema } = await serve(
    await load(`
      @ObjectType() class Early { @Field(() => Int) id: number; @Field(() => Int) secret: number; }
      @ObjectType() class Unrelated { @Field(() => Int) secret: number; @Field(() => Int) size: number; }
      @ObjectType() class EarlyPick extends PickType(Early, ["secret"]) {}
      @ObjectType() class UnrelatedCopy extends PartialType(Unrelated) {}
      @Resolver(() => Early) class Earlies {
        @Query(() => Early) early() {}
        @Query(() => EarlyPick) pick() {}
        @Query(() => UnrelatedCopy) copy() {}
        @Permission("secret") @ResolveField(() => Int) secret() {}
      }
      export const resolvers = [Earlies];`),
  );
  expect(places(schema)).toEqual({ secret: "Early.secret EarlyPick.secret" });
});

testClassDecorators("nest", { load, serve });

describe("mapped types", () => {
  it("keep the rules of their source's fields and of the source itself, through every helper", async () => {
    const { schema, ask } = await serve(
      await load(`
        @ObjectType() class Person { @Field(() => Int, nullable) id: number; }
        @Permission("type") @ObjectType() class Worker extends Person {
          @Permission("field") @Field(() => Int, { name: "pay", nullable: true }) salary: number;
        }
        @ObjectType() class Badge { @Field(() => Int, nullable) code: number; }
        @ObjectType() class Picked extends PickType(Worker, ["id"]) {}
        @ObjectType() class Unruled extends PickType(Person, ["id"]) {}
        @ObjectType() class Omitted extends OmitType(Worker, ["salary"]) { @Field(() => Int, nullable) salary: number; }
        @ObjectType() class Nested extends PartialType(PickType(Worker, ["salary"])) {}
        @ObjectType() class Joined extends IntersectionType(Badge, Worker) {}
        @Resolver() class Mapped {
          @Query(() => Picked, nullable) picked() { return { id: 7 }; }
          @Query(() => Unruled, nullable) unruled() { return { id: 1 }; }
          @Query(() => Omitted) omitted() {}
          @Query(() => Nested) nested() {}
          @Query(() => Joined) joined() {}
        }
        export const resolvers = [Mapped];`),
    );
    expect(places(schema)).toEqual({ type: "Joined Nested Omitted Picked", field: "Joined.pay Nested.pay" });
    expect(await ask("{ picked { id } unruled { id } }", [])).toEqual({
      data: { picked: null, unruled: { id: 1 } },
      errors: ["picked FORBIDDEN type"],
    });
  });

  it("exempt a field that an intersection's sources share only if all of them do", async () => {
    const { schema, ask } = await serve(
      await load(`
        @ObjectType() class Card {
          @Public() @Field(() => Int, nullable) shared: number;
          @Permission({ name: "card", override: true }) @Field(() => Int, nullable) overridden: number;
          @Public() @Field(() => Int, nullable) agreed: number;
          @Public() @Field(() => Int, nullable) own: number;
        }
        @Permission("file") @ObjectType() class Dossier {
          @Field(() => Int, nullable) shared: number;
          @Field(() => Int, nullable) overridden: number;
          @Public() @Field(() => Int, nullable) agreed: number;
        }
        @ObjectType() class CardFirst extends IntersectionType(Card, Dossier) {}
        @ObjectType() class CardLast extends IntersectionType(PartialType(Dossier), Card) {}
        @InputType() class BothInput extends IntersectionType(Card, Dossier, InputType) {}
        const row = { shared: 1, overridden: 2, agreed: 3, own: 4 };
        @Resolver() class Intersections {
          @Query(() => CardFirst) first() { return row; }
          @Query(() => CardLast) last() { return row; }
          @Query(() => Int) send(@Args("input") input: BothInput) {}
        }
        export const resolvers = [Intersections];`),
    );
    for (const field of ["first", "last"]) {
      expect(await ask(`{ ${field} { shared overridden agreed own } }`, ["card"])).toEqual({
        data: { [field]: { shared: null, overridden: null, agreed: 3, own: 4 } },
        errors: [`${field}.shared FORBIDDEN file`, `${field}.overridden FORBIDDEN file`],
      });
    }
    expect(places(schema).file).toContain("BothInput.overridden BothInput.shared");
  });

  it("carry a type's rule on each field of an input, and an interface's rules without the interface", async () => {
    const { schema } = await serve(
      await load(`
        @Permission("interface") @InterfaceType() class Tagged { @Field(() => Int) tag: number; }
        @ObjectType({ implements: () => [Tagged] }) class Item { @Field(() => Int) tag: number; }
        @ObjectType() class ItemPick extends PickType(Item, ["tag"]) {}
        @Permission("type") @ObjectType() class Order {
          @Public() @Field(() => Int) id: number;
          @Field(() => Int) size: number;
          @Permission({ name: "own", override: true }) @Field(() => Int) price: number;
        }
        @InputType() class OrderInput extends PartialType(Order, InputType) {}
        @ArgsType() class OrderArgs extends PickType(OrderInput, ["price"], ArgsType) {}
        @Resolver() class Orders {
          @Query(() => ItemPick) order(@Args("input") input: OrderInput, @Args() args: OrderArgs) {}
        }
        export const resolvers = [Orders];`),
    );
    expect(places(schema)).toMatchObject({
      interface: expect.stringContaining("ItemPick"),
      type: "OrderInput.size",
      own: "OrderInput.price Query.order(price:)",
    });
  });

  it("do not start with a rule on the whole of an input that is only their source", async () => {
    const app = await load(`
      @Permission("a") @InputType({ isAbstract: true }) class Draft { @Field(() => Int) size: number; }
      @InputType() class DraftChange extends PartialType(Draft) {}
      @Resolver() class Drafts { @Query(() => Int) change(@Args("input") input: DraftChange) {} }
      export const resolvers = [Drafts];`);
    expect(await problemsIn(serve(app))).toEqual([
      expect.stringMatching(/^Draft: .* On an input, put it on the fields/),
    ]);
  });
});

describe("without protectDriver", () => {
  const cure = expect.stringContaining("driver: protectDriver(YourDriver)");
  const applicationWith = (place, prefix) => {
    const placement = PLACEMENTS[place];
    const decorators = [`@Permission("a")`, placement.others[0]];
    return load(applicationOf([{ ...placement, decorators }], prefix + Object.keys(PLACEMENTS).indexOf(place)).source);
  };

  it.each(Object.keys(PLACEMENTS))("an application with a rule at: %s does not start", async (place) => {
    expect(await problemsIn(serveUnprotected(await applicationWith(place, "Bare")))).toEqual([cure]);
  });

  it("it does not start after a protected twin, nor with protectSchema in its transform", async () => {
    const app = await applicationWith("field", "Again");
    await serve(app);
    expect(await problemsIn(serveUnprotected(app))).toEqual([cure]);
    expect(await problemsIn(serveUnprotected(app, { transformSchema: protectSchema }))).toEqual([cure]);
  });

  it("an application with no rules starts, unless it has the permissions option", async () => {
    const app = await load(applicationOf([], "").source);
    expect(await (await serveUnprotected(app)).ask("{ open }")).toEqual({ data: { open: 1 } });
    expect(await problemsIn(serveUnprotected(app, { permissions: {} }))).toEqual([cure]);
  });
});

describe("an application", () => {
  it("keeps the rules of fields that Nest's compiler plugin declares, also through a mapped type", async () => {
    const { schema } = await serve(
      await load(`
        @ObjectType() class Generated {
          @Permission("a") pay: number;
          static _GRAPHQL_METADATA_FACTORY() { return { pay: { type: () => Number } }; }
        }
        @InputType() class GeneratedInput extends PartialType(Generated, InputType) {}
        @Resolver() class Generating { @Query(() => Generated) generated(@Args("input") input: GeneratedInput) {} }
        export const resolvers = [Generating];`),
    );
    expect(places(schema)).toEqual({ a: "Generated.pay GeneratedInput.pay" });
  });

  it("keeps the rules of a method that a mixin copies into a resolver", async () => {
    const app = await load(`
      @Permission("class") class Auditing { @Permission("method") @Query() audit(@Permission("arg") @Args("year") year) { return 7; } }
      @Resolver() class Books {}
      Object.defineProperty(Books.prototype, "audit", Object.getOwnPropertyDescriptor(Auditing.prototype, "audit"));
      export const resolvers = [Books];`);
    const { ask, schema } = await serve(app, { typeDefs: "type Query { audit(year: Int): Int }" });
    expect((await ask("{ audit }", ["class"])).errors).toEqual(["audit FORBIDDEN method"]);
    expect(places(schema)).toEqual({ class: "Query.audit", method: "Query.audit", arg: "Query.audit(year:)" });
  });

  it("runs no field middleware for a denied caller, and counts no default value as sent", async () => {
    const app = await load(`
      const middleware = [(_, next) => calls.push("middleware") && next()];
      @ObjectType() class Meter { @Permission("read") @Field(() => Int, { nullable: true, middleware }) level: number; }
      @InputType() class Range { @Permission("range") @Field(() => [Int], { defaultValue: [1] }) steps: number[]; }
      @Resolver() class Meters { @Query(() => Meter, nullable) meter(@Args("range") range: Range) { return { level: 7 }; } }
      export const resolvers = [Meters];`);
    const { ask } = await serve(app, { transformSchema: (schema) => schema, transformAutoSchemaFile: true });
    expect((await ask("{ meter(range: {}) { level } }", [])).errors).toEqual(["meter.level FORBIDDEN read"]);
    expect((await ask("{ meter(range: { steps: [2] }) { level } }", [])).errors).toEqual(["meter FORBIDDEN range"]);
    expect(app.calls).toEqual([]);
    expect(await ask("{ meter(range: {}) { level } }", ["read"])).toEqual({ data: { meter: { level: 7 } } });
    expect(app.calls).toEqual(["middleware"]);
  });

  it("does not start with a rule on a service or a controller", async () => {
    const app = await load(`
      @Injectable() class Service { @Permission("a") pay() {} }
      @Permission("a") @Controller() class Rest { @Get() all() {} }
      @Resolver() class Open { @Query(() => Int) open() {} }
      export const resolvers = [Open, Service], controllers = [Rest];`);
    expect((await problemsIn(serve(app))).sort()).toEqual([
      expect.stringMatching(/^Rest: @Permission would have no effect/),
      expect.stringMatching(/^Service.pay: @Permission would have no effect/),
    ]);
  });

  // Version 12 cannot build two schemas that share a type.
  it.skipIf(isNestGraphql12)(
    "gives each of its schemas the rules of what that schema includes, and of the fields they share",
    async () => {
      const { Shop, BackOffice } = await load(`
      @ObjectType() class Product { @Field(() => Int, nullable) margin: number; }
      @Resolver() class Products { @Query(() => Product) product() { return { margin: 7 }; } }
      @Permission("office") @Resolver(() => Product) class Margins {
        @Query(() => Product, nullable) best() { return {}; }
        @ResolveField(() => Int, nullable) margin() { return 7; }
      }
      @Module({ providers: [Products] }) export class Shop {}
      @Module({ providers: [Margins] }) export class BackOffice {}`);
      const graphql = (path, included) =>
        GraphQLModule.forRoot({
          driver: protectDriver(ApolloDriver),
          autoSchemaFile: true,
          path,
          include: [included],
          permissions: { authorities },
        });
      const imports = [Shop, BackOffice, graphql("/graphql", Shop), graphql("/office", BackOffice)];
      const { ask, origin } = await serveModule({ imports });
      expect((await ask("{ product { margin } }", [])).errors).toEqual(["product.margin FORBIDDEN office"]);
      const office = clientOf(`${origin}/office`);
      expect((await office("{ best { margin } }", [])).errors).toEqual(["best FORBIDDEN office"]);
      expect(await office("{ best { margin } }", ["office"])).toEqual({ data: { best: { margin: 7 } } });
    },
  );

  it.each([
    ["renames types", (schema) => wrapSchema({ schema, transforms: [new RenameTypes((name) => `New${name}`)] })],
    [
      "rebuilds the schema from its SDL",
      (schema) =>
        addResolversToSchema({ schema: buildSchema(printSchema(schema)), resolvers: getResolversFromSchema(schema) }),
    ],
  ])("keeps its rules through a transformSchema that %s", async (_, transformSchema) => {
    const cases = [{ ...PLACEMENTS.field, decorators: [`@Permission("a")`, PLACEMENTS.field.others[0]] }];
    const { source, queries } = applicationOf(cases, "Transformed");
    const { ask } = await serve(await load(source), { transformSchema, sortSchema: true });
    expect((await ask(queries[0], [])).errors).toEqual(["qTransformed0.value FORBIDDEN a"]);
    expect((await ask(queries[0], ["a"])).data).toEqual({ qTransformed0: { value: 7 } });
  });

  it("does not start if a transformSchema loses a rule, but may remove what has one", async () => {
    const app = await load(`
      @Permission("a") @ObjectType() class Vault { @Permission("b") @Field(() => Int) gold: number; @Field(() => Int) id: number; }
      @Resolver() class Vaults { @Query(() => Vault) vault() {} }
      export const resolvers = [Vaults];`);
    const rebuilding = (from, to) => ({
      transformSchema: (schema) => buildSchema(printSchema(schema).replaceAll(from, to)),
    });
    expect(await problemsIn(serve(app, rebuilding("Vault", "Safe")))).toEqual([
      expect.stringMatching(/^Vault: transformSchema may have renamed it .* Safe is new/),
      expect.stringMatching(/^Vault.gold: transformSchema may have renamed it/),
    ]);
    expect(await problemsIn(serve(app, rebuilding("gold", "coins")))).toEqual([
      expect.stringMatching(/^Vault.gold: .* Vault.coins is new/),
    ]);
    const typeDefs = `${permissionTypeDefs} type Query { pay: Int @permission(name: "a") }`;
    expect(await problemsIn(serve({ resolvers: [] }, { typeDefs, ...rebuilding("", "") }))).toEqual([
      expect.stringMatching(/^Query.pay: transformSchema drops its rule/),
    ]);

    const transforms = [
      new FilterObjectFields((_, field) => field !== "gold"),
      new RenameTypes((name) => `New${name}`),
    ];
    const { schema } = await serve(app, { transformSchema: (schema) => wrapSchema({ schema, transforms }) });
    expect(places(schema)).toEqual({ a: "NewVault" });
  });

  it("cannot hand a class with Nest's decorator to resolversOf", async () => {
    const source = `
      import { resolversOf } from "graphql-granular-permissions";
      import { Permission } from "graphql-granular-permissions/nest";
      class Plain { @Permission("a") secret() {} }
      resolversOf(new Plain());`;
    await expect(compile(source)).rejects.toThrow("Plain.secret: resolversOf() cannot enforce");
  });
});
