import { once } from "node:events";
import { createServer } from "node:http";
import { usePermissions } from "graphql-granular-permissions/yoga";
import { createYoga } from "graphql-yoga";
import { onTestFinished } from "vitest";
import { authoritiesIn, post } from "../../support/http.js";

export function yogaOf(config) {
  const context = ({ request }) => ({ authorities: authoritiesIn(request.headers.get("authorization")) });
  return createYoga({ context, logging: false, batching: true, ...config });
}

/** Serves Yoga on loopback for the length of a test, and returns its URL. */
export async function listen(config) {
  const yoga = yogaOf(config);
  const server = createServer(yoga).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(async () => {
    server.close().closeAllConnections();
    await yoga.dispose();
  });
  return `http://127.0.0.1:${(server.address() as { port: number }).port}/graphql`;
}

export async function serve(schema, plugins, config = {}) {
  const url = await listen({ schema, plugins, ...config });
  return Object.assign((body, authorities?) => post(url, body, authorities), { url });
}

/** The server that test/servers/contract.ts asks for. */
export function listenWith({ schema, options, again, late, headers = {}, plugins = [] }: any) {
  const after = {
    onExecute: ({ context }) => late?.(context),
    onResponse({ response }) {
      for (const [name, value] of Object.entries(headers)) response.headers.set(name, value);
    },
  };
  const ours = [options && usePermissions(options), again?.copy.usePermissions(again.options)].filter(Boolean);
  return listen({ schema, plugins: [...ours, ...plugins, after] });
}

/** The server that test/servers/hiding.ts asks for. */
export function openWith({ schema, options, rules = [], plugins = [] }: any) {
  const validating = { onValidate: ({ addValidationRule }) => rules.forEach(addValidationRule) };
  const yoga = yogaOf({ schema, plugins: [...(options ? [usePermissions(options)] : []), validating, ...plugins] });
  return async ({ search, ...init }) => {
    const response = await yoga.fetch(`http://127.0.0.1/graphql${search}`, init);
    const cacheControl = response.headers.get("cdn-cache-control") ?? undefined;
    return { status: response.status, body: await response.text(), cacheControl };
  };
}
