import { ApolloDriver } from "@nestjs/apollo";
import { GraphQLModule } from "@nestjs/graphql";
import { JwtService } from "@nestjs/jwt";
import { MercuriusDriver } from "@nestjs/mercurius";
import { FastifyAdapter } from "@nestjs/platform-fastify";
import { protectDriver } from "graphql-granular-permissions/nest";
import { rowPolicy } from "graphql-granular-permissions/rows";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createTopic } from "../../support/sockets.js";
import { problemsIn } from "../support.js";
import { askWith, load, openSocket, serveModule } from "./support.js";

const SERVERS = {
  Apollo: { driver: ApolloDriver, adapter: () => undefined, sockets: { subscriptions: { "graphql-ws": true } } },
  Mercurius: {
    driver: MercuriusDriver,
    adapter: () => new FastifyAdapter(),
    sockets: { subscription: { fullWsTransport: true } },
  },
};

const APPLICATION = `
  import { NotFoundException, ServiceUnavailableException, SetMetadata, UnauthorizedException } from "@nestjs/common";
  import { APP_GUARD, Reflector } from "@nestjs/core";
  import { GqlExecutionContext } from "@nestjs/graphql";
  import { JwtModule, JwtService } from "@nestjs/jwt";
  import { AuthGuard, PassportStrategy } from "@nestjs/passport";
  import { ExtractJwt, Strategy } from "passport-jwt";

  const requestOf = (host) => GqlExecutionContext.create(host).getContext().req;
  @Injectable() class Users {
    find({ sub, permissions }) {
      if (sub === "deleted") throw new NotFoundException();
      if (sub === "broken") throw new Error("connection refused");
      if (sub === "unavailable") throw new ServiceUnavailableException();
      return { id: sub, permissions };
    }
  }
  @Injectable() class JwtStrategy extends PassportStrategy(Strategy) {
    constructor(private users: Users) {
      super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: "secret" });
    }
    validate(claims) { return this.users.find(claims); }
  }
  @Injectable() class GqlAuthGuard extends AuthGuard("jwt") { getRequest(host) { return requestOf(host); } }
  @Injectable() class TokenGuard {
    constructor(private jwt: JwtService, private users: Users) {}
    async canActivate(host) {
      const req = requestOf(host);
      const claims = await this.jwt.verifyAsync(req.headers.authorization?.slice(7)).catch(() => undefined);
      if (claims === undefined) throw new UnauthorizedException();
      req.user = this.users.find(claims);
      return req.user.id !== "logged-out";
    }
  }
  const Open = () => SetMetadata("isPublic", true);
  @Injectable() class SkippingGuard extends GqlAuthGuard {
    constructor(private reflector: Reflector) { super(); }
    canActivate(host) {
      return this.reflector.getAllAndOverride("isPublic", [host.getHandler(), host.getClass()]) || super.canActivate(host);
    }
  }
  export const guards = { AuthGuard: AuthGuard("jwt"), GqlAuthGuard, TokenGuard, SkippingGuard };

  export const topic = {};
  @ObjectType() class Account {
    @Field() id: string;
    @Permission({ name: "email:read", orPolicy: "isSelf" }) @Field(nullable) email: string;
  }
  @Resolver() class Accounts {
    @Open() @Permission("stats") @Query(() => Int, nullable) stats() { return 7; }
    @Open() @Query(() => Int) open() { return 1; }
    @Open() @Mutation(() => Account) login(@Args("id") id: string) { calls.push("login"); return { id, email: "@" }; }
    @UseGuards(TokenGuard) @Mutation(() => Int, nullable) touch() { return 1; }
    @Permission("stats") @Subscription(() => Int, { nullable: true, resolve: (n) => n }) counted() { return topic.subscribe(); }
  }
  export const authModule = (extra = []) => {
    @Module({ imports: [JwtModule.register({ secret: "secret" })], providers: [Users, JwtStrategy, Accounts, ...extra] })
    class AuthModule {}
    return AuthModule;
  };
  export const globalGuard = { provide: APP_GUARD, useClass: SkippingGuard };`;

