import { byName, type StoredPermission } from "../catalog/catalog.js";
import {
  administrationOf,
  type Administration,
  type RoleUse,
  type SubjectRoles,
  type Tenants,
} from "../roles/administration.js";
import { pageOf, permissionsPage, permissionsRequest } from "../roles/pages.js";
import type { ListFilter, PageOptions, RolePage } from "../roles/store-types.js";
import { compareText } from "../util/compare-text.js";
import { listLiveRuleHistory, listLiveRules, previewLiveRule } from "./live-rules/reads.js";
import type { OperationBudget } from "./operation-budget.js";
import { LIVE_RULES, READ, WRITE, type Holds, type Session, type TenantArgs } from "./session.js";
import { timeOf } from "./time.js";

interface PageArgs {
  readonly limit?: number | null;
  readonly after?: string | null;
}

interface FilterArgs extends PageArgs, TenantArgs {
  readonly subject?: string | null;
  readonly role?: string | null;
  readonly ownRole?: boolean | null;
}

interface AssignmentArgs extends FilterArgs {
  readonly subjects?: string[] | null;
  readonly subjectPrefix?: string | null;
}

interface OwnerArgs {
  readonly ofTenant?: string | null;
}

interface HistoryArgs extends FilterArgs {
  readonly actor?: string | null;
  readonly permission?: string | null;
  readonly since?: string | null;
  readonly until?: string | null;
  readonly combined?: boolean | null;
}

interface SubjectArgs extends TenantArgs {
  readonly subject: string;
}

/** The fields of `PermissionAdmin`, as far as one administrator may see them. */
export class Reader {
  readonly actor: string;
  readonly tenant: string | null;
  readonly canChange: boolean;
  readonly canChangeLiveRules: boolean;
  readonly features: string[];
  readonly budget: OperationBudget;
  readonly #session: Session;
  readonly #store: Administration;
  #migrationProblem: Promise<string | undefined> | undefined;
  #catalog: Promise<StoredPermission[]> | undefined;

  private constructor(session: Session, holds: Holds, budget: OperationBudget) {
    this.actor = session.actor;
    this.tenant = session.tenant;
    this.canChange = holds(WRITE);
    this.canChangeLiveRules = session.tenant === null && holds(LIVE_RULES);
    this.features = session.options.liveRules ? ["liveRules"] : [];
    this.budget = budget;
    this.#session = session;
    this.#store = administrationOf(session.options.roles);
  }

  static async open(session: Session, budget: OperationBudget): Promise<Reader> {
    return new Reader(session, await session.confirm(READ, session.options.roles), budget);
  }

  async permissions(args: PageArgs): Promise<RolePage<object>> {
    const { limit, after: [last = ""] = [] } = permissionsRequest({ ...pagingOf(args) });
    const rest = (await this.#readCatalog()).filter(({ name }) => name > last);
    const { items, next } = pageOf(rest, limit, ({ name }) => [name]);
    return { items: items.map((each) => ({ ...each, usages: each.usages.toSorted(byService) })), next };
  }

  migrationNeeded(): Promise<string | undefined> {
    return (this.#migrationProblem ??= this.#store.migrationProblem());
  }

  async roles(args: PageArgs & OwnerArgs): Promise<RolePage<object>> {
    const { roles } = this.#session.options;
    const tenant = this.#session.ownerOf(args.ofTenant);
    if (tenant === undefined) return roles.listRoles(pagingOf(args));
    const { items, next } = await roles.ofTenant(tenant).listRoles(pagingOf(args));
    return { items: items.map((role) => ({ ...role, tenant })), next };
  }

  assignments(args: AssignmentArgs): Promise<RolePage<object>> {
    return this.#store.listAssignments({
      ...this.#filterOf(args),
      subjects: args.subjects ?? undefined,
      subjectPrefix: args.subjectPrefix ?? undefined,
    });
  }

  history(args: HistoryArgs): Promise<RolePage<object>> {
    const filter = {
      ...this.#filterOf(args),
      actor: args.actor ?? undefined,
      permission: args.permission ?? undefined,
      since: timeOf("since", args.since),
      until: timeOf("until", args.until),
    };
    return args.combined ? this.#store.listChanges(filter) : this.#session.options.roles.listHistory(filter);
  }

  async changeSubjects(args: PageArgs & { change: string }): Promise<RolePage<object>> {
    const { items, next } = await this.#store.listBulkSubjects(args.change, this.#tenantsOf({}), pagingOf(args));
    return { items: items.map((subject) => ({ subject })), next };
  }

  holders(args: PageArgs & TenantArgs & { permission: string }): Promise<RolePage<object>> {
    return this.#store.explainHolders(args.permission, this.#tenantsOf(args), pagingOf(args));
  }

  roleUse({ role, ofTenant }: OwnerArgs & { role: string }): Promise<RoleUse> {
    return this.#store.readRoleUse(role, this.#tenantsOf({}), this.#session.ownerOf(ofTenant));
  }

  async effectivePermissions(args: SubjectArgs & PageArgs): Promise<RolePage<object>> {
    const request = permissionsRequest({ ...pagingOf(args) });
    const { held, explain } = await this.#readSubject(args);
    const names = (await this.#readCatalog()).map(({ name }) => name);
    const { items, next } = permissionsPage(held, names, request);
    return { items: items.map((permission) => Object.assign(explain(permission), { permission })), next };
  }

  async explain({ permission, ...args }: SubjectArgs & { permission: string }): Promise<object | null> {
    const explanation = (await this.#readSubject(args)).explain(permission);
    return explanation.held ? { permission, ...explanation } : null;
  }

  liveRules(args: PageArgs): Promise<RolePage<object>> {
    return listLiveRules(this.#session, pagingOf(args));
  }

  liveRulePreview({ pattern }: { pattern: string }): Promise<object> {
    return previewLiveRule(this.#session, pattern);
  }

  liveRuleHistory(args: PageArgs): Promise<RolePage<object>> {
    return listLiveRuleHistory(this.#session, pagingOf(args));
  }

  #filterOf(args: FilterArgs): ListFilter {
    const tenant = this.#session.tenantOf(args);
    return {
      ...pagingOf(args),
      subject: args.subject ?? undefined,
      role: args.role ?? undefined,
      ownRole: args.ownRole ?? undefined,
      tenant,
    };
  }

  /** Global assignments hold in every tenant, but a tenant's administrator must not learn of them. */
  #tenantsOf(args: TenantArgs): Tenants {
    const tenant = this.#session.tenantOf(args);
    return tenant === undefined ? undefined : [tenant, this.tenant];
  }

  #readCatalog(): Promise<StoredPermission[]> {
    const { catalog } = this.#session.options;
    this.#catalog ??= (catalog.read?.() ?? catalog.transaction((store) => store.read())).then((all) =>
      all.toSorted(byName),
    );
    return this.#catalog;
  }

  // The store's own explanations count global assignments, which a tenant's administrator must not learn of.
  #readSubject(args: SubjectArgs): Promise<SubjectRoles> {
    const scope = { tenant: this.#session.tenantOf(args) ?? null, withGlobal: this.tenant === null };
    return this.#store.readSubject(args.subject, scope);
  }
}

function byService(left: { service: string }, right: { service: string }): number {
  return compareText(left.service, right.service);
}

function pagingOf({ limit, after }: PageArgs): PageOptions {
  return { limit: limit ?? undefined, after };
}
