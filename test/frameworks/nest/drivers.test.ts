import { ApolloDriver, ApolloFederationDriver, ApolloGatewayDriver } from "@nestjs/apollo";
import { AbstractGraphQLDriver, GraphQLModule } from "@nestjs/graphql";
import { MercuriusDriver, MercuriusFederationDriver } from "@nestjs/mercurius";
import { FastifyAdapter } from "@nestjs/platform-fastify";
import { memoryCatalog, permissionTypeDefs } from "graphql-granular-permissions";
import { protectDriver } from "graphql-granular-permissions/nest";
import { describe, expect, it, vi } from "vitest";
import { CURRENT_LIVE_RULES } from "../../../src/rules/live-rules.js";
import { writeScratch } from "../../support/compile.js";
import { post } from "../../support/http.js";
import { createTopic } from "../../support/sockets.js";
import { problemsIn } from "../support.js";
import { authorities, isNestGraphql12, load, openSocket, serve, serveModule, serveUnprotected } from "./support.js";

const SERVERS = {
  Apollo: {
    plain: ApolloDriver,
    federated: ApolloFederationDriver,
    options: () => ({
      subscriptions: { "graphql-ws": true },
      context: ({ req, extra }) => ({ req: req ?? extra.request }),
    }),
  },
  Mercurius: {
    plain: MercuriusDriver,
    federated: MercuriusFederationDriver,
    options: () => ({
      adapter: new FastifyAdapter(),
      context: (req) => ({ req }),
      subscription: { fullWsTransport: true, context: (_, req) => ({ req }) },
    }),
  },
};

const STYLES = {
  "code first": {
    options: (isFederated) => ({ autoSchemaFile: isFederated ? { federation: 2 } : true }),
    source: `
      @Directive('@key(fields: "id")') @ObjectType() class Employee {
        @Field(() => Int) id: number;
        @Permission("desk") @Field(() => Int, nullable) desk: number;
      }
      const [type, int] = [() => Employee, () => Int];
      const [Resolves, GetsEmployee, Writes] = [Resolver(type), Query(type, nullable), Mutation(int, nullable)];
      const [Computes, Streams] = [ResolveField(int, { name: "salary", nullable: true }), Subscription(int, { resolve: (n) => n })];`,
  },
  "schema first": {
    options: (isFederated) => ({
      typeDefs: `${permissionTypeDefs}
        type Employee ${isFederated ? `@key(fields: "id")` : ""} {
          id: Int!, desk: Int @permission(name: "desk"), salary(year: Float): Int
        }
        type Query { me: Employee } type Mutation { raise: Int } type Subscription { raised: Int }`,
    }),
    source: `
      const [Resolves, GetsEmployee, Writes] = [Resolver("Employee"), Query(), Mutation("raise")];
      const [Computes, Streams] = [ResolveField("salary"), Subscription("raised", { resolve: (n) => n })];`,
  },
};

const staff = (isFederated) => `
  export const topic = {};
  @Permission("staff") @Resolves class Staff {
    @GetsEmployee me() { return { id: 1, desk: 7 }; }
    @Permission("raise") @Writes raise() { return calls.push("raise"); }
    @Permission("salary") @Computes pay(@Permission("history") @Args("year", nullable) year: number) { return 7; }
    @Permission("watch") @Streams raised() { return topic.subscribe(); }
    ${isFederated ? `@Permission("load") @ResolveReference() load({ id }) { calls.push("load"); return { id }; }` : ""}
  }
  export const resolvers = [Staff];`;

function firstEvent(origin, held, query = "subscription { raised }") {
  return openSocket(origin, { headers: { authorization: JSON.stringify(held) } })(query).next();
}

