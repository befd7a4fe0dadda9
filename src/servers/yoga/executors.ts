import { buildSchema, OperationTypeNode, parse } from "graphql";
import type { DocumentNode, ExecutionArgs, GraphQLSchema } from "graphql";
import { hasGuards } from "../../enforce/installed-guards.js";
import { requestStateOf } from "../../enforce/request-state.js";
import { andThen } from "../../util/maybe-promise.js";
import { PROTECT_SUBGRAPHS, refuseGuards } from "../guarded-fields.js";
import { mayMeetGuard } from "../selected-guards.js";
import type { Execute, YogaRequest } from "./yoga-request.js";

type Finding = "works" | "loses the context" | "calls no resolvers";

/**
 * A plugin may put any function in place of Yoga's executor. Some call resolvers, as graphql-jit does, and some send
 * the operation elsewhere, past every guard. Only running a harmless operation through one tells which it is.
 */
export class Executors {
  readonly #findings = new Map<OperationTypeNode | undefined, Finding>();
  #probe: Probe | undefined;

  /** Tries the executor before the first query, the first mutation and the first subscription. */
  checkBefore(execute: Execute, args: ExecutionArgs, request: YogaRequest): Promise<void> | undefined {
    const finding = this.#findings.get(request.operation?.operation);
    if (finding === "works") return undefined;
    return hasGuards(args.schema) ? this.#check(execute, args, request) : undefined;
  }

  /** A plugin may choose an executor for each request. So it is tried again when a guard was due, and none spoke. */
  checkingAfter(execute: Execute, request: YogaRequest): Execute {
    return (args) =>
      andThen(execute(args), (result) => {
        const isKnown = request.hasReachedEngine || request.restriction !== undefined;
        const { operation } = request;
        return isKnown || !operation || !mayMeetGuard(args.schema, args.document, operation)
          ? result
          : this.#check(execute, args, request).then(() => result);
      });
  }

  async #check(execute: Execute, args: ExecutionArgs, request: YogaRequest): Promise<void> {
    const finding = await probe((this.#probe ??= createProbe()), execute, args, request);
    this.#findings.set(request.operation?.operation, finding);
    if (finding === "loses the context") request.markPrivate();
    if (finding !== "calls no resolvers") return;
    refuseGuards(args.schema, `A plugin has set an executor that calls no resolvers. ${PROTECT_SUBGRAPHS}`);
  }
}

interface Probe {
  readonly schema: GraphQLSchema;
  readonly query: DocumentNode;
  readonly subscription: DocumentNode;
}

/** The root value of a probe, on which its resolver notes that it was called. */
class ProbeRoot {
  finding: Finding = "calls no resolvers";
}

export function isProbe({ rootValue }: ExecutionArgs): boolean {
  return rootValue instanceof ProbeRoot;
}

async function probe(
  { schema, query, subscription }: Probe,
  execute: Execute,
  args: ExecutionArgs,
  request: YogaRequest,
): Promise<Finding> {
  const document = request.operation?.operation === OperationTypeNode.SUBSCRIPTION ? subscription : query;
  const rootValue = new ProbeRoot();
  try {
    await execute({ schema, document, rootValue, contextValue: args.contextValue, variableValues: {} });
  } catch {
    // A foreign executor knows nothing of this schema.
  }
  request.hasReachedEngine = false;
  request.read(args);
  return rootValue.finding;
}

function createProbe(): Probe {
  const schema = buildSchema("type Query { permissionsProbe: Int } type Subscription { permissionsProbe: Int }");
  for (const type of [schema.getQueryType(), schema.getSubscriptionType()]) {
    for (const field of Object.values(type?.getFields() ?? {})) {
      // A subscription that gives no stream ends at once.
      field.resolve = field.subscribe = (root: ProbeRoot, _, context) => {
        root.finding = requestStateOf(context) ? "works" : "loses the context";
        return null;
      };
    }
  }
  return { schema, query: parse("{ permissionsProbe }"), subscription: parse("subscription { permissionsProbe }") };
}
