import { canReach, type AccessPoint } from "../../../analysis/access-points.js";
import { isClosed } from "../../../analysis/point-rules.js";
import { fieldsBelow, typeNameIn } from "../../../analysis/reachable.js";
import type { Side } from "./side.js";
import type { Switch } from "./switches.js";

/** Finds the data that a change hands out with no rule asked, though it dropped no rule. */
export class NewlyOpen {
  readonly #older: Side;
  readonly #newer: Side;
  /** The fields that a caller comes to without passing a place that the change both adds and guards. */
  readonly #exposed: ReadonlySet<string>;
  /** What took the place of a member of another type, and is compared with that. */
  readonly #successors: ReadonlySet<string>;
  readonly #rootSuccessors: ReadonlySet<string>;

  constructor(older: Side, newer: Side, switches: readonly Switch[]) {
    this.#successors = new Set(switches.flatMap(({ pairs }) => pairs.map(({ after }) => after.coordinate)));
    this.#rootSuccessors = new Set(switches.filter(({ isOfRoot }) => isOfRoot).map(({ place }) => place));
    this.#older = older;
    this.#newer = newer;
    const { types, rootFields } = newer;
    const entries = [...rootFields, ...types.entities];
    const canPass = (coordinate: string): boolean => {
      const point = newer.points.get(coordinate);
      return this.#isNew(coordinate) ? isOpen(point) : !isClosed(point);
    };
    // SDL with no way in is a part of a schema, and any of its types may be served.
    this.#exposed = entries.length > 0 ? fieldsBelow(types, entries, canPass) : new Set(types.returnedBy.keys());
  }

  /** Whether the point has no rule, and is a new root field, a new field that callers come to, or a new entity. */
  has(point: AccessPoint): boolean {
    const { coordinate, kind } = point;
    if (!isOpen(point)) return false;
    if (this.#newer.rootFields.has(coordinate)) {
      return !this.#older.rootFields.has(coordinate) && !this.#rootSuccessors.has(coordinate);
    }
    if (!this.#isNew(coordinate)) return false;
    if (kind !== "entity") return this.#exposed.has(coordinate);
    const type = typeNameIn(coordinate);
    // An entity interface has no fields of its own.
    const showsData = !this.#newer.types.fieldsOf.has(type) || this.#hasOpenField(type);
    return showsData && canReach(this.#newer.points, point, isOpen);
  }

  /** Whether a field of both schemas returns this object type only now, and the type has a field with no rule. */
  isReturnedBy(field: string, type: string): boolean {
    const before = this.#older.types.returnedBy.get(field);
    if (before === undefined || before.has(type) || !this.#exposed.has(field)) return false;
    return !isClosed(this.#newer.points.get(field)) && this.#hasOpenField(type);
  }

  isExposed(field: string): boolean {
    return this.#exposed.has(field);
  }

  #isNew(coordinate: string): boolean {
    return !this.#older.points.has(coordinate) && !this.#successors.has(coordinate);
  }

  #hasOpenField(type: string): boolean {
    const { types, points } = this.#newer;
    return types.fieldsOf.get(type)?.some((coordinate) => isOpen(points.get(coordinate))) === true;
  }
}

function isOpen(point: AccessPoint | undefined): boolean {
  return point?.rules.length === 0;
}
