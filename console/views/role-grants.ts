import { change } from "../api.js";
import { readPermissions, roleArguments, type Role } from "../data.js";
import { ask } from "../dialog.js";
import { button, code, expandable, field, fill, h, input, muted, suggesting } from "../dom.js";
import { attempt, notify, notifyWithUndo } from "../feedback.js";
import { confirmPower, grantFailure, grantMessage, powerWarning } from "../grants.js";
import { Holdings, isWildcard } from "../grid/holdings.js";
import { trimId } from "../ids.js";
import { address } from "./page.js";
import type { Reload } from "./role-dialogs.js";

const GRANTS_SHOWN = 8;

/** The grants on a role's card. With `reload` they can be edited. */
export function grantList(role: Role, shared: readonly Role[], reload: Reload | undefined): HTMLElement {
  const editor = reload && new GrantEditor(role, shared, reload);
  const chipOf = (grant: string): HTMLElement =>
    h(
      "span",
      { class: isWildcard(grant) ? "grant wildcard" : "grant" },
      isWildcard(grant) ? code(grant) : h("a", { href: address("look-up", { permission: grant }) }, code(grant)),
      editor && button("×", () => editor.revoke(grant), { class: "icon", "aria-label": `Revoke ${grant}` }),
    );
  const wildcardsFirst = role.grants.toSorted((left, right) => Number(isWildcard(right)) - Number(isWildcard(left)));
  return h(
    "dd",
    {},
    ...expandable(wildcardsFirst, GRANTS_SHOWN, chipOf),
    role.grants.length === 0 && muted("None"),
    editor && button("Grant…", () => editor.grant(), { class: "link last", "aria-label": `Grant to ${role.name}` }),
  );
}

class GrantEditor {
  constructor(
    private readonly role: Role,
    private readonly shared: readonly Role[],
    private readonly reload: Reload,
  ) {}

  grant(): Promise<boolean> {
    const { name, grants } = this.role;
    return attempt(`Could not grant to ${name}`, async () => {
      const offered = (await readPermissions()).filter(
        (each) => each.retiredAt === null && !grants.includes(each.name),
      );
      const permission = input({ required: true, placeholder: "post:read, or a wildcard such as post:*" });
      const warning = h("p", { class: "note warning", "aria-live": "polite" });
      permission.addEventListener("input", () => fill(warning, powerWarning(trimId(permission.value), true)));
      let isChanged = false;
      const isSent = await ask({
        title: `Grant to ${name}`,
        content: [
          field("Permission", permission),
          suggesting(
            permission,
            offered.map((each) => each.name),
          ),
          warning,
        ],
        action: "Grant",
        onSubmit: async () => (isChanged = await this.#send(trimId(permission.value), true)),
      });
      if (isSent) await this.#report(trimId(permission.value), true, isChanged);
    });
  }

  async revoke(permission: string): Promise<void> {
    if (await confirmPower(this.role.name, permission, false)) await this.#set(permission, false, false);
  }

  #set(permission: string, isGrant: boolean, isUndo: boolean): Promise<boolean> {
    return attempt(grantFailure(this.role.name, permission, isGrant), async () => {
      const isChanged = await this.#send(permission, isGrant);
      await this.#report(permission, isGrant, isChanged && !isUndo);
    });
  }

  #send(permission: string, isGrant: boolean): Promise<boolean> {
    return change(isGrant ? "Grant" : "Revoke", { ...roleArguments(this.role), permission });
  }

  async #report(permission: string, isGrant: boolean, canUndo: boolean): Promise<void> {
    const { name, grants } = this.role;
    // Under a name that no role has, since a tenant's role may include a shared one of its own name.
    const without = { ...this.role, name: "", grants: grants.filter((grant) => grant !== permission) };
    const message = grantMessage(name, permission, isGrant, new Holdings([...this.shared, without]).of("", permission));
    await this.reload(name);
    if (canUndo) notifyWithUndo(message, () => this.#set(permission, !isGrant, true));
    else notify(...message);
  }
}