describe.each(Object.entries(SERVERS))("on %s", (_, server) => {
  describe.each(Object.entries(STYLES))("%s", (_, style) => {
    async function start(isFederated, permissions = {}) {
      const app = await load(style.source + staff(isFederated));
      const driver = protectDriver(isFederated ? server.federated : server.plain);
      const options = { driver, ...server.options(), ...style.options(isFederated), permissions };
      // Its Apollo subgraphs have no subscriptions.
      if (isFederated && isNestGraphql12) Reflect.deleteProperty(options, "subscriptions");
      return { ...app, ...(await serve(app, options)) };
    }

    it.each([false, true])(
      "enforces rules, fills the catalog and restricts caches (federated: %s)",
      async (isFederated) => {
        const onReconciled = vi.fn();
        const { ask, calls, origin } = await start(isFederated, { catalog: memoryCatalog(), onReconciled });
        expect((await ask("{ me { id } }", [])).errors).toEqual(["me FORBIDDEN staff"]);
        expect((await ask("mutation { raise }", ["staff"])).errors).toEqual(["raise FORBIDDEN raise"]);
        expect(calls).toEqual([]);
        expect((await ask("{ me { desk salary } }", ["staff"])).errors).toEqual([
          "me.desk FORBIDDEN desk",
          "me.salary FORBIDDEN salary",
        ]);
        expect(await ask("{ me { desk salary past: salary(year: 1) } }", ["staff", "desk", "salary"])).toEqual({
          data: { me: { desk: 7, salary: 7, past: null } },
          errors: ["me.past FORBIDDEN history"],
        });
        const names = ["desk", "history", ...(isFederated ? ["load"] : []), "raise", "salary", "staff", "watch"];
        expect(onReconciled).toHaveBeenCalledExactlyOnceWith(expect.objectContaining({ added: names }));
        expect((await post(`${origin}/graphql`, "{ me { id } }", ["staff"])).headers["cdn-cache-control"]).toBe(
          "no-store",
        );
      },
    );

    it("passes hideForbidden on to the server's plugin", async () => {
      const { ask } = await start(false, { hideForbidden: true });
      const query = `{ me { desk } __type(name: "Employee") { fields { name } } }`;
      const fields = expect.arrayContaining([{ name: "id" }, { name: "desk" }]);
      const { data } = await ask(query, ["staff", "desk"]);
      expect(data).toEqual({ me: { desk: 7 }, __type: { fields } });
      expect(data.__type.fields).toHaveLength(2);
      expect((await ask(query, ["staff"])).errors).toEqual([expect.stringMatching(/VALIDATION_FAILED|Cannot query/)]);
    });

    it("loads no entity for a caller who fails the rules of @ResolveReference or of its class", async () => {
      const { ask, calls } = await start(true);
      const query = `{ _entities(representations: [{ __typename: "Employee", id: 1 }]) { ... on Employee { id } } }`;
      expect((await ask(query, ["staff"])).errors).toEqual(["_entities.0 FORBIDDEN load"]);
      expect((await ask(query, ["load"])).errors).toEqual(["_entities.0 FORBIDDEN staff"]);
      expect(calls).toEqual([]);
      expect(await ask(query, ["staff", "load"])).toEqual({ data: { _entities: [{ id: 1 }] } });
      expect((await ask("{ _service { sdl } }")).data._service.sdl).toContain("type Employee");
    });

    it("opens a subscription only for a holder", async () => {
      const { origin, topic: slot } = await start(false);
      const topic = createTopic();
      slot.subscribe = () =>
        Object.assign(topic.subscribe()[Symbol.asyncIterator](), {
          [Symbol.asyncIterator]() {
            return this;
          },
        });
      // Mercurius 14 sends that error in a form which makes the client close the socket.
      const refusal = isNestGraphql12 && server === SERVERS.Mercurius ? /^closed$/ : /FORBIDDEN watch$/;
      expect((await firstEvent(origin, ["staff"])).errors).toEqual([expect.stringMatching(refusal)]);
      expect(topic.opened).toBe(0);
      const event = firstEvent(origin, ["staff", "watch"]);
      await topic.untilListening(1);
      topic.publish(7);
      expect(await event).toEqual({ data: { raised: 7 } });
    });
  });

  it("hides what is forbidden over HTTP and over its socket", async () => {
    const app = await load(STYLES["code first"].source + staff(false));
    const permissions = {
      hideForbidden: true,
      rules: { "Employee.id": { policy: "never" } },
      policies: { never: { caller: () => false } },
    };
    const { ask, origin } = await serve(app, { driver: protectDriver(server.plain), ...server.options(), permissions });
    const query = `{ __type(name: "Employee") { fields { name } } }`;
    for (const answer of [await ask(query, ["staff", "desk"]), await firstEvent(origin, ["staff", "desk"], query)]) {
      expect(answer.data.__type.fields).toEqual([{ name: "desk" }]);
    }
  });

  it("narrows a public resolver class with a live rule, and judges the objects of a mapped type", async () => {
    const app = await load(`
      @Permission({ policy: "isEven" }) @ObjectType() class Leaf { @Field(() => Int) id: number; }
      @ObjectType() class LeafId extends PickType(Leaf, ["id"]) {}
      @Public() @Resolver() class Leaves { @Query(() => [LeafId], nullable) leaves() { return [{ id: 1 }, { id: 2 }]; } }
      export const resolvers = [Leaves];`);
    let stored: unknown[] = [];
    const permissions = {
      policies: { isEven: { object: ({ object }) => object.id % 2 === 0 } },
      fallbackRules: { "*": "deny" },
      liveRules: { store: { [CURRENT_LIVE_RULES]: () => stored }, on: ["Query.*"] },
    };
    const { ask } = await serve(app, { driver: protectDriver(server.plain), ...server.options(), permissions });
    expect(await ask("{ leaves { id } }", [])).toEqual({ data: { leaves: [{ id: 2 }] } });
    stored = [{ pattern: "Query.leaves", value: "live" }];
    expect((await ask("{ leaves { id } }", [])).errors).toEqual(["leaves FORBIDDEN live"]);
    expect(await ask("{ leaves { id } }", ["live"])).toEqual({ data: { leaves: [{ id: 2 }] } });
  });

  it("refuses a whole mutation with rejectOperations, and denies by default", async () => {
    const app = await load(`
      @Resolver() class Writes {
        @Query(() => Int, nullable) unmarked() { return 7; }
        @Public() @Mutation(() => Int, nullable) first() { return calls.push("first"); }
        @Permission("second") @Mutation(() => Int, nullable) second() {}
      }
      export const resolvers = [Writes];`);
    const permissions = { rejectOperations: "mutations", fallbackRules: { "*": "deny" } };
    const { ask } = await serve(app, { driver: protectDriver(server.plain), ...server.options(), permissions });
    expect((await ask("mutation { first second }", [])).errors).toEqual(["second FORBIDDEN second"]);
    expect(app.calls).toEqual([]);
    expect((await ask("{ unmarked }", [])).errors).toEqual(["unmarked FORBIDDEN"]);
  });
});

