import "reflect-metadata";
import { ApolloServer } from "@apollo/server";
import { makeExecutableSchema, mergeSchemas } from "@graphql-tools/schema";
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { collectPermissions, protectSchema } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { buildSchema, buildTypeDefsAndResolvers, getMetadataStorage } from "type-graphql";
import { afterEach, describe, expect, it } from "vitest";
import { run } from "../../support/schemas.js";
import { connect, createTopic } from "../../support/sockets.js";
import { testClassDecorators } from "../class-suite.js";
import { applicationOf, PLACEMENTS } from "../placements.js";
import { problemsIn } from "../support.js";
import { load, serve, serveUnprotected } from "./support.js";

// A class whose decorator threw stays half registered, and would fail every later build.
afterEach(() => getMetadataStorage().clear());

testClassDecorators("type-graphql", { load, serve });

const unenforced = expect.stringContaining("has a permission rule that nothing enforces. Serve protectSchema(");

async function everyPlacement(prefix) {
  const cases = Object.values(PLACEMENTS).map((each) => ({
    ...each,
    decorators: [`@Permission("a")`, each.others[0]],
  }));
  const { source, queries } = applicationOf(cases, prefix);
  return { app: await load(source), queries };
}

describe("without protectSchema", () => {
  it("serves no guarded field at any place, even to a holder and beside a protected schema", async () => {
    const { app, queries } = await everyPlacement("Bare");
    const schema = await buildSchema({ resolvers: app.resolvers });
    const protectedSchema = protectSchema(schema);
    for (const query of queries) {
      expect(JSON.stringify(await run(protectedSchema, query, ["a"]))).toContain(":7");
      const { data, errors } = await run(schema, query, ["a"]);
      expect(JSON.stringify(data)).not.toContain(":7");
      expect(errors).toEqual([unenforced]);
    }
    expect(await (await serveUnprotected(app)).ask("{ open }")).toEqual({ data: { open: 1 } });
  });

  it("serves no inherited, simple or withheld field, and all those that have no rule", async () => {
    const { resolvers, calls } = await load(`
      @ObjectType({ simpleResolvers: true }) class Thing { @Field(() => Int, nullable) id: number; }
      @Permission("a") @ObjectType() class Vault extends Thing { @Public() @Field(() => Int, nullable) label: number; }
      @Permission("a") @ObjectType() class Safe { @Field(() => Int, nullable) id: number; }
      const Either = createUnionType({ name: "Either", types: () => [Safe, Thing], resolveType: () => "Safe" });
      @Resolver() abstract class Base { @Query(() => Int, nullable) inherited() { return 7; } }
      @Permission("a") @Resolver() class Sub extends Base {}
      @Resolver() class Things {
        @Query(() => Thing, nullable) thing() { return { id: 1 }; }
        @Query(() => Vault, nullable) vault() { return { id: 7, label: 1 }; }
        @Query(() => Either, nullable) either() { return {}; }
        @Mutation(() => Safe, nullable) crack() { return calls.push("cracked"); }
      }
      export const resolvers = [Sub, Things];`);
    const schema = await buildSchema({ resolvers });
    expect((await run(schema, "{ inherited thing { id } vault { id label } either { __typename } }")).data).toEqual({
      inherited: null,
      thing: { id: 1 },
      vault: { id: null, label: 1 },
      either: null,
    });
    expect((await run(schema, "mutation { crack { id } }")).errors).toEqual([unenforced]);
    expect(calls).toEqual([]);
  });

  it("shows its permissions, and Apollo's plugin refuses to start", async () => {
    const schema = await buildSchema({ resolvers: (await everyPlacement("Plugin")).app.resolvers });
    expect(collectPermissions(schema)[0]!.coordinates).toHaveLength(Object.keys(PLACEMENTS).length);
    const server = new ApolloServer({ schema, plugins: [permissionsPlugin()] });
    await expect(server.start()).rejects.toThrow("Nothing enforces its rules");
  });
});

