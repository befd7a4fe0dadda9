import { readAll, readPage } from "../api.js";
import { readAssignments, type Assignment } from "../assignments/assignment.js";
import { AssignmentChanges } from "../assignments/changes.js";
import type { Viewer } from "../data.js";
import { button, code, count, expandable, fill, h, input, muted, strong, type Child } from "../dom.js";
import { failed, state } from "../feedback.js";
import { idLabel } from "../ids.js";
import { PagedTable } from "../paged-table.js";
import { assignmentTags, unassignButton } from "./assignment-parts.js";
import { SOURCE_FIELDS, sourceCells, type Source } from "./holders.js";
import { address, subjectLink, tenantLabel } from "./page.js";

type Held = Source & { permission: string };

const PAGE_SIZE = 100;
const ASSIGNMENTS_SHOWN = 12;
/** Each tenant's permissions take a read of their own. */
const MAX_TENANTS = 25;

/** All of a subject's assignments that the viewer may see, and the permissions they give: in `tenant`, or anywhere. */
export async function subjectAccess(viewer: Viewer, subject: string, tenant: string | null): Promise<HTMLElement> {
  const element = h("div", { class: "sections", tabindex: -1 });
  const changes = new AssignmentChanges(viewer, reload);

  async function load(): Promise<void> {
    const assignments = await readAssignments([subject]);
    const tenants = tenant === null ? [...new Set(assignments.flatMap((each) => each.tenant ?? []))] : [];
    const [held, similar] = await Promise.all([
      readHeld(subject, tenant, tenants.slice(0, MAX_TENANTS)),
      similarIds(subject),
    ]);
    if (element.contains(document.activeElement)) element.focus({ preventScroll: true });
    const roles =
      assignments.length > 0 && assignmentList(subject, assignments, viewer.canChange ? changes : undefined);
    fill(element, similar, roles, ...permissionTable(subject, tenant, held, tenants.length - MAX_TENANTS));
  }

  // What was on the page is from before the change, so it must not stay.
  function reload(): Promise<void> {
    return load().catch((error: unknown) => void fill(element, failed(error, reload)));
  }

  await load();
  return element;
}

/** What the subject holds in `tenant`, or without one, and what their assignments in `others` add. */
async function readHeld(subject: string, tenant: string | null, others: readonly string[]): Promise<Held[]> {
  const readIn = (where: string | null): Promise<Held[]> =>
    readAll("effectivePermissions", `permission ${SOURCE_FIELDS}`, { subject, tenant: where ?? undefined });
  const [held, ...inOthers] = await Promise.all([readIn(tenant), ...others.map(readIn)]);
  return [...held, ...inOthers.flat().filter((each) => each.tenant !== null)];
}

async function similarIds(subjectPrefix: string): Promise<Child> {
  const { items, next } = await readPage<{ subject: string }>("assignments", "subject", 30, { subjectPrefix });
  const others = [...new Set(items.map(({ subject }) => subject))].filter((id) => id !== subjectPrefix);
  if (others.length === 0) return undefined;
  const all = h("a", { class: "link", href: address("assignments", { subjectPrefix }) }, "See all");
  return h(
    "p",
    { class: "chips similar" },
    muted("Other ids with this start:"),
    ...others.map(subjectLink),
    next !== null && all,
  );
}

function assignmentList(subject: string, assignments: Assignment[], changes?: AssignmentChanges): HTMLElement {
  const placeOf = ({ tenant }: Assignment): HTMLElement =>
    tenant === null
      ? tenantLabel(null)
      : h("span", {}, "in ", h("a", { href: address("look-up", { subject, tenant }) }, idLabel(tenant)));
  const itemOf = (each: Assignment): HTMLElement =>
    h(
      "li",
      {},
      h("span", { class: "tagged" }, strong(each.role), placeOf(each), ...assignmentTags(each)),
      changes && unassignButton(each, changes),
    );
  const heading = h("h2", {}, idLabel(subject), ` has ${count(assignments.length, "assignment")}`);
  const removeAll =
    changes && button("Remove all access", () => changes.unassignAll(subject), { class: "button danger" });
  return h(
    "section",
    { class: "sections", "aria-label": "Assigned roles" },
    h("div", { class: "toolbar spread" }, heading, removeAll),
    h("ul", { class: "card assigned" }, ...expandable(assignments, ASSIGNMENTS_SHOWN, itemOf)),
  );
}

function permissionTable(subject: string, tenant: string | null, held: readonly Held[], unread: number): Child[] {
  const search = input({ type: "search", placeholder: "Find a permission", "aria-label": "Find a permission" });
  const table = new PagedTable<Held>({
    columns: ["Permission", "Through", "Grant", "Assigned in"],
    read(after) {
      const found = held.filter(({ permission }) => permission.toLowerCase().includes(search.value.toLowerCase()));
      const end = Number(after) + PAGE_SIZE;
      return Promise.resolve({ items: found.slice(Number(after), end), next: end < found.length ? String(end) : null });
    },
    cells: (each) => [
      h("a", { href: address("look-up", { permission: each.permission }) }, code(each.permission)),
      // The end of this one assignment is not the permission's, which another may give for longer.
      ...sourceCells({ ...each, until: null }, each.permission),
    ],
    empty: () => state("empty", "Nothing found", `No assignment gives ${subject} such a permission here.`),
  });
  search.addEventListener("input", () => void table.load());
  void table.load();
  const amount = count(new Set(held.map(({ permission }) => permission)).size, "permission");
  const where = tenant === null ? [] : [" in ", idLabel(tenant)];
  const heading = h("h2", {}, idLabel(subject), ` holds ${unread > 0 ? "at least " : ""}${amount}`, ...where);
  const rest = `This leaves out ${count(unread, "more tenant")}. Click a tenant above to see what is held there.`;
  return [
    h("div", { class: "toolbar spread" }, heading, search),
    unread > 0 && h("p", { class: "note warning" }, rest),
    table.element,
  ];
}
