import { anonymousForms, brokenForms, signedInForms, type Caller } from "../description.js";
import type { Dice } from "./dice.js";
import { permissions } from "./rules.js";

/** Wildcards, which count only inside `wildcards()`, and names that are nearly right. */
const lookalikes = ["*", "post:*", "post:read:*", "user:*", "POST:READ", "post", "post:", "administrator"];

export function drawCaller(dice: Dice): Caller {
  const forms: readonly Caller["form"][] = dice.chance(82)
    ? signedInForms
    : dice.chance(75)
      ? anonymousForms
      : brokenForms;
  return {
    form: dice.pick(forms),
    grants: [...dice.some(permissions, 0, permissions.length), ...dice.some(lookalikes, 0, 2)],
    async: dice.chance(30),
  };
}
