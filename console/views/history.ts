import { readPage, readPages } from "../api.js";
import { hasLiveRules, type Visit } from "../data.js";
import { openDialog } from "../dialog.js";
import { button, code, count, formatTime, h, muted, someOf, strong, time, type Child } from "../dom.js";
import { exportButton } from "../export.js";
import { state } from "../feedback.js";
import { idLabel } from "../ids.js";
import { PagedTable } from "../paged-table.js";
import { assignmentTags } from "./assignment-parts.js";
import { filters } from "./filters.js";
import { liveRuleHistory } from "./live-rule-history.js";
import { address, modes, pageWithAction } from "./page.js";

interface Change {
  at: string;
  actor: string | null;
  action: string;
  role: string;
  permission: string | null;
  includedRole: string | null;
  subject: string | null;
  tenant: string | null;
  ownRole: boolean;
  until: string | null;
  details: Details | null;
}

/** A change to the assignments of any number of subjects, or another change. */
type Line = Change & { id: string; count: number };

interface Details {
  description: string | null;
  grants: string[];
  includes: string[];
  assignments: number | null;
  previousName: string | null;
}

const FIELDS = `at actor action role permission includedRole subject tenant ownRole until
  details { description grants includes assignments previousName }`;
const NAMES_SHOWN = 8;

export function historyView(visit: Visit): HTMLElement {
  const isOfRules = visit.parameters.has("live-rules") && hasLiveRules(visit.viewer);
  const choice =
    hasLiveRules(visit.viewer) &&
    modes(Number(isOfRules), ["Roles and assignments", "#history"], ["Live rules", "#history?live-rules"]);
  if (isOfRules) return liveRuleHistory(choice);
  const isGlobal = visit.viewer.tenant === null;
  const exporting = exportButton<Change>({
    name: "history",
    columns: ["Time (UTC)", "Actor", "Action", "Role", "Permission", "Included role", "Subject", "Tenant", "Details"],
    pages: () => readPages("history", FIELDS, filter.values),
    cells: (each) => [
      new Date(each.at),
      ...[each.actor, each.action, each.role, each.permission, each.includedRole, each.subject, each.tenant],
      [each.ownRole && "The tenant's own role", each.until && `Until ${each.until}`, detailsOf(each.details, Infinity)]
        .filter(Boolean)
        .join(" · "),
    ],
  });
  const names = ["actor", "subject", "role", "permission", "tenant", "since", "until", "ownRole"];
  const filter = filters(visit, names, () => table.load());
  const table: PagedTable<Line> = new PagedTable({
    columns: ["When", "Who", "What"],
    read: (after) => readPage("history", `id count ${FIELDS}`, 50, { ...filter.values, combined: true, after }),
    cells(change) {
      const details = change.action === "rename" ? "" : detailsOf(change.details, NAMES_SHOWN);
      return [
        time(change.at),
        change.actor === null ? muted("Not recorded") : idLabel(change.actor),
        h("span", {}, ...sentenceOf(change), details !== "" && h("small", { class: "details" }, details)),
      ];
    },
    empty: () => state("empty", "No changes found", "Each change is recorded here, with who made it."),
  });
  void table.load();
  const lead = `Every change${isGlobal ? "" : " to your tenant's roles and assignments"}, newest first.`;
  return pageWithAction("History", lead, exporting, choice, filter.element, table.element);
}

function showSubjects({ id, count: amount, action, role }: Line): void {
  const table = new PagedTable<string>({
    columns: ["Subject"],
    async read(after) {
      const { items, next } = await readPage<{ subject: string }>("changeSubjects", "subject", 200, {
        change: id,
        after,
      });
      return { items: items.map(({ subject }) => subject), next };
    },
    cells: (subject) => [idLabel(subject)],
    empty: () => state("empty", "Nobody is listed", "The change is no longer in the history."),
  });
  const close = h(
    "div",
    { class: "actions" },
    button("Close", () => dialog.close()),
  );
  const title = `${count(amount, "subject")} ${action === "assign" ? "got" : "lost"} ${role}`;
  const dialog = openDialog(title, h("div", { class: "stack" }, table.element, close));
  void table.load();
}

function sentenceOf(change: Line): Child[] {
  const { ownRole, until } = change;
  const role = h("span", { class: "tagged" }, strong(change.role), ...assignmentTags({ ownRole }));
  const permission = code(change.permission ?? "");
  const other =
    change.count > 1
      ? button(count(change.count, "subject"), () => showSubjects(change), { class: "link in-text" })
      : h("strong", {}, idLabel(change.includedRole ?? change.subject ?? ""));
  const where = change.tenant === null ? [] : [" in ", h("strong", {}, idLabel(change.tenant))];
  const previous = change.details?.previousName ?? "";
  const sentences: Record<string, Child[]> = {
    create: ["Created the role ", role],
    remove: ["Removed the role ", role],
    rename: ["Renamed ", h("a", { href: address("history", { role: previous }) }, idLabel(previous)), " to ", role],
    describe: [change.details?.description ? "Changed" : "Removed", " the description of ", role],
    grant: ["Granted ", permission, " to ", role],
    revoke: ["Revoked ", permission, " from ", role],
    include: ["Included ", other, " in ", role],
    exclude: ["Excluded ", other, " from ", role],
    assign: ["Assigned ", role, " to ", other],
    unassign: ["Unassigned ", role, " from ", other],
  };
  return [
    ...(sentences[change.action] ?? [`${change.action} `, role]),
    ...where,
    until !== null && ` until ${formatTime(until)}`,
  ];
}

function detailsOf(details: Details | null, namesShown: number): string {
  if (details === null) return "";
  const { description, grants, includes, assignments, previousName } = details;
  return [
    previousName !== null && `Renamed from ${previousName}`,
    grants.length > 0 && `Grants ${someOf(grants, namesShown)}`,
    includes.length > 0 && `Includes ${someOf(includes, namesShown)}`,
    assignments !== null && count(assignments, "assignment"),
    description && `“${description}”`,
  ]
    .filter(Boolean)
    .join(" · ");
}
