import { change, readPage } from "../api.js";
import { readRoles, whyReadOnly, type Viewer, type Visit } from "../data.js";
import { button, field, form, h, input, select, strong, submit, time } from "../dom.js";
import { attempt, confirmed, notify, state } from "../feedback.js";
import { PagedTable } from "../paged-table.js";
import { filters } from "./filters.js";
import { lookUpAddress, page, tenantLabel } from "./page.js";

interface Assignment {
  subject: string;
  role: string;
  tenant: string | null;
}

export async function assignmentsView({ viewer }: Visit): Promise<HTMLElement> {
  const roles = (await readRoles()).map(({ name }) => name);
  const filter = filters(viewer, () => table.load());
  const table: PagedTable<Assignment & { createdAt: string }> = new PagedTable({
    columns: ["Subject", "Role", "Tenant", "Since", ...(viewer.canChange ? ["Action"] : [])],
    read: (after) => readPage("assignments", "subject role tenant createdAt", 50, { ...filter.values, after }),
    cells: (each) => [
      h("a", { href: lookUpAddress(each.subject, each.tenant) }, each.subject),
      each.role,
      tenantLabel(each.tenant),
      time(each.createdAt),
      ...(viewer.canChange ? [unassignButton(each)] : []),
    ],
    empty: () => state("empty", "No assignments found", "An assignment gives a subject a role, in one tenant or all."),
  });

  function unassignButton(assignment: Assignment): HTMLElement {
    const { subject, role } = assignment;
    const unassign = async (): Promise<void> => {
      const warning = "You may lose the right to assign it again, and your access to this console.";
      if (subject === viewer.actor && !(await confirmed(`Give up ${role}?`, warning, "Unassign"))) return;
      if (!(await attempt(`Could not unassign ${role}`, () => change("Unassign", argumentsOf(assignment))))) return;
      notify("Unassigned ", strong(role), " from ", strong(subject), ".");
      table.element.focus({ preventScroll: true });
      await table.load();
    };
    return button("Unassign", unassign, { class: "button quiet", "aria-label": `Unassign ${role} from ${subject}` });
  }

  void table.load();
  const lead = viewer.canChange ? "Who has which role, and where." : whyReadOnly(viewer);
  const assigning = viewer.canChange && assignmentForm(viewer, roles, () => table.load());
  return page("Assignments", lead, assigning, filter.element, table.element);
}

function assignmentForm(viewer: Viewer, roles: readonly string[], onAssigned: () => Promise<void>): HTMLElement {
  const subject = input({ required: true, placeholder: "A user's id" });
  const role = select("Choose…", roles, { required: true });
  const tenant = input({ placeholder: "Every tenant", value: viewer.tenant ?? "", disabled: viewer.tenant !== null });
  const assign = async (): Promise<void> => {
    const assignment = { subject: subject.value, role: role.value, tenant: tenant.value || null };
    await attempt(`Could not assign ${assignment.role}`, async () => {
      const isNew = await change("Assign", argumentsOf(assignment));
      notify(strong(assignment.subject), isNew ? " now has " : " already has ", strong(assignment.role), ".");
      subject.value = "";
      await onAssigned();
    });
  };
  const fields = [field("Subject", subject), field("Role", role), field("Tenant", tenant)];
  return form("card fields", assign, ...fields, submit("Assign"));
}

function argumentsOf({ subject, role, tenant }: Assignment): Record<string, string | boolean> {
  return { subject, role, ...(tenant === null ? { global: true } : { tenant }) };
}