describe("between buildSchema and protectSchema", () => {
  it("a schema that was rebuilt from its SDL serves no guarded field", async () => {
    const { app, queries } = await everyPlacement("Rebuilt");
    const schema = protectSchema(makeExecutableSchema(await buildTypeDefsAndResolvers({ resolvers: app.resolvers })));
    for (const query of queries) expect((await run(schema, query, [])).errors).toEqual([unenforced]);
  });

  it("two types of one name that are merged keep the rules of both", async () => {
    const apps = await Promise.all(
      ["pay", "desk"].map((name) =>
        load(`
          @ObjectType() class Member { @Permission("${name}") @Field(() => Int, nullable) ${name}: number; }
          @Resolver() class Members { @Query(() => Member) ${name}Of() { return { pay: 7, desk: 7 }; } }
          export const resolvers = [Members];`),
      ),
    );
    const schemas = await Promise.all(apps.map(({ resolvers }) => buildSchema({ resolvers })));
    const schema = protectSchema(mergeSchemas({ schemas }));
    expect((await run(schema, "{ payOf { pay desk } }", ["pay"])).data).toEqual({ payOf: { pay: 7, desk: null } });
    expect((await run(schema, "{ payOf { pay desk } }", ["desk"])).data).toEqual({ payOf: { pay: null, desk: 7 } });
  });

  it("a field that a tool has renamed keeps its rule", async () => {
    const { app } = await everyPlacement("Tool");
    const renamed = mapSchema(await buildSchema({ resolvers: app.resolvers }), {
      [MapperKind.OBJECT_FIELD]: (field, name) => [name === "qTool0" ? "renamed" : name, field],
    });
    expect((await run(protectSchema(renamed), "{ renamed }", [])).errors).toEqual(["renamed FORBIDDEN a"]);
  });
});

it("does not start with a rule on a service, at any attempt, while a later application does", async () => {
  const open = `@Resolver() class Open { @Query(() => Int) open() { return 1; } } export const resolvers = [Open];`;
  const app = await load(`class Service { @Permission("a") pay() {} } @Permission("a") class UnusedBase {} ${open}`);
  const lost = [expect.stringMatching(/^Service.pay: @Permission would have no effect/)];
  expect([await problemsIn(serve(app)), await problemsIn(serve(app))]).toEqual([lost, lost]);
  expect(await problemsIn(serve(await load(open)))).toEqual([]);
});

describe("a build that the entry does not notice", () => {
  // As with a version of TypeGraphQL that copies its storage in another way.
  function buildUnnoticed({ resolvers }) {
    for (const hook of ["build", "clone"]) Reflect.deleteProperty(getMetadataStorage(), hook);
    return problemsIn(buildSchema({ resolvers }).then(protectSchema));
  }
  const unread = [expect.stringMatching(/^buildSchema: TypeGraphQL built this schema without reading @Permission/)];

  it.each(Object.keys(PLACEMENTS))("does not start with a rule at: %s", async (place) => {
    const decorators = [`@Permission("a")`, PLACEMENTS[place].others[0]];
    const { source } = applicationOf([{ ...PLACEMENTS[place], decorators }], "Unnoticed");
    expect(await buildUnnoticed(await load(source))).toEqual(unread);
  });

  it("does not start with a rule on an empty base class", async () => {
    const app = await load(`
      @Permission("a") class Base {}
      @Resolver() class Heir extends Base { @Query(() => Int) heir() { return 7; } }
      export const resolvers = [Heir];`);
    expect(await buildUnnoticed(app)).toEqual(unread);
  });
});

it("refuses the decorator for NestJS", async () => {
  const source = `
    import { Permission as NestPermission } from "graphql-granular-permissions/nest";
    @ObjectType() class Mixed { @NestPermission("a") @Field(() => Int) id: number; }`;
  await expect(load(source)).rejects.toThrow('Import it from "graphql-granular-permissions/type-graphql"');
});

it("does not start with the decorator for NestJS where it runs before any of TypeGraphQL's", async () => {
  const app = await load(`
    import { Permission as NestPermission } from "graphql-granular-permissions/nest";
    @Resolver() class Early { @Query(() => Int) @NestPermission("a") early() { return 7; } }
    export const resolvers = [Early];`);
  expect(await problemsIn(serve(app))).toEqual([expect.stringMatching(/^Early.early: .*permissions\/type-graphql"/)]);
});

it("guards a subscription over a socket, and opens none without protectSchema", async () => {
  const { resolvers } = await load(`
    @Permission("watch") @Resolver() class Alarms {
      @Public() @Query(() => Int) open() {}
      @Subscription(() => Int, { topics: "alarm" }) alarm(@Parent() level: number) { return level; }
    }
    export const resolvers = [Alarms];`);
  const topic = createTopic();
  const plain = await buildSchema({ resolvers, pubSub: topic as any });
  const subscribeTo = async (schema, authorities) =>
    (await connect({ schema, context: { authorities } }))("subscription { alarm }");

  expect((await (await subscribeTo(plain, ["watch"])).next()).errors).toEqual([unenforced]);
  expect((await (await subscribeTo(protectSchema(plain), [])).next()).errors).toEqual(["alarm FORBIDDEN watch"]);
  expect(topic.opened).toBe(0);

  const event = (await subscribeTo(protectSchema(plain), ["watch"])).next();
  await topic.untilListening(1);
  topic.publish(7);
  expect(await event).toEqual({ data: { alarm: 7 } });
});
