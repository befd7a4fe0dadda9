// Runs a described schema through the library and graphql-js, and records what happened.
import { setImmediate } from "node:timers/promises";
import {
  defaultFieldResolver,
  execute,
  GraphQLError,
  GraphQLSchema,
  isAbstractType,
  isObjectType,
  responsePathAsArray,
} from "graphql";
import type { DocumentNode, ExecutionResult, GraphQLResolveInfo } from "graphql";
import { protectSchema, wildcards, type Denial } from "graphql-granular-permissions";
import { build, patternMap, protectQuietly, snapshotOf, storeOf } from "./build.js";
import { emptyStore, named, objectsOf } from "./description.js";
import type { Caller, Field, Operation, Policy, Schema } from "./description.js";
import { ownErrorReason } from "./execute.js";
import { needsLoaded, questionOf } from "./questions.js";
import {
  answerOf,
  askedByPolicies,
  isLoaded,
  resolverFails,
  resultOf,
  standInOf,
  visibleResult,
  type Row,
} from "./world.js";

/** Choices of the server's owner that must make no difference to anyone's access. */
export interface Server {
  typesBy: "__typename" | "resolveType" | "async resolveType" | "isTypeOf";
  authoritiesBy: "context" | "option";
  reusesContext: boolean;
  audits: boolean;
  maxDenialErrors?: number;
  /** What is done to the protected schema, in this order. */
  afterwards?: ("assigned" | "wrapped" | "protected again" | "copied")[];
}

export interface Observation {
  result: ExecutionResult;
  resolvers: { path: string; args: unknown }[];
  /** The paths at which a wrapper ran. */
  wrappers: string[];
  /** How often each question was asked. */
  policies: Map<string, number>;
  /** What `onDenied` was told, if the server has it. */
  denials: Denial[] | undefined;
  /** What `onAllowed` was told, likewise. */
  allowed: { coordinate: string; permissions: readonly string[] }[] | undefined;
  /** The coordinates that `shadow.onDenied` was told of. */
  shadowed: string[];
  authorityReads: number;
  storeReads: number;
  /** What the server's owner was told of faults, by `onDenied` or else the console. */
  causes: unknown[];
  wasGivenPromise: boolean;
  returnedPromise: boolean;
  unhandled: unknown[];
}

export const secretCause = "the secret cause";
export const spell = (path: readonly (string | number)[]) => path.map((key) => `/${key}`).join("");
const pathOf = (info: GraphQLResolveInfo) => spell(responsePathAsArray(info.path));

const authoritiesIn: Record<Caller["form"], (grants: string[]) => unknown> = {
  array: (grants) => [...grants],
  set: (grants) => new Set(grants),
  iterator: (grants) => grants.values(),
  "scope string": (grants) => grants.join(" "),
  has: (grants) => ({ has: (name: string) => grants.includes(name) }),
  wildcards: (grants) => wildcards(grants),
  null: () => null,
  undefined: () => undefined,
  number: () => 7,
  "plain object": (grants) => Object.fromEntries(grants.map((grant) => [grant, true])),
  throws: () => {
    throw new Error(secretCause);
  },
};

