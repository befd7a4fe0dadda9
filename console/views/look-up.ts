import { readPermissions, type Visit } from "../data.js";
import { field, form, h, input, submit, suggesting } from "../dom.js";
import { state } from "../feedback.js";
import { readId, trimId, writeId } from "../ids.js";
import { holdersOf } from "./holders.js";
import { address, goTo, modes, page } from "./page.js";
import { subjectAccess } from "./subject-access.js";

/** Answers what a subject holds or, if the address has the parameter `permission`, who holds that. */
export async function lookUpView({ viewer, parameters }: Visit): Promise<HTMLElement> {
  const isByPermission = parameters.has("permission");
  const key = isByPermission ? "permission" : "subject";
  const [wanted, inTenant] = [parameters.get(key) ?? "", viewer.tenant ?? parameters.get("tenant")];
  const catalog = isByPermission ? await readPermissions() : [];

  const name = input({
    required: true,
    placeholder: isByPermission ? "post:read" : "A user's id, or its start",
    value: writeId(wanted),
  });
  const tenant = input({
    placeholder: "Any",
    value: writeId(inTenant ?? ""),
    disabled: viewer.tenant !== null,
  });
  const lookUp = (): void =>
    goTo(address("look-up", { [key]: (isByPermission ? trimId : readId)(name.value), tenant: readId(tenant.value) }));
  const question = form(
    "card fields",
    lookUp,
    field(isByPermission ? "Permission" : "Subject", name),
    field("Tenant", tenant),
    submit("Look up"),
    isByPermission &&
      suggesting(
        name,
        catalog.map((each) => each.name),
      ),
  );

  const lead =
    viewer.tenant === null
      ? "What assignments give, and through which roles."
      : "What assignments in your tenant give. Only a global administrator sees those that hold in every tenant.";
  const show = (...answer: HTMLElement[]): HTMLElement =>
    page(
      "Look up",
      lead,
      modes(
        Number(isByPermission),
        ["What someone holds", "#look-up"],
        ["Who holds a permission", "#look-up?permission"],
      ),
      question,
      ...answer,
    );
  if (wanted === "") {
    const prompt = isByPermission
      ? state(
          "empty",
          "Look a permission up",
          "Enter one, or click its name in the grid, to see everyone who holds it.",
        )
      : state("empty", "Look someone up", "Enter a subject to see each permission and the roles behind it.");
    return show(h("div", { class: "card" }, prompt));
  }
  if (isByPermission) return show(...holdersOf(wanted, inTenant, catalog, viewer));
  return show(await subjectAccess(viewer, wanted, inTenant));
}
