import { Kind, parse, type GraphQLFieldResolver, type GraphQLResolveInfo } from "graphql";
import type { Rule } from "../rules/rule.js";
import { withPermission } from "../decorators/with-permission.js";
import { mutations } from "./changes.js";
import { clientError, Forbidden } from "./errors.js";
import { FairQueue } from "./fair-queue.js";
import { auditDenial, operationOf } from "./guarded-call.js";
import { LIVE_RULE_MUTATIONS } from "./live-rules/changes.js";
import { LIVE_RULES_SDL } from "./live-rules/type-defs.js";
import { checkApiOptions, type AdminApiOptions, type Options } from "./options.js";
import { OperationBudget } from "./operation-budget.js";
import { Reader } from "./reader.js";
import { LIVE_RULES, READ, Session, WRITE } from "./session.js";
import { adminTypeDefs } from "./type-defs.js";

type Resolver = GraphQLFieldResolver<unknown, unknown>;
type Mutations = Record<string, (session: Session, args: never, info: GraphQLResolveInfo) => Promise<unknown>>;

/** What to merge into a schema, before `protectSchema`. */
export interface AdminApi {
  readonly typeDefs: string;
  readonly resolvers: Record<string, Record<string, Resolver>>;
}

const READ_RULE: Rule = { name: READ, description: "See permissions, roles, assignments and their history" };
const WRITE_RULE: Rule = { name: WRITE, description: "Change roles and assignments, within what one holds" };
const LIVE_RULES_RULE: Rule = { name: LIVE_RULES, description: "Close or restrict fields without a deploy" };

/** The store leaves these properties out where they have their usual value. */
const DEFAULTS: Record<string, unknown> = { ownRole: false, count: 1 };

/**
 * A GraphQL API over the catalog and the role store, under `permission-admin:read` and `permission-admin:write`.
 * Its resolvers refuse to run in a schema that `protectSchema` has not seen.
 *
 * @throws A `TypeError` for an unknown or wrong option.
 *
 * @example
 * const admin = adminApi({ roles, catalog, administrator: ({ user }) => ({ actor: user?.id, global: true }) });
 * const schema = protectSchema(
 *   makeExecutableSchema({ typeDefs: [permissionTypeDefs, typeDefs, admin.typeDefs], resolvers: [resolvers, admin.resolvers] }),
 *   { authorities: ({ user }) => roles.authoritiesOf(user?.id) },
 * );
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named
export function adminApi<TContext = any>(given: AdminApiOptions<TContext>): AdminApi {
  checkApiOptions(given as Options);
  const options = { ...given } as Options;
  const { queryType = "Query", mutationType = "Mutation" } = options;
  const typeDefs = adminTypeDefs(queryType, mutationType, options.liveRules && LIVE_RULES_SDL);

  const [readQueue, changeQueue] = [new FairQueue(), new FairQueue()];
  const newBudget = (): OperationBudget => new OperationBudget();
  const budgetOf = (context: unknown, info: GraphQLResolveInfo): OperationBudget =>
    operationOf(context, info).remember(newBudget);

  const permissionAdmin = withClientErrors(options, async (_, __, context, info) => {
    const budget = budgetOf(context, info);
    budget.plan(info);
    return Reader.open(await Session.open(options, context, info), budget);
  });
  function mutationsUnder(rule: Rule, all: Mutations): Record<string, Resolver> {
    const entries = Object.entries(all).map(([name, mutate]): [string, Resolver] => {
      const resolve = withClientErrors(options, async (_, args, context, info) => {
        const session = await Session.open(options, context, info);
        return changeWithin(budgetOf(context, info), () =>
          changeQueue.run(session, () => mutate(session, args as never, info)),
        );
      });
      return [name, withPermission(rule, resolve)];
    });
    return Object.fromEntries(entries);
  }
  const resolvers: AdminApi["resolvers"] = {
    [queryType]: { permissionAdmin: withPermission(READ_RULE, permissionAdmin) },
    [mutationType]: {
      ...mutationsUnder(WRITE_RULE, mutations()),
      ...(options.liveRules && mutationsUnder(LIVE_RULES_RULE, LIVE_RULE_MUTATIONS)),
    },
  };

  // Every field has a rule of its own, so that no fallback rule of the user's closes it.
  for (const type of parse(typeDefs).definitions) {
    if (type.kind !== Kind.OBJECT_TYPE_DEFINITION) continue;
    const fields = (type.fields ?? []).map(({ name }): [string, Resolver] => [
      name.value,
      withPermission(READ_RULE, memberResolver(options, readQueue, name.value)),
    ]);
    resolvers[type.name.value] ??= Object.fromEntries(fields);
  }
  return { typeDefs, resolvers };
}

/** A result can list 10,000 subjects, and a denial every grant of a role, so both count towards the answer's size. */
async function changeWithin(budget: OperationBudget, change: () => Promise<unknown>): Promise<unknown> {
  budget.check();
  try {
    const result = await change();
    if (Array.isArray(result)) budget.recordNames(result as string[]);
    return result;
  } catch (error) {
    if (error instanceof Forbidden) budget.recordNames(error.permissions);
    throw error;
  }
}

/** Gives the parent's property, or calls the method of a `Reader`. */
function memberResolver(options: Options, queue: FairQueue, name: string): Resolver {
  const member = (parent: unknown): unknown => (parent as Record<string, unknown>)[name];
  const read = withClientErrors(options, (parent, args, _, info) => {
    const reader = parent as Reader;
    return queue.run(reader, async () => {
      reader.budget.check();
      const result: unknown = await (member(reader) as (args: unknown) => unknown).call(reader, args);
      reader.budget.record(result, info);
      return result;
    });
  });
  return (parent, args, context, info) => {
    const value = member(parent);
    if (typeof value === "function") return read(parent, args, context, info);
    return value instanceof Date ? value.toISOString() : (value ?? DEFAULTS[name]);
  };
}

/** Lets no error out but those made for the client. */
function withClientErrors(options: Options, resolve: Resolver): Resolver {
  return async (parent, args, context, info) => {
    try {
      return await resolve(parent, args, context, info);
    } catch (error) {
      if (error instanceof Forbidden) auditDenial(error, context, info);
      throw clientError(error, options);
    }
  };
}
