import { change, readAdmin } from "../api.js";
import { roleArguments, type Role } from "../data.js";
import { ask, confirmed } from "../dialog.js";
import { count, field, h, input, someOf, strong } from "../dom.js";
import { attempt, notify } from "../feedback.js";

/** Shows the roles as they are after a change to the named one. */
export type Reload = (changed: string) => Promise<void>;

interface RoleUse {
  members: number;
  indirectMembers: number;
  includedBy: string[];
  includedByTenantRoles: number;
}

export async function renameRole(role: Role, reload: Reload): Promise<void> {
  const name = input({ required: true, value: role.name });
  const warning = h(
    "p",
    { class: "note warning", hidden: true },
    "Its grants and members stay. But tokens and code may still carry the name ",
    strong(role.name),
    ", which will give nothing. Rename it at your identity provider too.",
  );
  // Tokens name shared roles alone.
  name.addEventListener("input", () => (warning.hidden = role.tenant !== null || name.value.trim() === role.name));

  const isSaved = await ask({
    title: `Rename ${role.name}`,
    content: [field("Name", name), warning],
    action: "Save",
    onSubmit: () => change("RenameRole", { ...roleArguments(role), name: name.value.trim() }),
  });
  const wanted = name.value.trim();
  if (!isSaved || wanted === role.name) return;
  notify("Renamed ", strong(role.name), " to ", strong(wanted), ".");
  await reload(wanted);
}

export async function describeRole(role: Role, reload: Reload): Promise<void> {
  const description = h("textarea", { rows: 3, placeholder: "Optional" }, role.description ?? "");
  const shown = description.value;
  const isSaved = await ask({
    title: `Describe ${role.name}`,
    content: [field("Description", description)],
    action: "Save",
    async onSubmit() {
      if (description.value === shown) return;
      await change("DescribeRole", { ...roleArguments(role), description: description.value.trim() || null });
    },
  });
  if (!isSaved) return;
  notify("Saved ", strong(role.name), ".");
  await reload(role.name);
}

export function removeRole({ name: role, tenant }: Role, reload: Reload): Promise<boolean> {
  const args = roleArguments({ name: role, tenant });
  return attempt(`Could not remove ${role}`, async () => {
    const selection = `use: roleUse(role: $role ${tenant === null ? "" : "ofTenant: $ofTenant"}) { members indirectMembers includedBy includedByTenantRoles }`;
    const { use } = await readAdmin<{ use: RoleUse }>(selection, args);
    if (!(await confirmed(`Remove ${role}?`, describeLoss(use), "Remove role"))) return;
    await change("RemoveRole", args);
    notify("Removed ", strong(role), ".");
    await reload(role);
  });
}

function describeLoss({ members, indirectMembers, includedBy, includedByTenantRoles }: RoleUse): string {
  const people = members + indirectMembers;
  const loss = people === 1 ? "1 person loses it" : `${people.toLocaleString("en")} people lose it`;
  const through = indirectMembers > 0 ? `, ${indirectMembers.toLocaleString("en")} of them through other roles` : "";
  return [
    people === 0 ? "Nobody is assigned this role." : `${loss}${through}.`,
    includedBy.length > 0 && `It is included in ${count(includedBy.length, "role")}: ${someOf(includedBy, 5)}.`,
    includedByTenantRoles > 0 && `Tenants include it in ${count(includedByTenantRoles, "role")} of their own.`,
    "There is no undo.",
  ]
    .filter(Boolean)
    .join(" ");
}