export function serve(schema: Schema, server: Server) {
  const { afterwards = [] } = server;
  let caller: Caller;
  let root: Row;
  let store = emptyStore;
  const nothingSeen = (): Observation => ({
    result: {},
    resolvers: [],
    wrappers: [],
    policies: new Map(),
    denials: server.audits ? [] : undefined,
    allowed: server.audits ? [] : undefined,
    shadowed: [],
    authorityReads: 0,
    storeReads: 0,
    causes: [],
    wasGivenPromise: false,
    returnedPromise: false,
    unhandled: [],
  });
  let seen = nothingSeen();
  let promises = 0;

  /** Settles after a varying number of turns, so that promises finish out of order. */
  async function later(produce: () => unknown) {
    seen.wasGivenPromise = true;
    for (let turns = (promises++ * 5) % 7; turns > 0; turns--) await null;
    return produce();
  }
  const when = (async: boolean, produce: () => unknown) => (async ? later(produce) : produce());

  const fieldAt = (info: GraphQLResolveInfo) =>
    named(named(schema.composites, info.parentType.name)!.fields, info.fieldName)!;

  // Rows inherit a method for each field, which is what the default resolver calls.
  const rowPrototype: Record<string, unknown> = {};
  for (const { name } of schema.composites.flatMap((type) => type.fields)) {
    rowPrototype[name] = function (this: Row, args: unknown, context: unknown, info: GraphQLResolveInfo) {
      return resolverOf(fieldAt(info))(this, args, context, info);
    };
  }
  if (server.typesBy === "__typename") {
    Object.defineProperty(rowPrototype, "__typename", {
      get(this: Row) {
        return this.type;
      },
    });
  }
  const toRow = (row: Row) => Object.assign(Object.create(rowPrototype), row);
  Object.defineProperty(rowPrototype, "loaded", {
    get(this: Row) {
      return isLoaded(this) ? null : undefined;
    },
  });

  function deliver(field: Field, value: any): unknown {
    if (!Array.isArray(value)) return value !== null && typeof value === "object" ? toRow(value) : value;
    const items = value.map((item) => when(field.resolver === "promised items", () => deliver(field, item)));
    return field.resolver === "iterator" ? items.values() : items;
  }

  const resolverOf =
    (field: Field) =>
    (...[parent, args, , info]: [Row, unknown, unknown, GraphQLResolveInfo]) => {
      seen.resolvers.push({ path: pathOf(info), args });
      return when(field.resolver === "async", () => {
        if (resolverFails(parent, field)) throw new GraphQLError("Failed", { extensions: { code: ownErrorReason } });
        return deliver(field, resultOf(schema, parent, field));
      });
    };

  function policyOf(policy: Policy) {
    const { name, form, async } = policy;
    const isOfShadow = name.startsWith("shadow");
    const check = ({ parent, args, info, can, item, result, object, value }: any) => {
      const row = { caller: root, object }[form as string] ?? parent;
      const question = questionOf(name, info ? pathOf(info) : row, value);
      if (!isOfShadow) seen.policies.set(question, (seen.policies.get(question) ?? 0) + 1);
      const subject =
        form === "after" ? visibleResult(fieldAt(info), result) : { before: args, filter: item }[form as string];
      const answer = () => {
        const given = answerOf(name, row, [subject, value], can(askedByPolicies));
        if (given === "throws") throw new Error(secretCause);
        return given;
      };
      // A shadow policy's promise gives execution no reason to wait.
      return isOfShadow && async ? Promise.resolve().then(answer) : when(async, answer);
    };
    if (needsLoaded(schema, policy)) return [name, { [form]: check, needs: ["loaded"] }];
    return [name, form === "before" ? check : { [form]: check }];
  }

  const newContext = () => ({
    get [server.authoritiesBy === "context" ? "authorities" : "held"]() {
      seen.authorityReads++;
      return when(caller.async, () => authoritiesIn[caller.form](caller.grants));
    },
  });
  const sharedContext = newContext();

  const liveStore = storeOf(() => {
    seen.storeReads++;
    return when(store.answers === "later" || store.answers === "rejects", () => {
      if (store.answers === "throws" || store.answers === "rejects") throw new Error(secretCause);
      return snapshotOf(store.rules);
    });
  });

  const replaced = () => () => new Error("This resolver was replaced.");
  const unprotected = build(schema, afterwards.includes("assigned") ? replaced : resolverOf);
  for (const type of Object.values(unprotected.getTypeMap())) {
    if (isAbstractType(type) && server.typesBy.endsWith("resolveType")) {
      type.resolveType = (row) => when(server.typesBy === "async resolveType", () => row.type) as string;
    }
    if (isObjectType(type) && server.typesBy === "isTypeOf" && named(schema.composites, type.name)) {
      type.isTypeOf = (row) => row.type === type.name;
    }
  }

  function change(guarded: GraphQLSchema, how: (typeof afterwards)[number]) {
    if (how === "copied") return new GraphQLSchema(guarded.toConfig());
    if (how === "protected again") return protectSchema(guarded);
    for (const type of objectsOf(schema)) {
      for (const field of type.fields) {
        const real = (guarded.getType(type.name) as any).getFields()[field.name];
        const inner = real.resolve ?? defaultFieldResolver;
        const wrapper = (...call: any[]) => (seen.wrappers.push(pathOf(call[3])), inner(...call));
        real.resolve = how === "assigned" ? resolverOf(field) : wrapper;
      }
    }
    return guarded;
  }

  function onDenied(denial: Denial) {
    seen.denials!.push(denial);
    if (denial.cause) seen.causes.push(denial.cause);
  }

  const standIn = ({ parent, info }) =>
    when(fieldAt(info).resolver === "async", () => {
      const value = standInOf(schema, parent, fieldAt(info));
      if (value === undefined) throw new Error(secretCause);
      return deliver(fieldAt(info), value);
    });

  const options = {
    policies: Object.fromEntries(schema.policies.map(policyOf)),
    ...(server.authoritiesBy === "option" && { authorities: (context: any) => context.held }),
    ...(server.audits && { onDenied, onAllowed: (allowed) => seen.allowed!.push(allowed) }),
    maxDenialErrors: server.maxDenialErrors,
    whenDenied: Object.fromEntries(
      (schema.whenDenied ?? []).map((one) => [
        `${one.typeName}.${one.fieldName}`,
        one.gives === "null" ? null : standIn,
      ]),
    ),
    shadow: schema.shadow && {
      rules: {
        ...patternMap(schema.shadow.rules),
        ...Object.fromEntries(schema.shadow.types.map(({ name, says }) => [name, says])),
      },
      fallbackRules: patternMap(schema.shadow.fallbackRules),
      onDenied: ({ coordinate }) => seen.shadowed.push(coordinate),
    },
  };
  const protect = () => afterwards.reduce(change, protectQuietly(unprotected, schema, options, liveStore));

  async function run(
    guarded: GraphQLSchema,
    operation: Operation,
    document: DocumentNode,
    as: Caller,
    rootId: number,
    live = emptyStore,
  ) {
    root = { type: operation.root, id: rootId };
    store = live;
    caller = as;
    promises = rootId;
    seen = nothingSeen();
    const provided = operation.variables.filter((variable) => variable.provided !== undefined);
    const onUnhandled = (reason: unknown) => seen.unhandled.push(reason);
    const { error } = console;
    console.error = (...parts) => seen.causes.push(parts);
    process.on("unhandledRejection", onUnhandled);
    try {
      const result = execute({
        schema: guarded,
        document,
        rootValue: toRow(root),
        contextValue: server.reusesContext ? sharedContext : newContext(),
        variableValues: Object.fromEntries(provided.map((variable) => [variable.name, variable.provided])),
      });
      seen.returnedPromise = "then" in result;
      seen.result = await result;
      // Work below a nulled position outlives the response. Nothing here uses a timer, so one turn ends it all.
      await setImmediate();
    } finally {
      console.error = error;
      process.off("unhandledRejection", onUnhandled);
    }
    return seen;
  }

  return { unprotected, protect, run };
}
