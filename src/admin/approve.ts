import { excessOf, type LockedRoles, type Proposal } from "../roles/administration.js";
import type { Change } from "../roles/change.js";
import { checkStrings, quote } from "../roles/input.js";
import { prefixOf } from "../roles/wildcards.js";
import { Forbidden } from "./errors.js";
import type { CurrentRoles } from "./options.js";
import { WRITE, type Session } from "./session.js";

const NAMES_IN_MESSAGE = 5;

const VERBS: Record<Change["action"], string> = {
  create: "hand out",
  grant: "hand out",
  include: "hand out",
  assign: "hand out",
  renamePermission: "hand out",
  makeAdministrator: "hand out",
  remove: "take away",
  revoke: "take away",
  exclude: "take away",
  unassign: "take away",
  unassignAll: "take away",
  rename: "edit a role that gives",
  describe: "edit a role that gives",
};

/**
 * Refuses a change that moves more than the administrator holds, or hands it out for longer. It runs under the store's
 * lock, where neither the affected roles nor the administrator's can change.
 */
export async function approve(session: Session, proposal: Proposal): Promise<void> {
  const holdsNow = await session.confirm(WRITE, currentRoles(proposal));
  const { notHeld, notLasting } = await excessOf(proposal, async (roles) =>
    roles === proposal ? holdsNow : session.holdings(currentRoles(roles)),
  );
  if (notHeld.length > 0) {
    const hint = notHeld.some((grant) => prefixOf(grant) !== undefined)
      ? " To grant a wildcard, you must hold it or a broader one."
      : "";
    throw new Forbidden(
      `You cannot ${VERBS[proposal.change.action]} what you do not hold: ${listOf(notHeld)}.${hint}`,
      notHeld,
    );
  }
  const ending = notLasting.length > 0 ? notLasting : await endingBehindRecheck(session, proposal);
  if (ending.length > 0) {
    const cure =
      proposal.change.action === "assign"
        ? "Give the assignment an end no later than your own."
        : "A change to a role has no end, so ask someone who holds it for good.";
    throw new Forbidden(
      `You hold ${listOf(ending)} only for a time, and cannot hand it out for longer. ${cure}`,
      ending,
    );
  }
}

/** A token may have been filled from an assignment that ends, and does not say so. The assignment's end then counts. */
async function endingBehindRecheck({ options, actor, tenant }: Session, proposal: Proposal): Promise<string[]> {
  if (options.recheck === undefined) return [];
  const { notHeld, notLasting } = await excessOf(proposal, async (roles) => {
    const assigned = await roles.authoritiesOf(actor, tenant);
    return (grant) => assigned.covers(grant);
  });
  const notAssigned = new Set(notHeld);
  return notLasting.filter((grant) => !notAssigned.has(grant));
}

function currentRoles(roles: LockedRoles): CurrentRoles {
  return {
    authoritiesOf: (subject, options) => roles.authoritiesOf(subject, options?.tenant),
    expand: (roleNames) => roles.expand(checkStrings("The argument of expand", roleNames)),
  };
}

function listOf(grants: readonly string[]): string {
  const rest = grants.length - NAMES_IN_MESSAGE;
  return grants.slice(0, NAMES_IN_MESSAGE).map(quote).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