it.each([ApolloDriver, ApolloFederationDriver])(
  "keeps the rules of a type and its extension in typePaths",
  async (driver) => {
    const typePaths = writeScratch({
      "base.graphql": `type Query { box: Box } type Box @permission(name: "a") { id: Int }`,
      "more.graphql": `extend type Box @permission(name: "b") { size: Int }`,
    });
    const { ask } = await serve({}, { driver: protectDriver(driver), typePaths, typeDefs: permissionTypeDefs });
    expect((await ask("{ box { id } }", ["a"])).errors).toEqual(["box FORBIDDEN b"]);
    expect((await ask("{ box { id } }", ["b"])).errors).toEqual(["box FORBIDDEN a"]);
  },
);

it("guards a field that a Mercurius loader resolves, and asks its policy once", async () => {
  const app = await load(`
    @ObjectType() class Row { @Permission({ name: "a", policy: "yes" }) @Field(() => Int, nullable) value: number; }
    @Resolver() class Rows { @Query(() => Row) row() { return {}; } }
    export const resolvers = [Rows];`);
  const yes = vi.fn(() => true);
  const { ask } = await serve(app, {
    driver: protectDriver(MercuriusDriver),
    adapter: new FastifyAdapter(),
    loaders: { Row: { value: async (rows) => rows.map(() => 7) } },
    permissions: { policies: { yes } },
  });
  expect((await ask("{ row { value } }", [])).errors).toEqual(["row.value FORBIDDEN a"]);
  expect(await ask("{ row { value } }", ["a"])).toEqual({ data: { row: { value: 7 } } });
  expect(yes).toHaveBeenCalledOnce();
});

