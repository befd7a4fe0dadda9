import { readPage } from "../api.js";
import { canEditRoles, guardsOf, type Permission, type Viewer } from "../data.js";
import { button, code, h, type Child } from "../dom.js";
import { state } from "../feedback.js";
import { PagedTable } from "../paged-table.js";
import { assignmentTags } from "./assignment-parts.js";
import { chainOf, grantLabel, subjectLink, tenantLabel } from "./page.js";
import { renamePermission } from "./rename-permission.js";

/** How an assignment gives a permission. */
export interface Source {
  chain: string[];
  grant: string;
  tenant: string | null;
  ownRole: boolean;
  until: string | null;
}

export const SOURCE_FIELDS = "chain grant tenant ownRole until";

export function sourceCells(source: Source, permission: string): Child[] {
  const place = h("span", { class: "tagged" }, tenantLabel(source.tenant), ...assignmentTags(source));
  return [chainOf(source.chain), grantLabel(source.grant, permission), place];
}

/** Who holds a permission, a page at a time. */
export function holdersOf(
  permission: string,
  tenant: string | null,
  catalog: readonly Permission[],
  viewer: Viewer,
): HTMLElement[] {
  const table = new PagedTable<Source & { subject: string }>({
    columns: ["Subject", "Through", "Grant", "Assigned in"],
    read: (after) =>
      readPage("holders", `subject ${SOURCE_FIELDS}`, 50, { permission, tenant: tenant ?? undefined, after }),
    cells: (each) => [subjectLink(each.subject), ...sourceCells(each, permission)],
    empty: () => state("empty", "Nobody holds it", "No assignment gives it here. A role that a token names still may."),
  });
  void table.load();

  const known = catalog.find(({ name }) => name === permission);
  const isUnused = known?.retiredAt !== null;
  const facts = [known?.description, guardsOf(known), isUnused && (known ? "Retired" : "Not in the catalog")];
  const heading = h(
    "div",
    {},
    h("h2", {}, "Who holds ", code(permission)),
    h("p", { class: "muted" }, facts.filter(Boolean).join(" · ")),
  );
  const rename = isUnused && canEditRoles(viewer) && button("Rename…", () => renamePermission(permission));
  return [h("div", { class: "toolbar spread" }, heading, rename), table.element];
}
