import Fastify from "fastify";
import { mercuriusPermissions } from "graphql-granular-permissions/mercurius";
import { createClient } from "graphql-ws";
import mercurius from "mercurius";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { authoritiesIn } from "../../support/http.js";
import { summarize } from "../../support/schemas.js";

const context = (request) => ({ authorities: authoritiesIn(request.headers.authorization) });

/** A Fastify instance with Mercurius, closed when the test ends. It compiles a query from its second use. */
export function appWith(config) {
  const app: any = Fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  const subscription = { context: (_, request) => context(request), fullWsTransport: true };
  return app.register(mercurius, { context, jit: 1, allowBatchedQueries: true, subscription, ...config });
}

export async function urlOf(app) {
  return `${await app.listen({ host: "127.0.0.1", port: 0 })}/graphql`;
}

/** The server that test/servers/contract.ts asks for. */
export function listenWith({ schema, options, again, late, headers = {}, ...config }: any) {
  const app = appWith({ schema, ...config });
  if (options) app.register(mercuriusPermissions, options);
  if (again) app.register(again.copy.mercuriusPermissions, again.options);
  app.addHook("onSend", async (_, reply) => void reply.headers(headers));
  app.addHook("onReady", async () => app.graphql.addHook("preExecution", async (_, __, context) => late?.(context)));
  return urlOf(app);
}

/** Opens a socket for the length of a test, and returns a function that starts an operation on it. */
export function connect(url, authorities, present: any = summarize) {
  class Socket extends WebSocket {
    constructor(address, protocols) {
      super(address, protocols, { headers: { authorization: JSON.stringify(authorities) } });
    }
  }
  const client = createClient({
    url: url.replace("http", "ws"),
    webSocketImpl: Socket,
    retryAttempts: 0,
    lazy: false,
    onNonLazyError: () => undefined,
  });
  onTestFinished(() => client.dispose());
  return (query, variables?, operationName?) => {
    const results = client.iterate({ query, variables, operationName });
    return () =>
      results.next().then(
        ({ done, value }) => (done ? "complete" : present(value)),
        (errors) => present({ errors }),
      );
  };
}

/** The server that test/servers/hiding.ts asks for. */
export function openWith({ schema, options, rules, ...config }: any) {
  // graphql-jit words some errors its own way, and two servers would compile a query at different times.
  const app = appWith({ schema, validationRules: rules, subscription: false, jit: 0, ...config });
  if (options) app.register(mercuriusPermissions, options);
  return async ({ search, ...request }) => {
    const { statusCode, body, headers } = await app.inject({ url: `/graphql${search}`, ...request });
    return { status: statusCode, body, cacheControl: headers["cdn-cache-control"] };
  };
}
