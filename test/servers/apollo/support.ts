import { ApolloServer, HeaderMap } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { onTestFinished } from "vitest";
import { authoritiesIn, post } from "../../support/http.js";

/** Starts Apollo Server on loopback. The caller stops it. */
export async function listen(config, context = {}) {
  const server = new ApolloServer<any>({ stopOnTerminationSignals: false, ...config });
  const { url } = await startStandaloneServer(server, {
    listen: { host: "127.0.0.1", port: 0 },
    context: async ({ req, res }) => ({ authorities: authoritiesIn(req.headers.authorization), res, ...context }),
  });
  return { url, stop: () => server.stop() };
}

/** Serves a schema for the length of a test, and returns a client of it. */
export async function serve(schema, config = {}, context = {}) {
  const { url, stop } = await listen({ schema, plugins: [permissionsPlugin()], ...config }, context);
  onTestFinished(stop);
  return (body, authorities?) => post(url, body, authorities);
}

/** The server that test/servers/contract.ts asks for. */
export async function listenWith({ schema, options, again, late, headers = {}, ...config }: any) {
  const after = {
    executionDidStart: async ({ contextValue }) => void (await late?.(contextValue)),
    async willSendResponse({ response }) {
      await Promise.resolve();
      for (const [name, value] of Object.entries(headers)) response.http.headers.set(name, value);
    },
  };
  const ours = [options && permissionsPlugin(options), again?.copy.permissionsPlugin(again.options)].filter(Boolean);
  const plugins = [...ours, { requestDidStart: async () => after }];
  const logger = { ...console, info: () => undefined, warn: () => undefined };
  const { url, stop } = await listen({ schema, plugins, logger, allowBatchedHttpRequests: true, ...config });
  onTestFinished(stop);
  return url;
}

/** The server that test/servers/hiding.ts asks for. */
export async function openWith({ schema, options, rules, plugins = [], ...config }: any) {
  const server = new ApolloServer({
    schema,
    plugins: [...plugins, ...(options ? [permissionsPlugin(options)] : [])],
    validationRules: rules,
    csrfPrevention: false,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    ...config,
  });
  await server.start();
  onTestFinished(() => server.stop());
  return async ({ method, search, headers, body }) => {
    const httpGraphQLRequest = {
      method,
      search,
      headers: new HeaderMap(Object.entries(headers)),
      body: body && JSON.parse(body),
    };
    const context = async () => ({ authorities: authoritiesIn(headers.authorization) });
    const response: any = await server.executeHTTPGraphQLRequest({ httpGraphQLRequest, context });
    return {
      status: response.status ?? 200,
      body: response.body.string,
      cacheControl: response.headers.get("cdn-cache-control"),
    };
  };
}
