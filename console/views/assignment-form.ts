import type { AssignmentChanges } from "../assignments/changes.js";
import type { Viewer } from "../data.js";
import { confirmed } from "../dialog.js";
import { field, form, formatTime, input, someOf, strong, submit, type Child } from "../dom.js";
import { complain } from "../feedback.js";
import { readId, writeId } from "../ids.js";
import type { PastedId } from "../pasted-list.js";
import { RoleChoice } from "./role-choice.js";
import { SubjectList } from "./subject-list.js";

const MAX_SUBJECTS = 10_000;

/** Assigns a role to one subject or to a pasted list, or unassigns it from them. */
export function assignmentForm(
  action: "Assign" | "Unassign",
  viewer: Viewer,
  sharedRoles: readonly string[],
  changes: AssignmentChanges,
): HTMLElement {
  const isAssigning = action === "Assign";
  const role = new RoleChoice(sharedRoles);
  const tenant = input({
    placeholder: "Every tenant",
    value: writeId(viewer.tenant ?? ""),
    disabled: viewer.tenant !== null,
    // Blank is more often a slip than a wish to reach every tenant.
    pattern: ".*\\S.*",
    title: "Give a tenant's id, or leave it empty for every tenant.",
  });
  const until = input({ type: "datetime-local", max: "9999-12-30T00:00", disabled: viewer.migrationNeeded !== null });
  const chosenTenant = (): string | null => viewer.tenant ?? (tenant.value === "" ? null : readId(tenant.value));
  const chosenEnd = (): string | null =>
    until.value && until.validity.valid ? new Date(until.value).toISOString() : null;
  const subjects = new SubjectList(describeOutcome);
  const button = submit(action, isAssigning ? "primary" : "danger");

  function describeOutcome(): Child[] {
    const [{ role: name, ownRole }, where, end] = [role.read(), chosenTenant(), chosenEnd()];
    const what = name === "" ? ["the role"] : [ownRole && "the tenant's own ", strong(name)];
    const place = where === null ? "every tenant" : strong(where);
    if (!isAssigning) return [" will lose ", ...what, ", as assigned in ", place];
    return [" will get ", ...what, " in ", place, ...(end === null ? [] : [" until ", strong(formatTime(end))])];
  }

  async function send(): Promise<void> {
    const [target, end, list] = [{ ...role.read(), tenant: chosenTenant() }, chosenEnd(), subjects.read()];
    const problem = list.problem ?? sizeProblem(list.ids.length);
    if (problem !== undefined) {
      complain(`Could not ${action.toLowerCase()} ${target.role}`, problem);
      return;
    }
    if (!(await confirmWarnings(list.ids, action))) return;
    const ids = list.ids.map(({ id }) => id);
    // In a text field, Ctrl+Z would undo typing and not this change.
    button.focus();
    if (await (isAssigning ? changes.assign(ids, target, end) : changes.unassign(ids, target))) subjects.clear();
  }

  if (viewer.migrationNeeded === null) {
    role.offerRolesOf(viewer.tenant);
    tenant.addEventListener("input", () => role.offerRolesOf(chosenTenant()));
  }
  for (const control of [role.control, tenant, until]) control.addEventListener("input", () => subjects.draw());
  const fields = [field("Subject", subjects.control), field("Tenant", tenant), field("Role", role.control)];
  const end = isAssigning && field("Until (optional)", until);
  return form("card fields with-preview", send, ...fields, end, subjects.preview, button);
}

function sizeProblem(amount: number): string | undefined {
  if (amount === 0) return "Enter at least one id.";
  return amount > MAX_SUBJECTS
    ? `One change takes at most 10,000 ids, and this list has ${amount.toLocaleString("en")}.`
    : undefined;
}

async function confirmWarnings(ids: readonly PastedId[], action: string): Promise<boolean> {
  const warnings = ids.flatMap(({ id, warning }) => (warning === undefined ? [] : `“${id}” ${warning}`));
  const text = `${someOf(warnings, 3)}. An id must match exactly, or the change reaches nobody.`;
  return warnings.length === 0 || confirmed("Are these ids right?", text, `${action} anyway`, "primary");
}
