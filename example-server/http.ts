import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { HeaderMap, type ApolloServer } from "@apollo/server";
import express, { type ErrorRequestHandler, type Express, type Router } from "express";
import type { Context } from "./context.js";

const LOOPBACK = "127.0.0.1";

export function createApp(
  apollo: ApolloServer<Context>,
  contextFor: (authorization: string | undefined) => Promise<Context>,
  pages: Router,
): Express {
  const app = express().disable("x-powered-by");

  app.all("/graphql", express.json(), async (request, response) => {
    const { status, headers, body } = await apollo.executeHTTPGraphQLRequest({
      httpGraphQLRequest: {
        method: request.method,
        headers: new HeaderMap(Object.entries(request.headers).map(([name, value]) => [name, String(value)])),
        search: new URL(request.url, `http://${LOOPBACK}`).search,
        body: request.body,
      },
      context: () => contextFor(request.headers.authorization),
    });
    response.status(status ?? 200).setHeaders(headers);
    if (body.kind === "complete") response.write(body.string);
    else for await (const chunk of body.asyncIterator) response.write(chunk);
    response.end();
  });

  return app.use(pages, sendError);
}

/** Express's own handler would send a stack trace, even for a body that is not JSON. */
const sendError: ErrorRequestHandler = (error: Error & { status: number; expose?: boolean }, _, response, next) => {
  if (response.headersSent) {
    next(error);
  } else if (error.expose) {
    response.status(error.status).json({ errors: [{ message: error.message }] });
  } else {
    console.error(error);
    response.status(500).json({ errors: [{ message: "Internal server error." }] });
  }
};

/** Listens on loopback alone, and returns the server's origin. */
export async function listen(server: Server, port: number): Promise<string> {
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const fault = code === "EADDRINUSE" ? "is already in use" : `cannot be used (${message})`;
    throw new Error(`Port ${port} ${fault}. Set PORT to another one, or to 0 for any free port.`, { cause });
  }
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`;
}
