// The role store as two plain lists, with no cache, no SQL and nothing shared with the source.
import fc from "fast-check";

export const HOUR = 3_600_000;
export const SUBJECTS = ["ann", "bob"];
export const TENANTS = [undefined, "acme", "globex"];
const NAMES = ["a", "b", "c"];

const [name, subject, tenant] = [NAMES, SUBJECTS, TENANTS].map((values) => fc.constantFrom<any>(...values));
const owner = fc.constantFrom(undefined, undefined, "acme", "globex");
const grant = fc.constantFrom("post:read", "post:write", "salary:read", "post:*");
const hours = fc.constantFrom(undefined, undefined, 0.5, 1.5, 2.5, -0.5);
const kind = (weight, action, fields) => ({ weight, arbitrary: fc.record({ action: fc.constant(action), ...fields }) });

/** Shared roles and those of each tenant have the same few names, so that any mix-up shows. */
export const steps = (numRuns, seed): any[] =>
  fc.sample(
    fc.oneof(
      kind(8, "create", { owner, role: name, grants: fc.uniqueArray(grant, { maxLength: 1 }) }),
      kind(1, "remove", { owner, role: name }),
      kind(2, "rename", { owner, role: name, other: name }),
      kind(3, "grant", { owner, role: name, other: grant }),
      kind(3, "revoke", { owner, role: name, other: grant }),
      kind(3, "include", { owner, role: name, other: name }),
      kind(2, "exclude", { owner, role: name, other: name }),
      kind(16, "assign", { owner, role: name, subject, tenant, hours }),
      kind(6, "unassign", { owner, role: name, subject, tenant }),
      kind(1, "unassignAll", { subject, tenant }),
      kind(2, "wait", {}),
    ),
    { numRuns, seed },
  );

/** Makes a step on a store's changes, or on a tenant's. */
export function perform(changes, { action, owner, role, other, grants, subject, tenant, until }) {
  if (action === "unassignAll") return changes.unassignAll(subject, { tenant });
  if (action === "create") return changes.create(role, { grants });
  if (subject === undefined) return changes[action](role, ...(other === undefined ? [] : [other]));
  return changes[action](subject, role, { ...(owner ? {} : { tenant }), ...(until && { until: new Date(until) }) });
}

export const gives = (grants, wanted) =>
  grants.some((each) => each === wanted || (each.endsWith("*") && wanted.startsWith(each.slice(0, -1))));

export function reference(now) {
  let roles: any[] = [];
  let assignments: any[] = [];
  const find = (owner, name) => roles.find((role) => role.owner === owner && role.name === name);
  const below = (role) => (role ? [role, ...role.includes.flatMap(below)] : []);
  const grantsOf = (role) => below(role).flatMap(({ grants }) => grants);
  const ofLeaver = (step) =>
    assignments.filter((each) => each.subject === step.subject && (!step.tenant || each.tenant === step.tenant));
  const assigned = (step) =>
    assignments.find(
      (each) =>
        each.subject === step.subject &&
        each.role === find(step.owner, step.role) &&
        each.tenant === (step.owner ?? step.tenant),
    );
  const toggle = (list, item, wanted) => {
    if (list.includes(item) === wanted) return false;
    if (wanted) list.push(item);
    else list.splice(list.indexOf(item), 1);
    return true;
  };

  function apply(step) {
    const { action, owner, other, subject, until = Infinity } = step;
    const role = find(owner, step.role);
    if (action === "unassignAll") return ofLeaver(step).filter((each) => toggle(assignments, each, false)).length;
    if (action === "create")
      return !role && toggle(roles, { owner, name: step.role, grants: [...step.grants], includes: [] }, true);
    if (!role) return ["remove", "revoke", "exclude", "unassign"].includes(action) ? false : "UNKNOWN_ROLE";
    switch (action) {
      case "remove":
        roles = roles.filter((each) => each !== role);
        for (const each of roles) toggle(each.includes, role, false);
        assignments = assignments.filter((each) => each.role !== role);
        return true;
      case "rename":
        if (other === role.name) return false;
        if (find(owner, other)) return "INVALID_NAME";
        role.name = other;
        return true;
      case "grant":
      case "revoke":
        return toggle(role.grants, other, action === "grant");
      case "include":
        if (!find(undefined, other)) return "UNKNOWN_ROLE";
        if (below(find(undefined, other)).includes(role)) return "ROLE_CYCLE";
        return toggle(role.includes, find(undefined, other), true);
      case "exclude":
        return toggle(role.includes, find(undefined, other), false);
      case "unassign":
        return toggle(assignments, assigned(step), false);
      case "assign":
        if (until <= now) return "INVALID_INPUT";
        if (assigned(step)?.until === until) return false;
        toggle(assignments, assigned(step), false);
        return toggle(assignments, { subject, role, tenant: owner ?? step.tenant, until }, true);
    }
  }

  const held = (subject, tenant, lasting = now) =>
    assignments
      .filter((each) => each.subject === subject && [undefined, tenant].includes(each.tenant) && each.until >= lasting)
      .flatMap(({ role }) => grantsOf(role));

  return {
    apply,
    assigned,
    held,
    /** The clock cannot be moved, so an hour passes by every end coming an hour nearer. */
    waitAnHour() {
      for (const each of assignments) each.until -= HOUR;
      assignments = assignments.filter(({ until }) => until > now);
    },
    /** The assignments as the store lists them, or those that give a permission. */
    list: (permission?) =>
      assignments
        .filter(({ role }) => permission === undefined || gives(grantsOf(role), permission))
        .map(({ subject, role, tenant = null, until }) => ({
          subject,
          role: role.name,
          tenant,
          until: until === Infinity ? null : new Date(until),
          ...(role.owner && { ownRole: true }),
        })),
    /** By what a step would go beyond what its author holds in `tenant`. */
    excess(step, author, tenant) {
      const { action, owner, other, until = Infinity } = step;
      let affected = grantsOf(find(owner, step.role));
      if (action === "create") affected = step.grants;
      if (action === "grant" || action === "revoke") affected = [other];
      if (action === "include" || action === "exclude") affected = grantsOf(find(undefined, other));
      if (action === "unassignAll") affected = ofLeaver(step).flatMap(({ role }) => grantsOf(role));
      const handsOut = ["create", "grant", "include", "assign"].includes(action) || (action === "rename" && !owner);
      const lacking = (time) =>
        [...new Set(affected)].filter((each) => !gives(held(author, tenant, time), each)).sort();
      const notHeld = lacking(now);
      return { notHeld, notLasting: handsOut ? lacking(until).filter((each) => !notHeld.includes(each)) : [] };
    },
  };
}
