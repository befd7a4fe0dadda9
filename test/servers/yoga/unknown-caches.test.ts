import { useDeferStream } from "@graphql-yoga/plugin-defer-stream";
import { useResponseCache } from "@graphql-yoga/plugin-response-cache";
import { parse } from "graphql";
import { usePermissions } from "graphql-granular-permissions/yoga";
import { describe, expect, test } from "vitest";
import { request } from "../../support/http.js";
import { protect } from "../../support/schemas.js";
import { NOT_STORED } from "../contract.js";
import { serve, yogaOf } from "./support.js";

function counting() {
  let runs = 0;
  const sdl = `type Query { open: Int, secret: Int @permission(name: "secret") }`;
  return protect(sdl, { Query: { open: () => ++runs, secret: () => ++runs } });
}

/** The real cache, with hooks whose source says nothing of it. */
function disguisedCache() {
  const { onPluginInit, ...hooks }: any = useResponseCache({ session: () => null });
  const disguise = (plugin) => ({ ...plugin, onExecute: (payload) => plugin.onExecute(payload) });
  return {
    ...hooks,
    onPluginInit: (payload) => onPluginInit({ ...payload, addPlugin: (plugin) => payload.addPlugin(disguise(plugin)) }),
  };
}

/** A cache of one query, which keeps its entry as JSON. */
function homeMade(hooksOf) {
  let json;
  const store = (result) => ((json ??= JSON.stringify(result)), result);
  return hooksOf(store, () => json && JSON.parse(json));
}

const IGNORED = {
  "useResponseCache, unrecognised": disguisedCache,
  "one that answers before parsing": () =>
    homeMade((store, stored) => ({
      onParams: ({ setResult }) => void (stored() && setResult(stored())),
      onExecutionResult: ({ result }) => void store(result),
    })),
  "one that stops the execution": () =>
    homeMade((store, stored) => ({
      onExecute: ({ setResultAndStopExecution }) =>
        stored() ? setResultAndStopExecution(stored()) : { onExecuteDone: ({ result }) => void store(result) },
    })),
  "one that wraps the executor": () =>
    homeMade((store, stored) => ({
      onExecute: ({ args: { document }, executeFn, setExecuteFn }) =>
        setExecuteFn(async (args) =>
          args.document === document ? (stored() ?? store(await executeFn(args))) : executeFn(args),
        ),
    })),
};

const TOO_LATE = {
  "one that replaces the result": () =>
    homeMade((store, stored) => ({
      onExecute: () => ({ onExecuteDone: ({ result, setResult }) => setResult(stored() ?? store(result)) }),
    })),
  "one that replaces the whole handler": () =>
    homeMade((store, stored) => ({
      onParams: ({ paramsHandler, setParamsHandler }) =>
        setParamsHandler(async (payload) => stored() ?? store(await paramsHandler(payload))),
    })),
};

describe.each(["never", "private"] as const)("under cache: %j, a cache that the plugin does not know", (cache) => {
  const start = (...plugins) => serve(counting(), [usePermissions({ cache }), ...plugins]);

  test.each(Object.keys(IGNORED))("is passed over for guarded data: %s", async (name) => {
    const ask = await start(IGNORED[name]());
    for (const secret of [1, 2]) {
      const { json, headers } = await ask("{ secret }", ["secret"]);
      expect([json, headers]).toEqual([{ data: { secret } }, expect.objectContaining(NOT_STORED)]);
    }
    expect((await ask("{ secret }", [])).result).toEqual({
      data: { secret: null },
      errors: ["secret FORBIDDEN secret"],
    });
  });

  test.each(Object.keys(TOO_LATE))("fails the request: %s", async (name) => {
    const ask = await start(TOO_LATE[name]());
    expect((await ask("{ secret }", ["secret"])).json).toEqual({ data: { secret: 1 } });
    const { status, json } = await ask("{ secret }", []);
    expect([status, json]).toMatchObject([
      500,
      { errors: [{ message: expect.stringContaining("Do not let it cache") }] },
    ]);
    expect(json.data).toBeUndefined();
  });

  test.each(Object.entries({ ...IGNORED, ...TOO_LATE }))("still serves open data: %s", async (_, create) => {
    const ask = await start(create());
    for (let time = 0; time < 2; time++) expect((await ask("{ open }", [])).json).toEqual({ data: { open: 1 } });
  });

  test("is passed over for a response whose deferred part is guarded", async () => {
    const { url } = await start(disguisedCache(), useDeferStream());
    const textFor = async (held) =>
      (await fetch(url, request("{ open ... @defer { secret } }", held, { accept: "multipart/mixed" }))).text();
    const allowed = await textFor(["secret"]);
    expect(allowed).toContain('"secret":2');
    expect(allowed).not.toContain("extensions");
    expect(await textFor([])).toContain('"secret":null');
  });
});

test("a socket, which Yoga does not serve itself, gets a guarded result without marks", async () => {
  const yoga = yogaOf({ schema: counting(), plugins: [usePermissions()], context: { authorities: ["secret"] } });
  const { schema, execute, contextFactory } = yoga.getEnveloped({});
  const result = await execute({ schema, document: parse("{ secret }"), contextValue: await contextFactory() });
  expect(result).toEqual({ data: { secret: 1 } });
});

test("a plugin that is an instance of a class keeps its hooks and its state", async () => {
  class Counter {
    #starts = 0;
    onYogaInit() {
      this.#starts++;
    }
    onExecute = ({ setResultAndStopExecution }) => setResultAndStopExecution({ data: { open: this.#starts } });
  }
  const ask = await serve(counting(), [usePermissions(), Object.freeze(new Counter())]);
  expect((await ask("{ open }")).json).toEqual({ data: { open: 1 } });
});

describe("a plugin that only has words in common with useResponseCache", () => {
  test("still sees each guarded result", async () => {
    const seen: unknown[] = [];
    const metrics = {
      onExecute: () => ({
        onExecuteDone: ({ result }) => void seen.push([result.data.secret, result.extensions?.responseCache?.didCache]),
      }),
    };
    const ask = await serve(counting(), [usePermissions(), metrics]);
    await ask("{ secret }", ["secret"]);
    expect(seen).toEqual([[1, undefined]]);
  });

  test("is not trusted to keep a private result for its own caller", async () => {
    let stored;
    const cache = {
      onExecute: ({ executeFn, setExecuteFn }) => {
        setExecuteFn((args) => stored ?? executeFn(args));
        return { onExecuteDone: ({ result }) => void (stored ??= { ...result, didCache: true }) };
      },
    };
    const ask = await serve(counting(), [usePermissions({ cache: "private" }), cache]);
    expect((await ask("{ secret }", ["secret"])).json.data).toEqual({ secret: 1 });
    expect((await ask("{ secret }", [])).json.data).toEqual({ secret: null });
  });
});
