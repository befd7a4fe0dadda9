import { change } from "../api.js";
import { canEditRoles, guardsOf, whyReadOnly, type Role, type Viewer } from "../data.js";
import { confirmed } from "../dialog.js";
import { code, fill, h, strong } from "../dom.js";
import { attempt, complain, notify, notifyWithUndo } from "../feedback.js";
import { confirmPower, grantFailure, grantMessage } from "../grants.js";
import { describeHolding, isWildcard, type Holding, type Holdings } from "./holdings.js";
import { headerWidth, roleHeader } from "./role-header.js";
import { EVERYTHING, marksOf, type Mark, type Row } from "./rows.js";
import type { GridSource } from "./windowed-grid.js";

const MARKS: Record<Mark, [label: string, meaning: string]> = {
  new: ["New", "It reached the catalog in the last seven days."],
  retired: ["Retired", "No service declares it any more. Its grants still hold."],
  unheld: ["No role", "No shared role holds it."],
  star: ["Only *", "Only roles that hold everything have it."],
  unknown: ["Not in catalog", "A role was granted it, but the catalog no longer lists it."],
};

const CHECKED = { none: "false", direct: "true", wildcard: "mixed", inherited: "mixed" };

const HINT = matchMedia("(hover: none), (width < 680px)").matches
  ? "Tap a box to change it, or a permission to see who holds it."
  : "Point at a box to see why it is ticked, and click to change it. Click a permission to see who holds it.";

export interface GrantCellsHost {
  readonly viewer: Viewer;
  readonly roles: readonly Role[];
  readonly holdings: Holdings;
  readonly isFolded: (head: Row) => boolean;
  readonly fold: (head: Row) => void;
  readonly showHolders: (permission: string) => void;
  readonly rename: (permission: string) => void;
  readonly onChange: () => void;
}

/** The cells of the grid of permissions against roles, and what a click on one does. */
export class GrantCells implements GridSource<Row> {
  readonly headers: HTMLElement[];
  readonly widths: number[];
  /** Describes the cell under the pointer or the focus. */
  readonly inspector = h("p", { class: "inspector" }, HINT);
  readonly #pending = new Set<string>();
  #inspected: [Row, number] | undefined;

  constructor(private readonly host: GrantCellsHost) {
    this.headers = [h("div", { role: "columnheader" }, h("span", {}, "Permission")), ...host.roles.map(roleHeader)];
    this.widths = host.roles.map(headerWidth);
  }

  build(row: Row): HTMLElement {
    const { grant, title, note, isHead, permission } = row;
    const name = h("div", { class: "name" }, h("code", { title }, title), h("span", { class: "marks" }));
    const header = h("div", { role: "rowheader", tabindex: -1 }, name, note !== "" && h("small", {}, note));
    const isLocked = !canEditRoles(this.host.viewer);
    if (isPermission(row)) {
      header.classList.add("permission");
      header.setAttribute("aria-description", "Press Enter to see who holds it");
      // For the pointer. The keyboard finds the same button among the permission's holders.
      if (!isLocked && permission?.retiredAt !== null) name.append(h("span", { class: "link rename" }, "Rename"));
    }
    const cells = this.host.roles.map(({ name: role }) => {
      if (grant === undefined) return h("div", { role: "gridcell", tabindex: -1 });
      const box = { class: "box", role: "checkbox", tabindex: -1, "aria-label": `${grant} for ${role}` };
      return h("div", { role: "gridcell" }, h("span", { ...box, "aria-disabled": isLocked && "true" }));
    });
    return h("div", { class: isHead ? "grid-row head" : "grid-row", role: "row" }, header, ...cells);
  }

