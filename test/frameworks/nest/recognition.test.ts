// Where the entry must recognise something of Nest's, a miss ends in a refused start or in more rules, never in fewer.
import { ApolloDriver } from "@nestjs/apollo";
import { GraphQLModule } from "@nestjs/graphql";
import { MercuriusDriver } from "@nestjs/mercurius";
import { FastifyAdapter } from "@nestjs/platform-fastify";
import { collectPermissions, permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { mercuriusPermissions } from "graphql-granular-permissions/mercurius";
import { protectDriver } from "graphql-granular-permissions/nest";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { post } from "../../support/http.js";
import { problemsIn } from "../support.js";
import { authorities, load, serve, serveUnprotected } from "./support.js";

const places = (schema) =>
  Object.fromEntries(collectPermissions(schema).map(({ name, coordinates }) => [name, coordinates.join(" ")]));

// As a minifier does. Nest reads a helper's name while it runs, so the name that it has stored goes too.
const MINIFIED = `
  import { TypeMetadataStorage } from "@nestjs/graphql";
  function minified(target) {
    const { objectType, argumentType } = TypeMetadataStorage.metadataByTargetCollection.get(target);
    for (const type of [objectType, argumentType]) if (type) type.name = "t";
    return Object.defineProperty(target, "name", { value: "t" });
  }`;

const SECRETS = `
  @Resolver() class Secrets { @Permission("a") @Query(() => Int, nullable) secret() { return 7; } }
  export const resolvers = [Secrets];`;

// These come first, while no decorator and no protectDriver() has run in this process.
describe("an application that only imports the entry", () => {
  const typeDefs = `${permissionTypeDefs} type Query { secret: Int @permission(name: "a") }`;
  const cure = [expect.stringContaining("driver: protectDriver(YourDriver)")];
  const onMercurius = () => ({ driver: MercuriusDriver, adapter: new FastifyAdapter() });
  const start = (options) => serveUnprotected({}, { autoSchemaFile: false, typeDefs, ...options });

  it("does not start with patterns that nothing reads", async () => {
    const permissions = { rules: { "Query.secret": "a" } };
    expect(await problemsIn(start({ typeDefs: "type Query { secret: Int }", permissions }))).toEqual(cure);
  });

  it("does not start with rules in SDL, unless something else enforces them", async () => {
    expect(await problemsIn(start({}))).toEqual(cure);
    expect(await problemsIn(start(onMercurius()))).toEqual(cure);
    for (const options of [
      { transformSchema: (schema) => protectSchema(schema, { authorities }) },
      { ...onMercurius(), plugins: [{ plugin: mercuriusPermissions, options: { authorities } }] },
    ]) {
      expect((await (await start(options)).ask("{ secret }", [])).errors).toEqual(["secret FORBIDDEN a"]);
    }
  });
});

describe("mapped types", () => {
  it("keep a field resolver's rule with no names, if they were made before any decorator ran", async () => {
    const { resolvers } = await load(`${MINIFIED}
      @ObjectType() class Early { @Field(() => Int) id: number; @Field(() => Int) secret: number; }
      @ObjectType() class Other { @Field(() => Int) size: number; }
      @ObjectType() class Picked extends minified(PickType(Early, ["secret"])) {}
      @ObjectType() class Joined extends minified(IntersectionType(Other, Early)) {}
      @ObjectType({ isAbstract: true }) class Written { @Field(() => Int) secret: number; }
      @ObjectType() class Heir extends Written {}
      @InputType() class Change extends minified(OmitType(Early, ["id"], InputType)) {}
      @Resolver(() => Early) class Earlies {
        @Query(() => Picked) picked(@Args("change") change: Change) {}
        @Query(() => Joined) joined() {}
        @Query(() => Heir) heir() {}
        @Query(() => Early) early() {}
        @Permission("secret") @ResolveField(() => Int) secret() {}
      }
      export const resolvers = [Earlies];`);

    // A version of Nest whose helpers cannot be watched. It comes here since the check runs until it has passed once.
    const lazy = (globalThis as any).GqlLazyMetadataStorageHost;
    const unwatched = vi.spyOn(lazy, "store").mockImplementation(Object.getPrototypeOf(lazy).store);
    expect(await problemsIn(serve({ resolvers }))).toEqual([
      expect.stringContaining("cannot tell what a mapped type was made from"),
    ]);
    unwatched.mockRestore();

    expect(places((await serve({ resolvers })).schema)).toEqual({
      secret: "Change.secret Early.secret Joined.secret Picked.secret",
    });
  });

  it("keep their rules with no names, and whatever class is declared next", async () => {
    const { schema } = await serve(
      await load(`${MINIFIED}
        @ObjectType() class Late { @Field(() => Int) id: number; @Permission("pay") @Field(() => Int) pay: number; }
        @ArgsType() class LateArgs extends minified(OmitType(Late, ["id"], ArgsType)) {}
        @InputType() class LateInput extends OmitType(Late, ["id"], InputType) {}
        @ObjectType({ isAbstract: true }) class Next { @Field(() => Int) pay: number; }
        @ObjectType() class NextHeir extends Next {}
        @Resolver() class Lates { @Query(() => NextHeir) late(@Args() args: LateArgs, @Args("input") input: LateInput) {} }
        export const resolvers = [Lates];`),
    );
    expect(places(schema).pay.replace("Late.pay ", "")).toBe("LateInput.pay Query.late(pay:)");
  });
});

describe("the server's plugin", () => {
  it.each([
    ["Apollo", ApolloDriver, () => undefined],
    ["Mercurius", MercuriusDriver, () => new FastifyAdapter()],
  ])("reaches %s under any name of its driver, or the start fails", async (_, driver: any, adapter) => {
    for (let each = driver; each.prototype !== undefined; each = Object.getPrototypeOf(each)) {
      const [target, { name }] = [each, each];
      Object.defineProperty(target, "name", { value: "t" });
      onTestFinished(() => void Object.defineProperty(target, "name", { value: name }));
    }
    const app = await load(SECRETS);
    const { origin } = await serve(app, { driver: protectDriver(driver), adapter: adapter() });
    expect((await post(`${origin}/graphql`, "{ secret }", ["a"])).headers["cdn-cache-control"]).toBe("no-store");

    class WithoutPlugins extends driver {
      start(options) {
        return super.start({ ...options, plugins: [] });
      }
    }
    expect(await problemsIn(serve(app, { driver: protectDriver(WithoutPlugins as any), adapter: adapter() }))).toEqual([
      expect.stringContaining(`must pass its "plugins" on`),
    ]);
  });
});

describe("the start fails if Nest no longer has", () => {
  const needs = (task) => expect.stringContaining(`cannot ${task}. It needs @nestjs/graphql 12, 13 or 14`);

  it("its explorer of resolvers where it was", async () => {
    class Changed extends ApolloDriver {
      generateSchema(options) {
        const { graphQlFactory } = this;
        Object.assign(this, { graphQlFactory: {} });
        return graphQlFactory.generateSchema(options);
      }
    }
    expect(await problemsIn(serve(await load(SECRETS), { driver: protectDriver(Changed) }))).toEqual([
      needs("find the resolvers"),
    ]);
  });

  it("the same metadata on a handler", async () => {
    const app = await load(`${SECRETS} Reflect.deleteMetadata("graphql:resolver_type", Secrets.prototype.secret);`);
    expect(await problemsIn(serve(app))).toEqual([expect.stringMatching(/^Secrets.secret: .* would have no effect/)]);
  });

  it.each([
    ["its store of decorators", "find the types", () => vi.stubGlobal("GqlLazyMetadataStorageHost", undefined)],
    ["a list of providers on its module", "check the driver", () => Reflect.deleteMetadata("providers", GraphQLModule)],
  ])("%s", async (_, task, change) => {
    const providers = Reflect.getMetadata("providers", GraphQLModule);
    // As in a new process.
    vi.stubGlobal(Symbol.for("graphql-granular-permissions.decoratorUses"), undefined);
    onTestFinished(() => {
      vi.unstubAllGlobals();
      Reflect.defineMetadata("providers", providers, GraphQLModule);
    });
    Reflect.defineMetadata("providers", [], GraphQLModule);
    change();
    expect(await problemsIn(load(`Permission("a");`))).toEqual([needs(task)]);
  });
});
