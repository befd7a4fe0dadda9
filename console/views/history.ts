import { readPage } from "../api.js";
import type { Visit } from "../data.js";
import { code, count, h, muted, strong, time, type Child } from "../dom.js";
import { state } from "../feedback.js";
import { PagedTable } from "../paged-table.js";
import { filters } from "./filters.js";
import { page } from "./page.js";

interface Change {
  at: string;
  actor: string | null;
  action: string;
  role: string;
  permission: string | null;
  includedRole: string | null;
  subject: string | null;
  tenant: string | null;
  details: { grants: string[]; includes: string[]; assignments: number | null } | null;
}

const FIELDS = "at actor action role permission includedRole subject tenant details { grants includes assignments }";
const NAMES_SHOWN = 8;

export function historyView({ viewer }: Visit): HTMLElement {
  const filter = filters(viewer, () => table.load());
  const table: PagedTable<Change> = new PagedTable({
    columns: ["When", "Who", "What"],
    read: (after) => readPage("history", FIELDS, 50, { ...filter.values, after }),
    cells: (change) => [
      time(change.at),
      change.actor ?? muted("Not recorded"),
      h("span", {}, ...sentenceOf(change), detailsOf(change)),
    ],
    empty: () => state("empty", "No changes found", "Each change is recorded here, with who made it."),
  });
  void table.load();
  const lead = `Every change${viewer.tenant === null ? "" : " to your tenant's assignments"}, newest first.`;
  return page("History", lead, filter.element, table.element);
}

function sentenceOf(change: Change): Child[] {
  const role = strong(change.role);
  const permission = code(change.permission ?? "");
  const other = strong(change.includedRole ?? change.subject ?? "");
  const where = change.tenant === null ? [] : [" in ", strong(change.tenant)];
  const sentences: Record<string, Child[]> = {
    create: ["Created the role ", role],
    remove: ["Removed the role ", role],
    grant: ["Granted ", permission, " to ", role],
    revoke: ["Revoked ", permission, " from ", role],
    include: ["Included ", other, " in ", role],
    exclude: ["Excluded ", other, " from ", role],
    assign: ["Assigned ", role, " to ", other, ...where],
    unassign: ["Unassigned ", role, " from ", other, ...where],
  };
  return sentences[change.action] ?? [`${change.action} `, role];
}

function detailsOf({ details }: Change): Child {
  if (details === null) return undefined;
  const list = (label: string, names: string[]): string | false =>
    names.length > 0 &&
    `${label} ${names.slice(0, NAMES_SHOWN).join(", ")}` +
      (names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : "");
  const parts = [
    list("Grants", details.grants),
    list("Includes", details.includes),
    details.assignments !== null && count(details.assignments, "assignment"),
  ].filter((part) => part !== false);
  return parts.length > 0 && h("small", {}, parts.join(" · "));
}
