import { isInputObjectType, isNonNullType, type GraphQLInputField, type GraphQLInputObjectType } from "graphql";
import type { ElementGraph } from "./element-graph.js";
import type { Element, Hidden } from "./elements.js";

/** What must go when `denied` does, until nothing is left empty, unreachable or without an input that it requires. */
export function prune(graph: ElementGraph, denied: ReadonlySet<Element>): Set<Element> {
  const hidden = new Set<Element>();
  const hide = hider(graph, hidden);
  const isDenied = (element: Element): boolean => denied.has(element);
  const enums = [...graph.enums].filter(([type]) => type.getValues().some(isDenied));
  const values = new Set<Element>(enums.flatMap(([type]) => type.getValues()));

  hide([...denied].filter((element) => !values.has(element)));
  for (const [type, { neededBy }] of enums) if (type.getValues().every(isDenied)) hide(neededBy);
  for (let size = -1; size < hidden.size;) {
    const reached = reachable(graph, hidden);
    hide(graph.concreteTypes.filter((type) => !reached.has(type)));
    size = hidden.size;
    // A rule on a value is about sending it. Where a response can hold the value, clients need to know it.
    for (const [type, { returnedBy }] of enums) {
      if (!returnedBy.some((field) => reached.has(field))) hide(type.getValues().filter(isDenied));
    }
    hide(endlessInputs(graph, hidden));
  }
  return hidden;
}

/** Returns a function that adds elements to `hidden`, with all that cannot stay without them. */
function hider(graph: ElementGraph, hidden: Set<Element>): (elements: readonly Element[]) => void {
  const membersLeft = new Map<Element, number>();
  return (elements) => {
    const pending = [...elements];
    for (const element of pending) {
      if (hidden.has(element)) continue;
      hidden.add(element);
      for (const dependent of graph.dependents.get(element) ?? []) pending.push(dependent);
      for (const container of graph.containers.get(element) ?? []) {
        const left = (membersLeft.get(container) ?? graph.memberCounts.get(container) ?? 0) - 1;
        membersLeft.set(container, left);
        if (left === 0) pending.push(container);
      }
    }
  };
}

function reachable(graph: ElementGraph, hidden: Hidden): Set<Element> {
  const reached = new Set(graph.roots.filter((root) => !hidden.has(root)));
  for (const element of reached) {
    for (const next of graph.next.get(element) ?? []) if (!hidden.has(next)) reached.add(next);
  }
  return reached;
}

/** The input types of which no finite value is left, as when a `@oneOf` keeps only a field of its own type. */
function endlessInputs({ inputTypes }: ElementGraph, hidden: Hidden): GraphQLInputObjectType[] {
  const isOneOf = (type: GraphQLInputObjectType): boolean => (type as { isOneOf?: boolean }).isOneOf === true;
  if (!inputTypes.some(isOneOf)) return [];
  const endless = new Set(inputTypes.filter((type) => !hidden.has(type)));
  const ends = (type: unknown): boolean => !isInputObjectType(type) || !endless.has(type);
  const canEnd = (type: GraphQLInputObjectType): boolean => {
    const fields = Object.values<GraphQLInputField>(type.getFields()).filter((field) => !hidden.has(field));
    return isOneOf(type)
      ? fields.some((field) => ends(field.type))
      : fields.every((field) => !isNonNullType(field.type) || ends(field.type.ofType));
  };
  for (let size = Infinity; endless.size < size;) {
    size = endless.size;
    for (const type of endless) if (canEnd(type)) endless.delete(type);
  }
  return [...endless];
}