  paint(row: Row, element: HTMLElement): void {
    const { holdings, roles, isFolded } = this.host;
    const marks = marksOf(row, holdings);
    const tags = marks.map((mark) => h("span", { class: `tag ${mark}`, title: MARKS[mark][1] }, MARKS[mark][0]));
    element.querySelector(".marks")?.replaceChildren(...tags);
    element.classList.toggle("is-retired", marks.includes("retired"));
    if (row.isHead && row !== EVERYTHING) element.children[0]?.setAttribute("aria-expanded", String(!isFolded(row)));

    element.querySelectorAll<HTMLElement>(".box").forEach((box, index) => {
      const [role, grant] = [(roles[index] as Role).name, row.grant as string];
      const holding = holdings.of(role, grant);
      box.dataset.holding = holding.kind;
      box.ariaChecked = CHECKED[holding.kind];
      box.ariaBusy = this.#pending.has(keyOf(role, grant)) ? "true" : null;
      box.setAttribute("aria-description", describeHolding(holding, grant));
    });
  }

  activate(row: Row, column: number, target?: Element): void {
    const role = this.host.roles[column - 1];
    if (role === undefined) {
      if (row.isHead && row !== EVERYTHING) this.host.fold(row);
      else if (target?.matches(".rename")) this.host.rename(row.title);
      else if (isPermission(row)) this.host.showHolders(row.title);
    } else if (!canEditRoles(this.host.viewer)) {
      complain("You cannot change grants", whyReadOnly(this.host.viewer));
    } else if (row.grant !== undefined) {
      void this.#toggle(role.name, row.grant);
    }
  }

  inspect(row: Row, column: number): void {
    this.#inspected = [row, column];
    const { grant, title, note, permission } = row;
    const role = this.host.roles[column - 1]?.name;
    if (role !== undefined && grant !== undefined) {
      const why = describeHolding(this.host.holdings.of(role, grant), grant);
      fill(this.inspector, code(grant), " for ", strong(role), `: ${why}.`);
      return;
    }
    const parts = [note, guardsOf(permission)].filter((part) => part !== "");
    fill(this.inspector, code(title), ...parts.map((part) => ` · ${part}`));
  }

  async #toggle(role: string, permission: string): Promise<void> {
    if (this.#pending.has(keyOf(role, permission))) return;
    const holding = this.host.holdings.of(role, permission);
    const isGrant = holding.kind !== "direct";
    if (isGrant && holding.kind !== "none" && !(await confirmRepeat(role, permission, holding))) return;
    if (!(await confirmPower(role, permission, isGrant))) return;
    await this.#set(role, permission, isGrant, false);
  }

  /** Shows the change at once, and takes it back if the server refuses. */
  async #set(role: string, permission: string, isGrant: boolean, isUndo: boolean): Promise<void> {
    const { holdings, onChange } = this.host;
    const key = keyOf(role, permission);
    if (this.#pending.has(key)) return;
    const draw = (isGranted: boolean): void => {
      holdings.set(role, permission, isGranted);
      onChange();
      if (this.#inspected) this.inspect(...this.#inspected);
    };

    this.#pending.add(key);
    draw(isGrant);
    const isDone = await attempt(grantFailure(role, permission, isGrant), async () => {
      const isChanged = await change(isGrant ? "Grant" : "Revoke", { role, permission });
      const message = grantMessage(role, permission, isGrant, holdings.of(role, permission));
      // If someone else made the change first, it is not this reader's to undo.
      if (isChanged && !isUndo) notifyWithUndo(message, () => this.#set(role, permission, !isGrant, true));
      else notify(...message);
    });
    this.#pending.delete(key);
    draw(isDone ? isGrant : !isGrant);
  }
}

function isPermission({ grant }: Row): boolean {
  return grant !== undefined && !isWildcard(grant);
}

/** The box looks ticked, so whoever presses it more often wants to know why, or to untick it. */
function confirmRepeat(role: string, permission: string, holding: Holding): Promise<boolean> {
  const text = `It is ${describeHolding(holding, permission)}, and can only be taken away there. With a grant of its own, ${role} would keep it even then.`;
  return confirmed(`${role} already holds ${permission}`, text, "Grant directly too", "primary");
}

// A permission holds no white space, so no two pairs share a key.
function keyOf(role: string, grant: string): string {
  return `${grant} ${role}`;
}
