import { change, readAdmin, type Page } from "../api.js";
import type { Assignment } from "../assignments/assignment.js";
import { roleArguments, type Role } from "../data.js";
import { button, fill, form, h, muted, select, strong, submit, type Child } from "../dom.js";
import { attempt, notify, notifyWithUndo } from "../feedback.js";
import { address, subjectLink } from "./page.js";
import { describeRole, removeRole, renameRole, type Reload } from "./role-dialogs.js";
import { grantList } from "./role-grants.js";

export type Members = Page<Pick<Assignment, "subject" | "tenant">>;

const MEMBERS_SHOWN = 5;

/** The first members of each role, in one request. With a tenant, the roles are its own. */
export function readMembers(
  roles: readonly string[],
  tenant: string | null,
): [role: string, members: Promise<Members>][] {
  const kind = tenant === null ? "" : "ownRole: true tenant: $tenant";
  const lists = roles.map(
    (_, index) =>
      `r${index}: assignments(role: $r${index} ${kind} limit: ${MEMBERS_SHOWN}) { items { subject tenant } next }`,
  );
  const args = Object.fromEntries(roles.map((role, index) => [`r${index}`, role]));
  const answer = readAdmin<Record<string, Members>>(lists.join(" "), { ...args, tenant: tenant ?? undefined });
  return roles.map((role, index) => [role, answer.then((all) => all[`r${index}`] as Members)]);
}

/** Without `reload`, the card offers no change. */
export function roleCard(
  role: Role,
  shared: readonly Role[],
  members: Promise<Members>,
  reload: Reload | undefined,
): HTMLElement {
  const { name, description, includes } = role;
  const action = (label: string, run: (role: Role, reload: Reload) => unknown): Child =>
    reload && button(label, () => run(role, reload), { class: "button quiet", "aria-label": `${label} ${name}` });
  const exclusion = (other: string): Child =>
    reload &&
    button("×", () => setInclusion(role, other, false, reload), { class: "icon", "aria-label": `Exclude ${other}` });
  return h(
    "article",
    { class: "card role", "aria-label": name, tabindex: -1 },
    h(
      "div",
      { class: "top" },
      h("h2", {}, name),
      action("Rename", renameRole),
      action("Describe", describeRole),
      action("Remove", removeRole),
    ),
    h("p", { class: "muted description" }, description ?? "No description"),
    h(
      "dl",
      {},
      h("dt", {}, "Grants"),
      grantList(role, shared, reload),
      h("dt", {}, "Includes"),
      h(
        "dd",
        {},
        ...includes.map((other) => h("span", { class: "chip" }, other, exclusion(other))),
        includes.length === 0 && muted("None"),
      ),
      h("dt", {}, "Members"),
      memberList(role, members),
    ),
    reload && inclusionForm(role, shared, reload),
  );
}

function memberList({ name: role, tenant: owner }: Role, members: Promise<Members>): HTMLElement {
  const list = h("dd", { class: "members" }, muted("…"));
  const everyone = (label: string): HTMLElement =>
    h("a", { class: "link", href: address("assignments", { role, tenant: owner, ownRole: owner && "true" }) }, label);
  members.then(
    ({ items, next }) => {
      const links = items.map(({ subject, tenant }) =>
        h("span", {}, subjectLink(subject), tenant !== null && owner === null && muted(` in ${tenant}`)),
      );
      fill(list, ...links, items.length === 0 && muted("None"), next !== null && everyone("See all"));
    },
    () => fill(list, muted("Could not be read."), everyone("Try the list")),
  );
  return list;
}

function inclusionForm(role: Role, shared: readonly Role[], reload: Reload): Child {
  const others = shared
    .filter((other) => other !== role && !role.includes.includes(other.name))
    .map(({ name }) => name);
  if (others.length === 0) return undefined;
  const choice = select(role.tenant === null ? "Another role…" : "A shared role…", others, {
    required: true,
    "aria-label": "Role to include",
  });
  return form("inline", () => setInclusion(role, choice.value, true, reload), choice, submit("Include", ""));
}

function setInclusion(
  role: Role,
  includedRole: string,
  isIncluded: boolean,
  reload: Reload,
  isUndo = false,
): Promise<boolean> {
  return attempt(`Could not ${isIncluded ? "include" : "exclude"} ${includedRole}`, async () => {
    const isChanged = await change(isIncluded ? "Include" : "Exclude", { ...roleArguments(role), includedRole });
    const message = [
      strong(role.name),
      isIncluded ? " now includes " : " no longer includes ",
      strong(includedRole),
      ".",
    ];
    await reload(role.name);
    if (isChanged && !isUndo)
      notifyWithUndo(message, () => setInclusion(role, includedRole, !isIncluded, reload, true));
    else notify(...message);
  });
}
