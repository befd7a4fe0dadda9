import { ApiError, change } from "../api.js";
import { canEditRoles, readRoles, roleArguments, whyReadOnly, type Role, type Visit } from "../data.js";
import { button, field, fill, form, h, input, strong, submit, type Child } from "../dom.js";
import { attempt, notify, state } from "../feedback.js";
import { readId, writeId } from "../ids.js";
import { address, goTo, migrationNote, modes, page } from "./page.js";
import { readMembers, roleCard, type Members } from "./role-card.js";
import type { Reload } from "./role-dialogs.js";

/** Each card takes a read of its own, for its members. */
const CARDS_AT_ONCE = 24;
const SEARCH_FROM = 7;

/** The shared roles or, if the address has the parameter `tenant`, one tenant's own. */
export async function rolesView({ viewer, parameters }: Visit): Promise<HTMLElement> {
  const isOwn = parameters.has("tenant");
  const ownLabel = viewer.tenant === null ? "A tenant's own roles" : "Your tenant's own roles";
  const choice = modes(Number(isOwn), ["Shared roles", "#roles"], [ownLabel, "#roles?tenant"]);
  if (!isOwn) {
    const canEdit = canEditRoles(viewer);
    const lead = canEdit ? "A role holds its own grants, and all that its included roles hold." : whyReadOnly(viewer);
    return page("Roles", lead, choice, ...(await roleCards(null, canEdit)));
  }

  const tenant = viewer.tenant ?? parameters.get("tenant") ?? "";
  const lead = viewer.canChange
    ? `These count in ${tenant || "their tenant"} alone, and may include shared roles.`
    : whyReadOnly(viewer);
  const show = (...content: Child[]): HTMLElement => page("Roles", lead, choice, ...content);
  const notice = (title: string, text: string): HTMLElement => h("div", { class: "card" }, state("empty", title, text));
  if (viewer.migrationNeeded !== null) {
    return show(
      notice("The database needs a migration", "Pass this on to whoever runs the server:"),
      migrationNote(viewer),
    );
  }
  const question = viewer.tenant === null && tenantForm(tenant);
  if (tenant === "")
    return show(question, notice("Choose a tenant", "Enter its id to see the roles that it has defined."));
  return show(question, ...(await roleCards(tenant, viewer.canChange)));
}

function tenantForm(current: string): HTMLElement {
  const tenant = input({
    required: true,
    pattern: ".*\\S.*",
    placeholder: "A tenant's id",
    "aria-label": "Tenant",
    value: writeId(current),
  });
  return form(
    "toolbar",
    () => goTo(address("roles", { tenant: readId(tenant.value) })),
    tenant,
    submit("Show roles", ""),
  );
}

async function roleCards(tenant: string | null, canEdit: boolean): Promise<Child[]> {
  const list = h("div", { class: "roles", tabindex: -1 });
  const search = input({ type: "search", placeholder: "Find a role", "aria-label": "Find a role" });
  const searchBar = h("div", { class: "toolbar" }, search);
  const more = button("Show more", () => draw((wanted += CARDS_AT_ONCE)), { class: "button more" });
  const members = new Map<string, Promise<Members>>();
  const sharedOfTenant = tenant === null ? undefined : await readRoles();
  let roles = await readRoles(tenant);
  let wanted = CARDS_AT_ONCE;

  const reload: Reload = async (changed) => {
    const hadFocus = list.contains(document.activeElement) || document.activeElement === document.body;
    roles = await readRoles(tenant).catch(() => roles);
    members.clear();
    // A role that is new, or has a new name, must not end up out of sight.
    if (
      roles.some(({ name }) => name === changed) &&
      !found()
        .slice(0, wanted)
        .some(({ name }) => name === changed)
    ) {
      search.value = changed;
    }
    draw(wanted);
    if (hadFocus) ([...list.querySelectorAll("article")].find((card) => card.ariaLabel === changed) ?? list).focus();
  };
  const reloadIfAllowed = canEdit ? reload : undefined;

  function found(): Role[] {
    const text = search.value.trim().toLowerCase();
    const matching = roles.filter(({ name, description }) =>
      `${name} ${description ?? ""}`.toLowerCase().includes(text),
    );
    return matching.sort((left, right) => Number(right.name === search.value) - Number(left.name === search.value));
  }

  function draw(amount: number): void {
    const all = found();
    const shown = all.slice(0, amount);
    const unread = shown.map(({ name }) => name).filter((name) => !members.has(name));
    for (let start = 0; start < unread.length; start += CARDS_AT_ONCE) {
      for (const [name, read] of readMembers(unread.slice(start, start + CARDS_AT_ONCE), tenant))
        members.set(name, read);
    }
    const cards = shown.map((role) =>
      roleCard(role, sharedOfTenant ?? roles, members.get(role.name) as Promise<Members>, reloadIfAllowed),
    );
    const none =
      roles.length === 0
        ? state("empty", "No roles yet", "A role is a set of permissions that can be assigned to a subject.")
        : state("empty", "No role matches", "Try other words.");
    fill(list, ...cards, cards.length === 0 && h("div", { class: "card" }, none));
    more.hidden = shown.length === all.length;
    searchBar.hidden = roles.length < SEARCH_FROM && search.value === "";
  }

  search.addEventListener("input", () => draw((wanted = CARDS_AT_ONCE)));
  draw(wanted);
  return [canEdit && creationForm(tenant, reload), searchBar, list, more];
}

function creationForm(tenant: string | null, reload: Reload): HTMLElement {
  const name = input({ required: true, placeholder: "editor" });
  const description = input({ placeholder: "Optional" });
  const create = (): Promise<boolean> => {
    const role = name.value.trim();
    return attempt(`Could not create ${role}`, async () => {
      const isNew = await change("CreateRole", {
        ...roleArguments({ name: role, tenant }),
        description: description.value.trim() || null,
      });
      if (!isNew) throw new ApiError("It exists already.", "EXISTS");
      notify("Created ", strong(role), ".");
      element.reset();
      await reload(role);
    });
  };
  const element = form(
    "card fields",
    create,
    field("Name", name),
    field("Description", description),
    submit("Create role"),
  );
  return element;
}
