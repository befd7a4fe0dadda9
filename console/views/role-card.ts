import { change, readAdmin, type Page } from "../api.js";
import type { Assignment, Role } from "../data.js";
import { button, code, expandable, fill, form, h, muted, select, strong, submit, type Child } from "../dom.js";
import { attempt, notify, notifyWithUndo } from "../feedback.js";
import { isWildcard } from "../grid/holdings.js";
import { address, subjectLink } from "./page.js";
import { describeRole, removeRole, renameRole, type Reload } from "./role-dialogs.js";

export type Members = Page<Omit<Assignment, "role">>;

const GRANTS_SHOWN = 8;
const MEMBERS_SHOWN = 5;

/** The first members of each role, in one request. */
export function readMembers(roles: readonly string[]): [role: string, members: Promise<Members>][] {
  const lists = roles.map(
    (_, index) => `r${index}: assignments(role: $r${index}, limit: ${MEMBERS_SHOWN}) { items { subject tenant } next }`,
  );
  const args = Object.fromEntries(roles.map((role, index) => [`r${index}`, role]));
  const answer = readAdmin<Record<string, Members>>(lists.join(" "), args);
  return roles.map((role, index) => [role, answer.then((all) => all[`r${index}`] as Members)]);
}

/** Without `reload`, the card offers no change. */
export function roleCard(
  role: Role,
  roles: readonly Role[],
  members: Promise<Members>,
  reload: Reload | undefined,
): HTMLElement {
  const { name, description, grants, includes } = role;
  const action = (label: string, run: (role: Role, reload: Reload) => unknown): Child =>
    reload && button(label, () => run(role, reload), { class: "button quiet", "aria-label": `${label} ${name}` });
  const exclusion = (other: string): Child =>
    reload &&
    button("×", () => setInclusion(name, other, false, reload), { class: "icon", "aria-label": `Exclude ${other}` });
  const wildcardsFirst = grants.toSorted((left, right) => Number(isWildcard(right)) - Number(isWildcard(left)));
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
      h("dd", {}, ...expandable(wildcardsFirst, GRANTS_SHOWN, grantChip), grants.length === 0 && muted("None")),
      h("dt", {}, "Includes"),
      h(
        "dd",
        {},
        ...includes.map((other) => h("span", { class: "chip" }, other, exclusion(other))),
        includes.length === 0 && muted("None"),
      ),
      h("dt", {}, "Members"),
      memberList(name, members),
    ),
    reload && inclusionForm(role, roles, reload),
  );
}

function grantChip(grant: string): HTMLElement {
  if (isWildcard(grant)) return h("span", { class: "grant wildcard" }, code(grant));
  return h("a", { class: "grant", href: address("look-up", { permission: grant }) }, code(grant));
}

function memberList(role: string, members: Promise<Members>): HTMLElement {
  const list = h("dd", { class: "members" }, muted("…"));
  const everyone = (label: string): HTMLElement =>
    h("a", { class: "link", href: address("assignments", { role }) }, label);
  members.then(
    ({ items, next }) => {
      const links = items.map(({ subject, tenant }) =>
        h("span", {}, subjectLink(subject, tenant), tenant !== null && muted(` in ${tenant}`)),
      );
      fill(list, ...links, items.length === 0 && muted("None"), next !== null && everyone("See all"));
    },
    () => fill(list, muted("Could not be read."), everyone("Try the list")),
  );
  return list;
}

function inclusionForm({ name: role, includes }: Role, roles: readonly Role[], reload: Reload): Child {
  const others = roles.map(({ name }) => name).filter((name) => name !== role && !includes.includes(name));
  if (others.length === 0) return undefined;
  const choice = select("Another role…", others, { required: true, "aria-label": "Role to include" });
  return form("inline", () => setInclusion(role, choice.value, true, reload), choice, submit("Include", ""));
}

function setInclusion(
  role: string,
  includedRole: string,
  isIncluded: boolean,
  reload: Reload,
  isUndo = false,
): Promise<boolean> {
  return attempt(`Could not ${isIncluded ? "include" : "exclude"} ${includedRole}`, async () => {
    const isChanged = await change(isIncluded ? "Include" : "Exclude", { role, includedRole });
    const message = [strong(role), isIncluded ? " now includes " : " no longer includes ", strong(includedRole), "."];
    await reload(role);
    if (isChanged && !isUndo)
      notifyWithUndo(message, () => setInclusion(role, includedRole, !isIncluded, reload, true));
    else notify(...message);
  });
}