it("takes its options from forRootAsync, and runs ahead of a request-scoped resolver and its enhancers", async () => {
  const { Owners, OwnersModule, Documents, calls } = await load(`
    @Injectable() export class Owners { owns(id) { return id === 1; } }
    @Module({ providers: [Owners], exports: [Owners] }) export class OwnersModule {}
    const guard = { canActivate: (host) => calls.push("guard") && host.getArgByIndex(2).req.headers.authorization !== '["read","banned"]' };
    const interceptor = { intercept: (_, next) => calls.push("interceptor") && next.handle() };
    const pipe = { transform: (id) => calls.push("pipe") && id * 7 };
    @Injectable({ scope: Scope.REQUEST }) @Resolver() export class Documents {
      constructor() { calls.push("constructor"); }
      @UseGuards(guard) @Permission({ name: "read", policy: "owns" }) @UseInterceptors(interceptor) @Query(() => Int, nullable)
      document(@Args("id", pipe) id: number) { return id; }
    }`);
  const graphql = GraphQLModule.forRootAsync({
    driver: protectDriver(ApolloDriver),
    imports: [OwnersModule],
    inject: [Owners],
    useFactory: (owners) => ({
      autoSchemaFile: true,
      permissions: { authorities, policies: { owns: ({ args }) => owners.owns(args.id) } },
    }),
  });
  const { ask } = await serveModule({ imports: [graphql], providers: [Documents] });
  expect((await ask("{ document(id: 1) }", [])).errors).toEqual(["document FORBIDDEN read"]);
  expect((await ask("{ document(id: 2) }", ["read"])).errors).toEqual(["document FORBIDDEN"]);
  expect(calls).toEqual([]);
  expect(await ask("{ document(id: 1) }", ["read"])).toEqual({ data: { document: 7 } });
  expect(calls).toEqual(["constructor", "guard", "interceptor", "pipe"]);
  expect((await ask("{ document(id: 1) }", ["read", "banned"])).data).toEqual({ document: null });
});

describe("the start fails", () => {
  const typeDefs = "type Query { cat(input: CatInput): Cat } type Cat { age: Int } input CatInput { age: Int }";
  const cats = `@Resolver() class Cats { @Permission("a") @Query() cat() {} } export const resolvers = [Cats];`;

  it("for a rule on a class that only stands in for a type of the SDL", async () => {
    const app = await load(`
      class Dog { @Permission("a") age: number; }
      class CatDto { @Permission("a") age: number; }
      @Resolver("Cat") class Cats {
        @Query() cat(@Args("input") input: CatDto, @Permission("a") @Args("misspelt") other: number) {}
        @Permission("a") @ResolveReference() load() {}
      }
      export const resolvers = [Cats];`);
    expect((await problemsIn(serve(app, { typeDefs: `${typeDefs} type Dog { age: Int }` }))).sort()).toEqual([
      expect.stringMatching(/^CatDto.age: .* write the directive there/),
      expect.stringMatching(/^Cats.cat, parameter 2: /),
      expect.stringMatching(/^Cats.load: /),
      expect.stringMatching(/^Dog.age: .* write the directive there/),
    ]);
  });

  it("for a schema-first method without protectDriver", async () => {
    expect(await problemsIn(serveUnprotected(await load(cats), { typeDefs, autoSchemaFile: false }))).toEqual([
      expect.stringMatching(/^Cats.cat: Nothing enforces/),
    ]);
  });

  class OwnDriver extends AbstractGraphQLDriver {
    async start() {}
    async stop() {}
  }

  it.each([
    ["a misspelt option", { permissions: { fallbackRule: {} } }, 'Did you mean "fallbackRules"'],
    ["a bad option of the plugin", { permissions: { cache: "public" } }, 'expected "cache" to be one of'],
    [
      "hideForbidden beside a socket that cannot hide",
      { permissions: { hideForbidden: true }, installSubscriptionHandlers: true },
      'use subscriptions: { "graphql-ws": true }',
    ],
    ["a gateway", { driver: protectDriver(ApolloGatewayDriver) }, "Use protectDriver() in each subgraph"],
    [
      "a plugin's option on an unknown server",
      { driver: protectDriver(OwnDriver), permissions: { cache: "never" } },
      "there is none for OwnDriver",
    ],
  ])("for %s", async (_, options, message) => {
    expect(await problemsIn(serve(await load(cats), { typeDefs, ...options }))).toEqual([
      expect.stringContaining(message),
    ]);
  });

  it("for something that is no driver", () => {
    expect(() => protectDriver(undefined as any)).toThrow("expects a driver class, such as ApolloDriver");
  });
});
