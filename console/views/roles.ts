import { ApiError, change } from "../api.js";
import { canEditRoles, readRoles, whyReadOnly, type Role, type Visit } from "../data.js";
import { button, code, count, field, fill, form, h, input, muted, select, strong, submit, type Child } from "../dom.js";
import { attempt, confirmed, notify, state } from "../feedback.js";
import { isWildcard } from "../grid/holdings.js";
import { page } from "./page.js";

/** Makes a change and shows the roles as they are after it. */
type Edit = (failure: string, action: string, args: Record<string, string>, ...done: Child[]) => Promise<boolean>;

export async function rolesView({ viewer }: Visit): Promise<HTMLElement> {
  const list = h("div", { class: "roles", tabindex: -1 });

  const edit: Edit = (failure, action, args, ...done) =>
    attempt(failure, async () => {
      if (!(await change(action, args)) && action === "CreateRole") throw new ApiError("It exists already.", "EXISTS");
      notify(...done);
      show(await readRoles().catch(() => shown), args.role);
    });
  const editIfAllowed = canEditRoles(viewer) ? edit : undefined;

  let shown: Role[] = [];
  function show(roles: Role[], changed?: string): void {
    const hadFocus = list.contains(document.activeElement);
    shown = roles;
    const cards = roles.map((role) => roleCard(role, roles, editIfAllowed));
    const none = state("empty", "No roles yet", "A role is a set of permissions that can be assigned to a subject.");
    fill(list, ...cards, cards.length === 0 && h("div", { class: "card" }, none));
    if (hadFocus) (cards[roles.findIndex(({ name }) => name === changed)] ?? list).focus();
  }

  show(await readRoles());
  const lead = editIfAllowed
    ? "A role holds its own grants, and all that its included roles hold."
    : whyReadOnly(viewer);
  return page("Roles", lead, editIfAllowed && creationForm(edit), list);
}

function creationForm(edit: Edit): HTMLElement {
  const name = input({ required: true, placeholder: "editor" });
  const description = input({ placeholder: "Optional" });
  const create = async (): Promise<void> => {
    const role = name.value.trim();
    const args = { role, ...(description.value !== "" && { description: description.value }) };
    if (await edit(`Could not create ${role}`, "CreateRole", args, "Created ", strong(role), ".")) element.reset();
  };
  const fields = [field("Name", name), field("Description", description)];
  const element = form("card fields", create, ...fields, submit("Create role"));
  return element;
}

function roleCard(role: Role, roles: readonly Role[], edit: Edit | undefined): HTMLElement {
  const { name, description, grants, includes } = role;
  const wildcards = grants.filter(isWildcard);
  const exact = grants.length - wildcards.length;
  const chips = includes.map((other) => h("span", { class: "chip" }, other, edit && exclusion(name, other, edit)));
  return h(
    "article",
    { class: "card role", "aria-label": name, tabindex: -1 },
    h("div", { class: "top" }, h("h2", {}, name), edit && removal(name, edit)),
    h("p", { class: "muted" }, description ?? "No description"),
    h(
      "dl",
      {},
      h("dt", {}, "Grants"),
      h("dd", {}, ...wildcards.map(code), exact > 0 && count(exact, "permission"), !grants.length && muted("None")),
      h("dt", {}, "Includes"),
      h("dd", {}, ...chips, chips.length === 0 && muted("None")),
    ),
    edit && inclusion(role, roles, edit),
  );
}

function removal(role: string, edit: Edit): HTMLElement {
  const warning = "Everyone who has this role loses it, and so does every role that includes it. There is no undo.";
  const remove = async (): Promise<void> => {
    if (!(await confirmed(`Remove ${role}?`, warning, "Remove role"))) return;
    await edit(`Could not remove ${role}`, "RemoveRole", { role }, "Removed ", strong(role), ".");
  };
  return button("Remove", remove, { class: "button quiet", "aria-label": `Remove ${role}` });
}

function exclusion(role: string, includedRole: string, edit: Edit): HTMLElement {
  const done = [strong(role), " no longer includes ", strong(includedRole), "."];
  const exclude = (): unknown => edit(`Could not exclude ${includedRole}`, "Exclude", { role, includedRole }, ...done);
  return button("×", exclude, { class: "icon", "aria-label": `Exclude ${includedRole}` });
}

function inclusion({ name: role, includes }: Role, roles: readonly Role[], edit: Edit): HTMLElement | undefined {
  const others = roles.map(({ name }) => name).filter((name) => name !== role && !includes.includes(name));
  if (others.length === 0) return undefined;
  const choice = select("Another role…", others, { required: true, "aria-label": "Role to include" });
  const include = (): unknown => {
    const includedRole = choice.value;
    const done = [strong(role), " now includes ", strong(includedRole), "."];
    return edit(`Could not include ${includedRole}`, "Include", { role, includedRole }, ...done);
  };
  return form("inline", include, choice, submit("Include", ""));
}
