import { readPage, readPages } from "../api.js";
import { ASSIGNMENT_FIELDS, type Assignment } from "../assignments/assignment.js";
import { AssignmentChanges } from "../assignments/changes.js";
import { readRoles, whyReadOnly, type Visit } from "../data.js";
import { h, time } from "../dom.js";
import { exportButton } from "../export.js";
import { state } from "../feedback.js";
import { PagedTable } from "../paged-table.js";
import { assignmentForm } from "./assignment-form.js";
import { assignmentTags, unassignButton } from "./assignment-parts.js";
import { filters } from "./filters.js";
import { migrationNote, modes, pageWithAction, subjectLink, tenantLabel } from "./page.js";

type Listed = Assignment & { createdAt: string };

const FIELDS = `${ASSIGNMENT_FIELDS} createdAt`;

export async function assignmentsView(visit: Visit): Promise<HTMLElement> {
  const { viewer, parameters } = visit;
  const roles = (await readRoles()).map(({ name }) => name);
  const filter = filters(visit, ["subjectPrefix", "role", "tenant", "ownRole"], () => table.load());
  const exporting = exportButton<Listed>({
    name: "assignments",
    columns: ["Subject", "Role", "Scope", "Tenant", "Since (UTC)", "Until (UTC)", "Kind of role"],
    pages: () => readPages("assignments", FIELDS, filter.values),
    cells: ({ subject, role, tenant, createdAt, until, ownRole }) => [
      subject,
      role,
      tenant === null ? "Every tenant" : "One tenant",
      tenant,
      new Date(createdAt),
      until === null ? null : new Date(until),
      ownRole ? "The tenant's own" : "Shared",
    ],
  });
  const changes = new AssignmentChanges(viewer, () => {
    // The button that has the focus is about to go with its row.
    if (table.element.contains(document.activeElement)) table.element.focus({ preventScroll: true });
    return table.load();
  });
  const table: PagedTable<Listed> = new PagedTable({
    columns: ["Subject", "Role", "Tenant", "Since", ...(viewer.canChange ? ["Action"] : [])],
    read: (after) => readPage("assignments", FIELDS, 50, { ...filter.values, after }),
    cells: (each) => [
      subjectLink(each.subject),
      h("span", { class: "tagged" }, each.role, ...assignmentTags(each)),
      tenantLabel(each.tenant),
      time(each.createdAt),
      ...(viewer.canChange ? [unassignButton(each, changes)] : []),
    ],
    empty: () => state("empty", "No assignments found", "An assignment gives a subject a role, in one tenant or all."),
  });

  void table.load();
  const isUnassigning = parameters.has("unassign");
  const editing = viewer.canChange
    ? [
        modes(Number(isUnassigning), ["Give a role", "#assignments"], ["Take a role away", "#assignments?unassign"]),
        assignmentForm(isUnassigning ? "Unassign" : "Assign", viewer, roles, changes),
        !isUnassigning && migrationNote(viewer),
      ]
    : [];
  const lead = viewer.canChange ? "Who has which role, and where." : whyReadOnly(viewer);
  return pageWithAction("Assignments", lead, exporting, ...editing, filter.element, table.element);
}
