import { fileURLToPath } from "node:url";
import express, { type Request, type RequestHandler, type Router } from "express";
import { adminConsole } from "graphql-granular-permissions/admin";
import { DEMO_ADMINISTRATORS, DEMO_CALLERS } from "./seed.js";
import type { Tokens } from "./tokens.js";

/**
 * The console, and a page for running queries. Both hand a sample caller's token to whoever asks, which only a demo
 * may do. A real server gives the console the token of the visitor's own session, or lets cookies do the work.
 */
export function demoPages(tokens: Tokens): Router {
  const signIn = async ({ query }: Request): Promise<Record<string, string>> => {
    const chosen = DEMO_ADMINISTRATORS.find(({ subject }) => subject === query.as);
    return chosen ? { authorization: `Bearer ${await tokens.issue(chosen.subject)}` } : {};
  };

  return express
    .Router()
    .use(loopbackOnly)
    .get("/console", adminConsole({ endpoint: "/graphql", signInUrl: "/", headers: signIn }))
    .get("/callers", async (_, response) => {
      const callers = DEMO_CALLERS.map(async ({ subject }) => ({ subject, token: await tokens.issue(subject) }));
      response.set("cache-control", "no-store").json(await Promise.all(callers));
    })
    .use(
      express.static(fileURLToPath(new URL("demo", import.meta.url)), {
        setHeaders: (response) =>
          response.setHeader("content-security-policy", "default-src 'self'; img-src data:; frame-ancestors 'none'"),
      }),
    );
}

/** Another site could point its own name at 127.0.0.1, and so read these pages as its own. */
const loopbackOnly: RequestHandler = ({ hostname }, response, next) => {
  if (hostname === "127.0.0.1" || hostname === "localhost") next();
  else response.status(403).type("text").send("The demo pages are served as 127.0.0.1 and localhost alone.");
};
