import { ApiError, change } from "../api.js";
import { canEditRoles, readRoles, whyReadOnly, type Role, type Visit } from "../data.js";
import { button, field, fill, form, h, input, strong, submit } from "../dom.js";
import { attempt, notify, state } from "../feedback.js";
import { page } from "./page.js";
import { readMembers, roleCard, type Members } from "./role-card.js";
import type { Reload } from "./role-dialogs.js";

/** Each card takes a read of its own, for its members. */
const CARDS_AT_ONCE = 24;
const SEARCH_FROM = 7;

export async function rolesView({ viewer }: Visit): Promise<HTMLElement> {
  const list = h("div", { class: "roles", tabindex: -1 });
  const search = input({ type: "search", placeholder: "Find a role", "aria-label": "Find a role" });
  const searchBar = h("div", { class: "toolbar" }, search);
  const more = button("Show more", () => draw((wanted += CARDS_AT_ONCE)), { class: "button more" });
  const members = new Map<string, Promise<Members>>();
  let roles = await readRoles();
  let wanted = CARDS_AT_ONCE;

  const reload: Reload = async (changed) => {
    const hadFocus = list.contains(document.activeElement) || document.activeElement === document.body;
    roles = await readRoles().catch(() => roles);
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
  const reloadIfAllowed = canEditRoles(viewer) ? reload : undefined;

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
      for (const [name, read] of readMembers(unread.slice(start, start + CARDS_AT_ONCE))) members.set(name, read);
    }
    const cards = shown.map((role) =>
      roleCard(role, roles, members.get(role.name) as Promise<Members>, reloadIfAllowed),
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
  const lead = reloadIfAllowed
    ? "A role holds its own grants, and all that its included roles hold."
    : whyReadOnly(viewer);
  return page("Roles", lead, reloadIfAllowed && creationForm(reload), searchBar, list, more);
}

function creationForm(reload: Reload): HTMLElement {
  const name = input({ required: true, placeholder: "editor" });
  const description = input({ placeholder: "Optional" });
  const create = (): Promise<boolean> => {
    const role = name.value.trim();
    return attempt(`Could not create ${role}`, async () => {
      const isNew = await change("CreateRole", { role, description: description.value.trim() || null });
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
