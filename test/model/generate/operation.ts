import { named, namedType, possibleTypes } from "../description.js";
import type { Condition, Field, Operation, Schema, Selection } from "../description.js";
import type { Dice } from "./dice.js";
import { drawFields } from "./value.js";

export function drawOperation(dice: Dice, schema: Schema): Operation {
  const root = dice.chance(25) ? "Mutation" : "Query";
  const fragments: Operation["fragments"] = [];
  const variables: Operation["variables"] = [];
  let aliases = 0;

  function drawCondition(directive: Condition["directive"]): Condition {
    const value = dice.chance(directive === "skip" ? 35 : 65);
    if (dice.chance(50)) return { directive, if: value };
    const name = `v${variables.length}`;
    variables.push({ name, type: "Boolean!", [dice.pick(["provided", "default"])]: value });
    return { directive, if: { variable: name } };
  }
  const drawConditions = () =>
    dice.chance(10) ? dice.some(["skip", "include"] as const, 1, 2).map(drawCondition) : [];

  function drawField(field: Field, depth: number): Selection {
    const { name } = field;
    const args = drawFields({ dice, schema, variables }, field.args, 3);
    // Selections that share a key must have the same arguments.
    const key = Object.keys(args).length > 0 ? `alias${aliases++}` : dice.pick([name, name, name, `${name}Again`]);
    const returned = namedType(field.type);
    const selections = isLeaf(field) ? [] : drawSelections(returned, depth - 1);
    return { kind: "field", key, name, args, selections, conditions: drawConditions() };
  }
  const isLeaf = (field: Field) => possibleTypes(schema, namedType(field.type)).length === 0;

  function drawFragment(parent: string, depth: number): Selection {
    const object = dice.pick(possibleTypes(schema, parent));
    const unions = schema.unions.filter(({ members }) => members.includes(object.name)).map(({ name }) => name);
    const on = dice.chance(60) ? object.name : dice.pick([parent, ...object.interfaces, ...unions]);
    const conditions = drawConditions();
    const earlier = fragments.find((fragment) => fragment.on === on);
    if (earlier && dice.chance(40)) return { kind: "spread", name: earlier.name, conditions };
    const selections = drawSelections(on, depth - 0.5);
    if (dice.chance(60)) return { kind: "inline", on: on === parent ? undefined : on, selections, conditions };
    const name = `Fragment${fragments.length}`;
    fragments.push({ name, on, selections });
    return { kind: "spread", name, conditions };
  }

  function drawSelections(parent: string, depth: number): Selection[] {
    const type = named(schema.composites, parent);
    const fields = type?.fields.filter((field) => depth >= 1 || isLeaf(field)) ?? [];
    return dice.times(1, depth > 0 ? 3 : 2, (): Selection => {
      if (depth > -0.5 && dice.chance(type?.kind === "type" ? 12 : type ? 35 : 85)) return drawFragment(parent, depth);
      if (fields.length > 0 && dice.chance(90)) return drawField(dice.pick(fields), depth);
      return { kind: "field", key: "__typename", name: "__typename", args: {}, selections: [], conditions: [] };
    });
  }

  return { root, selections: drawSelections(root, dice.pick([1, 2, 2, 3])), fragments, variables };
}
