import { checkOptions, checkString, checkStrings } from "../input.js";
import type { Grants } from "../wildcards.js";
import { authoritiesIn } from "./cache.js";
import { catalogNames } from "./catalog-names.js";
import { changeMethods } from "./change.js";
import { commit, type StoreParts } from "./commit.js";
import type { Query } from "./database.js";
import { explain } from "./explain.js";
import { checkId, tenantToRead } from "./ids.js";
import { listAssignments, listHistory, listRoles, permissionsPage, permissionsRequest } from "./listings.js";
import { PAGE_KEYS } from "./pages.js";
import { NOBODY, rolesIn, type Snapshot } from "./snapshots.js";
import type { RoleChanges, RoleStore } from "./types.js";
import { VETTED, type Vet } from "./vetting.js";

interface OpenParts extends StoreParts {
  readonly read: (subject: string) => Promise<Snapshot>;
  readonly stopListening: (() => Promise<void>) | undefined;
}

type LookUp = Grants | Promise<Grants> | undefined;

const TENANT_KEYS = ["tenant"];

export function storeOf(parts: OpenParts): RoleStore {
  const { database, cache, catalog, read, stopListening } = parts;
  let closing: Promise<void> | undefined;

  function checkOpen(): void {
    if (closing !== undefined) throw new Error("The role store is closed.");
  }

  function changes(vet?: Vet): RoleChanges {
    return changeMethods((change) => {
      checkOpen();
      return commit(parts, change, vet);
    });
  }

  const query: Query = (text, parameters) => {
    checkOpen();
    return database.query(text, parameters);
  };

  function snapshotOf(subject: unknown): Promise<Snapshot> {
    checkOpen();
    return read(checkId("The subject", subject));
  }

  function authoritiesOf(subject: unknown, options: unknown): LookUp {
    const tenant = tenantToRead(checkOptions("authoritiesOf", options, TENANT_KEYS).tenant);
    if (subject === null || subject === undefined) return undefined;
    checkOpen();
    const id = checkId("The subject", subject);
    const entry = cache.get(id);
    return entry ? authoritiesIn(entry, tenant) : cache.load(id).then((loaded) => authoritiesIn(loaded, tenant));
  }

  function expand(roleNames: unknown): LookUp {
    if (roleNames === null || roleNames === undefined) return undefined;
    checkOpen();
    const names = checkStrings("The argument of expand", roleNames);
    const entry = cache.get(NOBODY);
    return entry ? entry.hierarchy.expand(names) : cache.load(NOBODY).then(({ hierarchy }) => hierarchy.expand(names));
  }

  const store: RoleStore & { [VETTED]: typeof changes } = {
    ...changes(),
    [VETTED]: changes,
    authoritiesOf: rejecting(authoritiesOf) as RoleStore["authoritiesOf"],
    expand: rejecting(expand) as RoleStore["expand"],
    async explain(subject, permission, options) {
      const tenant = tenantToRead(checkOptions("explain", options, TENANT_KEYS).tenant);
      checkString("The permission", permission);
      return explain(await snapshotOf(subject), permission, tenant);
    },
    listRoles: (options) => listRoles(query, options),
    listAssignments: (options) => listAssignments(query, options),
    listHistory: (options) => listHistory(query, options),
    async listPermissions(subject, options) {
      const given = checkOptions("listPermissions", options, [...TENANT_KEYS, ...PAGE_KEYS]);
      const tenant = tenantToRead(given.tenant);
      const request = permissionsRequest(given);
      const { assignments, hierarchy } = await snapshotOf(subject);
      const held = hierarchy.expand(rolesIn(assignments, tenant));
      return permissionsPage(held, await catalogNames(query, catalog), request);
    },
    close() {
      cache.evict(null);
      return (closing ??= stopListening?.() ?? Promise.resolve());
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
