import { change } from "../api.js";
import type { Viewer } from "../data.js";
import { confirmed } from "../dialog.js";
import { count, formatTime, someOf, strong, type Child } from "../dom.js";
import { attempt, notify, notifyWithUndo } from "../feedback.js";
import { argumentsOf, readAssignments, type AssignedRole, type Assignment } from "./assignment.js";
import { changeMany } from "./in-parts.js";
import { describeOtherWays } from "./other-ways.js";

const OWN_ACCESS = "You may lose the right to assign it again, and your access to this console.";

/** The changes to assignments, each with its questions, its message and its undoing. */
export class AssignmentChanges {
  constructor(
    private readonly viewer: Viewer,
    private readonly reload: () => Promise<void>,
  ) {}

  /** Tells whether it was done, as the other changes do. */
  assign(subjects: readonly string[], target: AssignedRole, until: string | null): Promise<boolean> {
    const role = strong(target.role);
    return this.#attempt(`Could not assign ${target.role}`, async () => {
      const replaced = (await readAssignments(subjects, target)).filter((each) => each.until !== until);
      if (replaced.length > 0 && !(await confirmNewEnd(replaced, until))) return false;
      const changed = await changeMany("AssignMany", subjects, { ...argumentsOf(target), until: until ?? undefined });
      const had = subjects.length - changed.length;
      const end = until === null ? "." : ` until ${formatTime(until)}.`;
      const rest = had > 0 && ` ${had.toLocaleString("en")} had it already.`;
      if (changed.length === 0) notify(who(subjects), ` already ${verbFor(subjects)} `, role, end);
      else {
        const undo = (): unknown => this.#undoAssigning(target, changed, replaced);
        notifyWithUndo([who(changed), ` now ${verbFor(changed)} `, role, end, rest], undo);
      }
      return true;
    });
  }

  unassign(subjects: readonly string[], target: AssignedRole): Promise<boolean> {
    const { actor } = this.viewer;
    const role = strong(target.role);
    return this.#attempt(`Could not unassign ${target.role}`, async () => {
      if (subjects.includes(actor) && !(await confirmed(`Give up ${target.role}?`, OWN_ACCESS, "Unassign")))
        return false;
      const before = await readAssignments(subjects, target);
      // In a list that is sent in parts, the administrator must keep their own role until the last one.
      const ordered = subjects.toSorted((left, right) => Number(left === actor) - Number(right === actor));
      const changed = await changeMany("UnassignMany", ordered, argumentsOf(target));
      const still = await describeOtherWays(this.viewer, target, subjects);
      const missing = subjects.length - changed.length;
      const rest = missing > 0 && ` ${missing.toLocaleString("en")} had no such assignment.`;
      if (changed.length === 0) notify(who(subjects), " had no such assignment of ", role, ".", still);
      else {
        const undo = (): unknown => this.#undoUnassigning(ofSubjects(before, changed));
        notifyWithUndo(["Unassigned ", role, " from ", who(changed), ".", rest, still], undo);
      }
      return true;
    });
  }

  /** Removes all of a subject's assignments that the viewer may see. */
  unassignAll(subject: string): Promise<boolean> {
    const { actor, tenant } = this.viewer;
    return this.#attempt(`Could not remove the access of ${subject}`, async () => {
      const before = await readAssignments([subject]);
      const text = [
        `This removes ${count(before.length, "assignment")}, in ${tenant ?? "all tenants"}.`,
        tenant !== null && "Any that hold in every tenant stay: only a global administrator sees those.",
        "Roles that a sign-in token names stay until your identity provider removes them.",
        subject === actor && "You will lose your own access to this console.",
      ];
      const title = `Remove all access of ${subject}?`;
      if (!(await confirmed(title, text.filter(Boolean).join(" "), "Remove access"))) return false;
      const removed = await change<number>("UnassignAll", { subject, ...(tenant === null && { allTenants: true }) });
      const message = [`Removed ${count(removed, "assignment")} of `, strong(subject), "."];
      // Otherwise someone else changed them while the question was open, and what to put back is not known.
      if (removed > 0 && removed === before.length) notifyWithUndo(message, () => this.#undoUnassigning(before));
      else notify(...message);
      return true;
    });
  }

  /** Those who gained the role lose it, and those whose end was replaced get the old one back. */
  #undoAssigning(target: AssignedRole, changed: readonly string[], replaced: readonly Assignment[]): Promise<boolean> {
    return this.#attempt(`Could not undo the assignment of ${target.role}`, async () => {
      const restorable = ofSubjects(replaced, changed).filter(isInForce);
      const kept = new Set(restorable.map(({ subject }) => subject));
      const gained = changed.filter((subject) => !kept.has(subject));
      await changeMany("UnassignMany", gained, argumentsOf(target));
      await restore(restorable);
      const lost = gained.length > 0 ? ["Unassigned ", strong(target.role), " from ", who(gained), ". "] : [];
      notify(...lost, kept.size > 0 && `Put back the end of ${count(kept.size, "assignment")}.`);
      return true;
    });
  }

  #undoUnassigning(removed: readonly Assignment[]): Promise<boolean> {
    return this.#attempt("Could not assign again", async () => {
      const restorable = removed.filter(isInForce);
      await restore(restorable);
      const ended = removed.length - restorable.length;
      notify(`Put back ${count(restorable.length, "assignment")}.`, ended > 0 && ` ${ended} would have ended by now.`);
      return true;
    });
  }

  /** Reloads after a failure too, since a part of the change may have gone through. */
  async #attempt(failure: string, work: () => Promise<boolean>): Promise<boolean> {
    const outcome = { isDone: false };
    const hasFailed = !(await attempt(failure, async () => (outcome.isDone = await work())));
    if (hasFailed || outcome.isDone) await this.reload();
    return outcome.isDone;
  }
}

const who = (ids: readonly string[]): Child => strong(ids.length > 3 ? count(ids.length, "subject") : ids.join(", "));

const verbFor = (ids: readonly string[]): string => (ids.length === 1 ? "has" : "have");

const isInForce = ({ until }: Assignment): boolean => until === null || Date.parse(until) > Date.now();

function ofSubjects(assignments: readonly Assignment[], subjects: readonly string[]): Assignment[] {
  const wanted = new Set(subjects);
  return assignments.filter(({ subject }) => wanted.has(subject));
}

/** Makes assignments again, each with the end that it had. */
async function restore(assignments: readonly Assignment[]): Promise<void> {
  const alike = new Map<string, { first: Assignment; subjects: string[] }>();
  for (const each of assignments) {
    const key = JSON.stringify([argumentsOf(each), each.until]);
    if (!alike.has(key)) alike.set(key, { first: each, subjects: [] });
    alike.get(key)?.subjects.push(each.subject);
  }
  for (const { first, subjects } of alike.values()) {
    await changeMany("AssignMany", subjects, { ...argumentsOf(first), until: first.until ?? undefined });
  }
}

/** Assigning again replaces the end, which would silently cut a lasting role short, or make a loan last for good. */
function confirmNewEnd(replaced: readonly Assignment[], until: string | null): Promise<boolean> {
  const endOf = (time: string | null): string => (time === null ? "with no end" : `until ${formatTime(time)}`);
  const now = replaced.map((each) => `${each.subject} has it ${endOf(each.until)}`);
  const text = `${someOf(now, 3)}. They will have it ${endOf(until)}.`;
  return confirmed("Change when it ends?", text, "Change the end", "primary");
}
