import type { Query } from "../../postgres/driver.js";
import { ADMINISTRATION, type Administration, type Approve } from "../administration.js";
import { bulkMethods, changeMethods, internalChangeMethods, roleMethods, type Change, type Effect } from "../change.js";
import { checkId, tenantToRead } from "../ids.js";
import { checkOptions, checkString, checkStrings } from "../input.js";
import { PAGE_KEYS, permissionsPage, permissionsRequest } from "../pages.js";
import type { RoleStore } from "../store-types.js";
import type { Grants } from "../wildcards.js";
import { catalogNames } from "./catalog-names.js";
import { commit, type StoreParts } from "./commit.js";
import { authoritiesIn } from "./entry.js";
import { explainHolders, readRoleUse } from "./holders.js";
import {
  listAssignments,
  listBulkSubjects,
  listChanges,
  listHistory,
  listRoles,
  searchAssignments,
} from "./listings.js";
import { EVERYTHING } from "./notifications.js";
import { problemOf } from "./optional-tables.js";
import { hierarchyOf } from "./role-reader.js";
import { countingIn, subjectRoles } from "./subject-roles.js";
import type { Tables } from "./tables.js";

type LookUp = Grants | Promise<Grants> | undefined;

const TENANT_KEYS = ["tenant"];

export function storeOf(parts: StoreParts): RoleStore {
  const { connection, current, cache, catalog, queue, channel } = parts;
  let closing: Promise<unknown> | undefined;

  function checkOpen(): void {
    if (closing !== undefined) throw new Error("The role store is closed.");
  }

  const commitWith =
    (approve?: Approve) =>
    (change: Change): Promise<Effect[]> => {
      checkOpen();
      return commit(parts, change, approve);
    };

  const query: Query = (text, parameters) => {
    checkOpen();
    return connection.query(text, parameters);
  };

  const tablesNow = async (): Promise<Tables> => (await current.ask(query)).reader.tables;

  const readSubject: Administration["readSubject"] = async (subject, scope) => {
    const tenant = tenantToRead(scope.tenant);
    checkOpen();
    const snapshot = await current.subject(connection.read, checkId("The subject", subject));
    const assignments = countingIn(snapshot.assignments, tenant).filter(
      (each) => scope.withGlobal || each.tenant === tenant,
    );
    return subjectRoles(hierarchyOf(snapshot), assignments);
  };

  function authoritiesOf(subject: unknown, options: unknown): LookUp {
    const tenant = tenantToRead(checkOptions("authoritiesOf", options, TENANT_KEYS).tenant);
    if (subject === null || subject === undefined) return undefined;
    checkOpen();
    // Only ids that have passed the check are cached, so a string need not pass it again.
    const entry = cache.get(typeof subject === "string" ? subject : checkId("The subject", subject), tenant);
    if (entry !== undefined) return authoritiesIn(entry, tenant);
    return cache.load(checkId("The subject", subject)).then((loaded) => authoritiesIn(loaded, tenant));
  }

  function expand(roleNames: unknown): LookUp {
    if (roleNames === null || roleNames === undefined) return undefined;
    checkOpen();
    return cache.expand(checkStrings("The argument of expand", roleNames));
  }

  const administration: Administration = {
    changes: (approve) => ({ ...changeMethods(commitWith(approve)), ...internalChangeMethods(commitWith(approve)) }),
    tenantChanges(tenant, approve) {
      const owner = checkId("The tenant", tenant);
      return { ...roleMethods(commitWith(approve), owner), ...bulkMethods(commitWith(approve), owner) };
    },
    async migrationProblem() {
      const { reader, isWritable } = await current.ask(query);
      return isWritable ? undefined : problemOf(reader.tables);
    },
    readSubject,
    readRoles: async (names) => hierarchyOf(await current.roles(query, names)).expand(names),
    explainHolders: async (permission, tenants, page) =>
      explainHolders(query, await tablesNow(), { permission, tenants, page }),
    readRoleUse: async (role, tenants, owner) => readRoleUse(query, await tablesNow(), { role, tenants, owner }),
    listAssignments: async (filter) => searchAssignments(query, await tablesNow(), filter),
    listChanges: async (filter) => listChanges(query, await tablesNow(), filter),
    listBulkSubjects: async (entryId, tenants, page) =>
      listBulkSubjects(query, await tablesNow(), { entryId, tenants, page }),
  };

  const store: RoleStore & { [ADMINISTRATION]: Administration } = {
    ...changeMethods(commitWith()),
    [ADMINISTRATION]: administration,
    authoritiesOf: rejecting(authoritiesOf) as RoleStore["authoritiesOf"],
    expand: rejecting(expand) as RoleStore["expand"],
    async explain(subject, permission, options) {
      checkOptions("explain", options, TENANT_KEYS);
      checkString("The permission", permission);
      const { explain } = await readSubject(subject, { tenant: options?.tenant ?? null, withGlobal: true });
      return { ...explain(permission) };
    },
    ofTenant(tenant) {
      const owner = checkId("The tenant", tenant);
      return {
        ...roleMethods(commitWith(), owner),
        listRoles: async (options) => listRoles(query, await tablesNow(), options, owner),
      };
    },
    listRoles: async (options) => listRoles(query, await tablesNow(), options),
    listAssignments: async (options) => listAssignments(query, await tablesNow(), options),
    listHistory: async (options) => listHistory(query, await tablesNow(), options),
    async listPermissions(subject, options) {
      const request = permissionsRequest(checkOptions("listPermissions", options, [...TENANT_KEYS, ...PAGE_KEYS]));
      const { held } = await readSubject(subject, { tenant: options?.tenant ?? null, withGlobal: true });
      return permissionsPage(held, await catalogNames(query, catalog), request);
    },
    async listHolders(permission, options) {
      checkOptions("listHolders", options, [...TENANT_KEYS, ...PAGE_KEYS]);
      const tenants =
        options?.tenant === undefined
          ? undefined
          : [options.tenant, null].map((each) => (each === null ? null : checkId("The tenant", each)));
      const { items, next } = await administration.explainHolders(permission, tenants, options ?? {});
      return {
        items: items.map(({ subject, role, tenant, until, ownRole }) => ({
          subject,
          role,
          tenant,
          until,
          ...(ownRole && { ownRole }),
        })),
        next,
      };
    },
    async close() {
      cache.invalidate(EVERYTHING);
      await (closing ??= Promise.all([queue.drained(), channel.close()]).then(() => connection.close()));
    },
  };
  return store;
}

/** A look-up may return a promise, so it always fails through one: callers need a single way to catch. */
function rejecting(
  lookUp: (first: unknown, options: unknown) => LookUp,
): (first: unknown, options?: unknown) => LookUp {
  return (first, options) => {
    try {
      return lookUp(first, options);
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- passed on as it came
      return Promise.reject(error);
    }
  };
}
