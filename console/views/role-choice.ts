import { readRoles } from "../data.js";
import { h, select } from "../dom.js";
import { complain, messageOf } from "../feedback.js";

/** Starts the value of a tenant's own role. No role's name starts with a space. */
const OWN = " ";
const TYPING_PAUSE_MS = 250;

/** A choice among the shared roles and one tenant's own. */
export class RoleChoice {
  readonly control: HTMLSelectElement;
  #ownRoles: HTMLElement | undefined;
  #timer: number | undefined;

  constructor(sharedRoles: readonly string[]) {
    this.control = select("Choose…", sharedRoles, { required: true });
  }

  read(): { role: string; ownRole: boolean } {
    const { value } = this.control;
    return { role: value.trimStart(), ownRole: value.startsWith(OWN) };
  }

  /** The last tenant's roles go at once, so that none is taken for its namesake in this tenant. */
  offerRolesOf(tenant: string | null): void {
    if (this.read().ownRole) this.control.value = "";
    this.#ownRoles?.remove();
    clearTimeout(this.#timer);
    if (!tenant) return;
    const group = (this.#ownRoles = h("optgroup", { label: `Own roles of ${tenant}`, hidden: true }));
    this.control.append(group);
    const load = async (): Promise<void> => {
      const roles = await readRoles(tenant);
      group.append(...roles.map(({ name }) => h("option", { value: OWN + name }, `${name} (own role)`)));
      group.hidden = roles.length === 0;
    };
    const report = (error: unknown): void => {
      if (group.isConnected) complain(`Could not read the roles of ${tenant}`, messageOf(error));
    };
    this.#timer = setTimeout(() => void load().catch(report), TYPING_PAUSE_MS);
  }
}
