import { readFileSync } from "node:fs";
import { ApolloDriver } from "@nestjs/apollo";
import { Module } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { GraphQLModule, GraphQLSchemaHost } from "@nestjs/graphql";
import { protectDriver } from "graphql-granular-permissions/nest";
import { createClient } from "graphql-ws";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { authoritiesIn } from "../../support/http.js";
import { summarize } from "../../support/schemas.js";
import { clientOf, compile } from "../support.js";

const IMPORTS = `
  import { Controller, Get, Inject, Injectable, Module, Scope, UseGuards, UseInterceptors } from "@nestjs/common";
  import { Args, Args as Arg, ArgsType, Context, Directive, Extensions, Field, Info, InputType, Int } from "@nestjs/graphql";
  import { InterfaceType, IntersectionType, Mutation, ObjectType, OmitType, Parent, PartialType } from "@nestjs/graphql";
  import { PickType, Query, ResolveField, ResolveReference, Resolver, Subscription } from "@nestjs/graphql";
  import { Permission as RootPermission } from "graphql-granular-permissions";
  import { Permission, Public } from "graphql-granular-permissions/nest";
  const nullable = { nullable: true };
  export const calls = [];
  const Watched = () => UseGuards({ canActivate: () => calls.push("watched") > 0 });`;

export const isNestGraphql12 = JSON.parse(
  readFileSync("node_modules/@nestjs/graphql/package.json", "utf8"),
).version.startsWith("12.");

export const load = (source) => compile(IMPORTS + source);

export const authorities = ({ req }) => authoritiesIn(req.headers.authorization);

/** Serves a module's metadata on loopback for the length of a test. */
export async function serveModule(metadata, adapter?) {
  // eslint-disable-next-line @typescript-eslint/no-extraneous-class -- a Nest module is an empty class
  class App {}
  Module(metadata)(App);
  const options = { logger: false, abortOnError: false } as const;
  const app = await (adapter ? NestFactory.create(App, adapter, options) : NestFactory.create(App, options));
  // Each app.close() runs the shutdown hooks again.
  let closing;
  const close = () => (closing ??= app.close());
  onTestFinished(close);
  await app.listen(0, "127.0.0.1");
  const origin = await app.getUrl();
  return { close, origin, ask: clientOf(`${origin}/graphql`), schema: app.get(GraphQLSchemaHost).schema };
}

/** Serves what `load` returned: code first on Apollo, unless the options say otherwise. */
export function serve({ resolvers, controllers }: any, { permissions, adapter, ...options }: any = {}) {
  const graphql = GraphQLModule.forRoot({
    driver: protectDriver(ApolloDriver),
    autoSchemaFile: options.typeDefs === undefined,
    permissions: { authorities, ...permissions },
    ...options,
  });
  return serveModule({ imports: [graphql], providers: resolvers, controllers }, adapter);
}

export function serveUnprotected({ resolvers }: any, { adapter, ...options }: any = {}) {
  const graphql = GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true, ...options });
  return serveModule({ imports: [graphql], providers: resolvers }, adapter);
}

export async function askWith(origin, query, { authorization = "" }) {
  const headers = { "content-type": "application/json", authorization };
  const response = await fetch(`${origin}/graphql`, { method: "POST", headers, body: JSON.stringify({ query }) });
  return summarize(await response.json());
}

/** Returns a function that starts an operation over one graphql-ws socket. */
export function openSocket(origin, { headers, connectionParams }: any) {
  const webSocketImpl = class extends WebSocket {
    constructor(url, protocol) {
      super(url, protocol, { headers });
    }
  };
  const url = `${origin.replace("http", "ws")}/graphql`;
  const client = createClient({ url, webSocketImpl, connectionParams, retryAttempts: 0 });
  onTestFinished(() => client.dispose());
  return (query) => {
    const results = client.iterate({ query });
    return {
      next: (): Promise<any> =>
        results.next().then(
          ({ done, value }) => (done ? "complete" : summarize(value)),
          (errors) => (Array.isArray(errors) ? summarize({ errors }) : { errors: ["closed"] }),
        ),
    };
  };
}
