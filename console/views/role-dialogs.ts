import { change, readAdmin } from "../api.js";
import type { Role } from "../data.js";
import { ask, confirmed } from "../dialog.js";
import { count, field, h, input, someOf, strong } from "../dom.js";
import { attempt, notify } from "../feedback.js";

/** Shows the roles as they are after a change to the named one. */
export type Reload = (changed: string) => Promise<void>;

interface RoleUse {
  members: number;
  indirectMembers: number;
  includedBy: string[];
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
  name.addEventListener("input", () => (warning.hidden = name.value.trim() === role.name));

  const isSaved = await ask({
    title: `Rename ${role.name}`,
    content: [field("Name", name), warning],
    action: "Save",
    onSubmit: () => change("RenameRole", { role: role.name, name: name.value.trim() }),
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
      await change("DescribeRole", { role: role.name, description: description.value.trim() || null });
    },
  });
  if (!isSaved) return;
  notify("Saved ", strong(role.name), ".");
  await reload(role.name);
}

export function removeRole({ name: role }: Role, reload: Reload): Promise<boolean> {
  return attempt(`Could not remove ${role}`, async () => {
    const selection = "use: roleUse(role: $role) { members indirectMembers includedBy }";
    const { use } = await readAdmin<{ use: RoleUse }>(selection, { role });
    if (!(await confirmed(`Remove ${role}?`, describeLoss(use), "Remove role"))) return;
    await change("RemoveRole", { role });
    notify("Removed ", strong(role), ".");
    await reload(role);
  });
}

function describeLoss({ members, indirectMembers, includedBy }: RoleUse): string {
  const people = members + indirectMembers;
  const loss = people === 1 ? "1 person loses it" : `${people.toLocaleString("en")} people lose it`;
  const through = indirectMembers > 0 ? `, ${indirectMembers.toLocaleString("en")} of them through other roles` : "";
  return [
    people === 0 ? "Nobody is assigned this role." : `${loss}${through}.`,
    includedBy.length > 0 && `It is included in ${count(includedBy.length, "role")}: ${someOf(includedBy, 5)}.`,
    "There is no undo.",
  ]
    .filter(Boolean)
    .join(" ");
}