const tokenOf = (sub, permissions = ["stats"]) =>
  `Bearer ${new JwtService({ secret: "secret" }).sign({ sub, permissions }, { expiresIn: "1h" })}`;

const isSelf = ({ parent, context }) => parent.id === context.req.user?.id;

async function start(server, guard, permissions = {}) {
  const app = await load(APPLICATION);
  const graphql = GraphQLModule.forRoot({
    driver: protectDriver(server.driver),
    autoSchemaFile: true,
    ...server.sockets,
    permissions: {
      authenticate: typeof guard === "string" ? app.guards[guard] : guard(app.guards),
      authorities: ({ req }) => req.user?.permissions,
      policies: { isSelf },
      ...permissions,
    },
  });
  const imports = [graphql, app.authModule(guard === "SkippingGuard" ? [app.globalGuard] : [])];
  const { origin } = await serveModule({ imports }, server.adapter());
  return { ...app, origin, ask: (query, authorization?) => askWith(origin, query, { authorization }) };
}

const anonymous = { data: { open: 1, stats: null }, errors: [expect.stringMatching(/^stats UNAUTHENTICATED/)] };

describe.each(Object.entries(SERVERS))("on %s", (_, server) => {
  describe.each(["AuthGuard", "TokenGuard", "SkippingGuard"])("with %s", (guard) => {
    it("knows the caller before any rule, and leaves open fields to one whom the guard refuses", async () => {
      const onDenied = vi.fn();
      const { ask } = await start(server, guard, { onDenied });
      expect(await ask("{ open stats }", tokenOf("1"))).toEqual({ data: { open: 1, stats: 7 } });
      expect((await ask("{ stats }", tokenOf("1", []))).errors).toEqual(["stats FORBIDDEN stats"]);
      for (const token of [undefined, `${tokenOf("1")}x`, tokenOf("deleted")]) {
        expect(await ask("{ open stats }", token)).toEqual(anonymous);
      }
      for (const sub of ["broken", "unavailable"]) {
        expect(await ask("{ open stats }", tokenOf(sub))).toEqual({
          data: { open: 1, stats: null },
          errors: [expect.stringMatching(/^stats INTERNAL_SERVER_ERROR/)],
        });
      }
      expect(onDenied.mock.calls.at(-2)![0].cause).toEqual(new Error("connection refused"));
    });

    it("authenticates a socket, and ends its stream when the token expires", async () => {
      const { origin, topic: slot } = await start(server, guard);
      const topic = createTopic();
      slot.subscribe = () => {
        const events = topic.subscribe()[Symbol.asyncIterator]();
        return { ...events, [Symbol.asyncIterator]: () => events };
      };
      const stranger = openSocket(origin, {});
      expect(await stranger("{ open stats }").next()).toEqual(anonymous);
      const byHeader = openSocket(origin, { headers: { authorization: tokenOf("1") } });
      expect(await byHeader("{ stats }").next()).toEqual({ data: { stats: 7 } });

      const stream = openSocket(origin, { connectionParams: { Authorization: tokenOf("1") } })(
        "subscription { counted }",
      );
      const first = stream.next();
      await topic.untilListening(1);
      topic.publish(1);
      expect(await first).toEqual({ data: { counted: 1 } });

      vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 2 * 3600_000 });
      onTestFinished(() => void vi.useRealTimers());
      topic.publish(2);
      expect((await stream.next()).errors).toEqual([expect.stringMatching(/^counted UNAUTHENTICATED/)]);
      expect(await stream.next()).toBe("complete");
      await topic.untilListening(0);
    });
  });

  it("gives nothing to a token that the guard refuses after it has set req.user, not by a policy either", async () => {
    const { ask } = await start(server, "TokenGuard");
    expect(await ask("{ open stats }", tokenOf("logged-out"))).toEqual(anonymous);
    // The guard of `touch` sets req.user again.
    const own = (id) => `mutation { a: login(id: "${id}") { email } touch b: login(id: "${id}") { email } }`;
    expect((await ask(own("1"), tokenOf("1"))).data).toEqual({ a: { email: "@" }, touch: 1, b: { email: "@" } });
    expect((await ask(own("logged-out"), tokenOf("logged-out"))).data).toEqual({
      a: { email: null },
      touch: null,
      b: { email: null },
    });
  });

  it("hides that user also from a policy that finds the request through the response", async () => {
    const isSelf = ({ parent, context: { res, reply } }) => parent.id === (reply?.request ?? res.req).user?.id;
    const withResponse = server === SERVERS.Apollo ? { ...server, sockets: { context: (both) => both } } : server;
    const { ask } = await start(withResponse, "TokenGuard", { policies: { isSelf } });
    const emailOf = async (id) =>
      (await ask(`mutation { login(id: "${id}") { email } }`, tokenOf(id))).data.login.email;
    expect([await emailOf("1"), await emailOf("logged-out")]).toEqual(["@", null]);
  });

  it("hides by what the guard says, over HTTP and over a socket", async () => {
    const { ask, origin } = await start(server, "TokenGuard", { hideForbidden: true });
    const query = `{ __type(name: "Query") { fields { name } } }`;
    const overSocket = (text, authorization) =>
      openSocket(origin, { connectionParams: { authorization } })(text).next();
    for (const send of [ask, overSocket]) {
      const namesFor = async (sub) => (await send(query, tokenOf(sub))).data.__type.fields.map(({ name }) => name);
      expect(await namesFor("1")).toEqual(["stats", "open"]);
      expect(await namesFor("logged-out")).toEqual(["open"]);
      expect(await send("{ stats }", tokenOf("1"))).toEqual({ data: { stats: 7 } });
    }
  });

  it("rejects a whole operation by what the guard says", async () => {
    const { ask } = await start(server, "TokenGuard", { rejectOperations: "all" });
    expect(await ask("{ open stats }", tokenOf("1"))).toEqual({ data: { open: 1, stats: 7 } });
    const { data, errors } = await ask("{ open stats }", tokenOf("logged-out"));
    expect([data ?? null, errors]).toEqual([null, [expect.stringContaining("UNAUTHENTICATED")]]);
  });

  it("shows a guard none of a socket's cookies, nor any parameter but its authorization", async () => {
    const seen: unknown[] = [];
    const canActivate = (host) => seen.push(host.switchToHttp().getRequest().headers) === 0;
    const { origin } = await start(server, () => ({ canActivate }));
    const connectionParams = { "x-user": "1", headers: { authorization: "token", "x-user": "1" } };
    await openSocket(origin, { headers: { cookie: "session=1" }, connectionParams })("{ stats }").next();
    expect(seen).toEqual([{ authorization: "token" }]);
  });
});

