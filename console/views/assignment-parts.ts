import type { Assignment } from "../assignments/assignment.js";
import type { AssignmentChanges } from "../assignments/changes.js";
import { button, formatTime, h, type Child } from "../dom.js";

type Tagged = Partial<Pick<Assignment, "ownRole" | "until">>;

/** Marks a tenant's own role, and an assignment that ends. */
export function assignmentTags({ ownRole, until }: Tagged): Child[] {
  return [
    ownRole && h("span", { class: "tag own", title: "The tenant's own role, not a shared one" }, "Own role"),
    typeof until === "string" && h("span", { class: "tag warning", title: until }, `Until ${formatTime(until)}`),
  ];
}

export function unassignButton(assignment: Assignment, changes: AssignmentChanges): HTMLElement {
  const { subject, role } = assignment;
  const unassign = (): unknown => changes.unassign([subject], assignment);
  return button("Unassign", unassign, { class: "button quiet", "aria-label": `Unassign ${role} from ${subject}` });
}
