import { change } from "../api.js";
import { canEditRoles, whyReadOnly, type Role, type Viewer } from "../data.js";
import { code, fill, h, strong } from "../dom.js";
import { attempt, complain, confirmed, notify } from "../feedback.js";
import { covers, describeHolding, type Holdings } from "./holdings.js";
import { EVERYTHING, marksOf, type Mark, type Row } from "./rows.js";
import type { GridSource } from "./windowed-grid.js";

const MARKS: Record<Mark, [label: string, meaning: string]> = {
  new: ["New", "It reached the catalog in the last seven days."],
  retired: ["Retired", "No service declares it any more. Its grants still hold."],
  unheld: ["No role", "No role holds it."],
  star: ["Only *", "Only roles that hold everything have it."],
  unknown: ["Not in catalog", "A role was granted it, but the catalog no longer lists it."],
};

const CHECKED = { none: "false", direct: "true", wildcard: "mixed", inherited: "mixed" };
const COORDINATES_SHOWN = 6;

export interface GrantCellsHost {
  readonly viewer: Viewer;
  readonly roles: readonly Role[];
  readonly holdings: Holdings;
  readonly isFolded: (head: Row) => boolean;
  readonly fold: (head: Row) => void;
  readonly onChange: () => void;
}

/** The cells of the grid of permissions against roles, and what a click on one does. */
export class GrantCells implements GridSource<Row> {
  readonly headers: HTMLElement[];
  /** Describes the cell under the pointer or the focus. */
  readonly inspector = h("p", { class: "inspector" }, "Point at a box to see why it is ticked, or click to change it.");
  readonly #pending = new Set<string>();
  #inspected: [Row, number] | undefined;

  constructor(private readonly host: GrantCellsHost) {
    const header = (text: string, title?: string): HTMLElement =>
      h("div", { role: "columnheader", title }, h("span", {}, text));
    this.headers = [
      header("Permission"),
      ...host.roles.map(({ name, description }) => header(name, description ? `${name}: ${description}` : name)),
    ];
  }

  build({ grant, title, note, isHead }: Row): HTMLElement {
    const name = h("div", { class: "name" }, h("code", { title }, title), h("span", { class: "marks" }));
    const header = h("div", { role: "rowheader", tabindex: -1 }, name, note !== "" && h("small", {}, note));
    const isLocked = !canEditRoles(this.host.viewer);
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

  activate(row: Row, column: number): void {
    const role = this.host.roles[column - 1];
    if (role === undefined) {
      if (row.isHead && row !== EVERYTHING) this.host.fold(row);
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
    const usages = (permission?.usages ?? []).map(({ service, coordinates }) => {
      const rest = coordinates.length - COORDINATES_SHOWN;
      const places = coordinates.slice(0, COORDINATES_SHOWN).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
      return service === "default" ? places : `${places} in ${service}`;
    });
    const parts = [note, usages.length > 0 ? `Guards ${usages.join("; ")}` : ""].filter((part) => part !== "");
    fill(this.inspector, code(title), ...parts.map((part) => ` · ${part}`));
  }

  /** Shows the change at once, and takes it back if the server refuses. */
  async #toggle(role: string, permission: string): Promise<void> {
    const { holdings, onChange } = this.host;
    const key = keyOf(role, permission);
    if (this.#pending.has(key)) return;
    const isGrant = holdings.of(role, permission).kind !== "direct";
    if (covers(permission, "permission-admin:write") && !(await confirmPower(role, permission, isGrant))) return;
    const draw = (isGranted: boolean): void => {
      holdings.set(role, permission, isGranted);
      onChange();
      if (this.#inspected) this.inspect(...this.#inspected);
    };

    this.#pending.add(key);
    draw(isGrant);
    const failure = isGrant
      ? `Could not grant ${permission} to ${role}`
      : `Could not revoke ${permission} from ${role}`;
    const isDone = await attempt(failure, () => change(isGrant ? "Grant" : "Revoke", { role, permission }));
    this.#pending.delete(key);
    draw(isDone ? isGrant : !isGrant);
    if (!isDone) return;

    const left = holdings.of(role, permission);
    const still = !isGrant && left.kind !== "none" && ` It is still ${describeHolding(left, permission)}.`;
    notify(isGrant ? "Granted " : "Revoked ", code(permission), isGrant ? " to " : " from ", strong(role), ".", still);
  }
}

/** One slip here would make an administrator of everyone with the role, or lock the last one out. */
function confirmPower(role: string, permission: string, isGrant: boolean): Promise<boolean> {
  if (isGrant) {
    const text = `Everyone with this role will hold ${permission === "*" ? "every permission, and " : ""}the right to hand out what they hold.`;
    return confirmed(`Grant ${permission} to ${role}?`, text, "Grant");
  }
  const text = "Administrators who rely on this grant can no longer make changes. That may include you.";
  return confirmed(`Revoke ${permission} from ${role}?`, text, "Revoke");
}

// A permission holds no white space, so no two pairs share a key.
function keyOf(role: string, grant: string): string {
  return `${grant} ${role}`;
}