it("asks a list of guards in turn, once an operation, and only if it meets a rule", async () => {
  const { of } = await import("rxjs");
  const canActivate = vi.fn((host) => of(true, host.getArgByIndex(2).req.user.id === "1"));
  const { ask } = await start(SERVERS.Apollo, ({ GqlAuthGuard }) => [GqlAuthGuard, { canActivate }]);
  await ask("{ open }", tokenOf("1"));
  expect(await ask("{ open stats }")).toEqual(anonymous);
  expect(canActivate).not.toHaveBeenCalled();
  expect(await ask("{ a: stats b: stats }", tokenOf("1"))).toEqual({ data: { a: 7, b: 7 } });
  expect(canActivate).toHaveBeenCalledOnce();
  expect(await ask("{ open stats }", tokenOf("2"))).toEqual(anonymous);
});

it.each([
  ["caller", { caller: ({ context }) => context.req.user !== undefined }],
  ["object", { object: ({ context }) => context.req.user !== undefined }],
  ["after", { after: async ({ context }) => (await Promise.resolve(context)).req.user !== undefined }],
  ["row", rowPolicy(({ context }) => ({ id: context.req.user?.id }))],
])("hides a refused user from a policy of the form %s", async (form, isUser) => {
  const rules = { [form === "after" ? "Account.id" : "Account"]: { policy: "isUser" } };
  const { ask } = await start(SERVERS.Apollo, "TokenGuard", { rules, policies: { isSelf, isUser } });
  const login = (id) => ask(`mutation { login(id: "${id}") { id } }`, tokenOf(id));
  expect(await login("1")).toEqual({ data: { login: { id: "1" } } });
  expect(await login("logged-out")).toEqual({ data: null, errors: [expect.stringContaining("UNAUTHENTICATED")] });
});

describe("the guard's instance", () => {
  const SECRETS = `
    @Resolver() export class Secrets { @Permission("a") @Query(() => Int, nullable) secret() { return 7; } }`;
  const graphqlWith = (authenticate) =>
    GraphQLModule.forRoot({
      driver: protectDriver(ApolloDriver),
      autoSchemaFile: true,
      permissions: { authenticate, authorities: () => ["a"] },
    });

  it("is made for each request if it is request-scoped, and shares that request's services", async () => {
    const { Guard, Session, Names } = await load(`
      import { REQUEST } from "@nestjs/core";
      @Injectable({ scope: Scope.REQUEST }) export class Session { constructor(@Inject(REQUEST) public context) {} }
      @Injectable() export class Guard {
        constructor(private session: Session) {}
        canActivate() { return (this.session.name = this.session.context.req.headers.authorization) !== "stranger"; }
      }
      @Resolver() export class Names {
        constructor(private session: Session) {}
        @Permission("a") @Query(() => String, nullable) name() { return this.session.name; }
      }`);
    const { origin } = await serveModule({ imports: [graphqlWith(Guard)], providers: [Guard, Session, Names] });
    const answers = await Promise.all(
      ["one", "stranger", "two"].map((authorization) => askWith(origin, "{ name }", { authorization })),
    );
    expect(answers.map(({ data }) => data.name)).toEqual(["one", null, "two"]);
    expect(await problemsIn(serveModule({ imports: [graphqlWith(Guard)], providers: [Session, Names] }))).toEqual([
      expect.stringMatching(/has Guard, which Nest cannot construct. Add it to the "providers".* request-scoped/),
    ]);
  });

  it("is not guessed where modules give it different services", async () => {
    const { Guard, Secrets, moduleWith } = await load(`${SECRETS}
      @Injectable() export class Guard { constructor(@Inject("answer") private answer) {} canActivate() { return this.answer; } }
      export function moduleWith(useValue, extra = []) {
        @UseGuards(Guard) @Controller() class Routes {}
        @Module({ controllers: [Routes], providers: [{ provide: "answer", useValue }, ...extra] }) class Area {}
        return Area;
      }`);
    const serveWith = (...areas) => serveModule({ imports: [graphqlWith(Guard), ...areas], providers: [Secrets] });
    expect(await problemsIn(serveWith(moduleWith(true), moduleWith(false)))).toEqual([
      expect.stringContaining("has Guard, which gets different services in Area, Area"),
    ]);
    const { ask } = await serveWith(moduleWith(true), moduleWith(false, [Guard]));
    expect((await ask("{ secret }")).data).toEqual({ secret: null });
    expect(await problemsIn(serveWith())).toEqual([expect.stringContaining("which Nest cannot construct")]);
  });

  it.each([
    ["undefined", undefined, "got undefined. Look for a circular import"],
    ["an empty list", [], "to be a guard, its class or a list of them"],
    ["a function", () => true, "to be a guard, its class or a list of them"],
    ["another class", Map, "has Map, which has no canActivate method"],
  ])("cannot be %s", async (_, authenticate, message) => {
    const { Secrets } = await load(SECRETS);
    expect(await problemsIn(serveModule({ imports: [graphqlWith(authenticate)], providers: [Secrets] }))).toEqual([
      expect.stringContaining(message),
    ]);
  });
});
