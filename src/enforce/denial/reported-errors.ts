import { isNonNullType, responsePathAsArray, visit } from "graphql";
import type { GraphQLError, GraphQLResolveInfo } from "graphql";

type Path = GraphQLResolveInfo["path"];

const DEFAULT_LIMIT = 10_000;

/** The denial errors of one operation: what `reportDenials: "once"` and `maxDenialErrors` need to know of them. */
export class ReportedErrors {
  #left: number;
  #first: GraphQLError | undefined;
  #truncated: GraphQLError | undefined;
  #positions: Set<unknown> | undefined;

  constructor(limit = DEFAULT_LIMIT) {
    this.#left = limit;
  }

  add(error: GraphQLError, path: Path): GraphQLError {
    if (this.#left-- <= 0 && path.prev !== undefined) this.#truncate(error);
    this.#first ??= error;
    return error;
  }

  /** Past the limit, the error that says so. A root field always gets an error of its own. */
  sharedErrorAt(path: Path, info: GraphQLResolveInfo): GraphQLError | undefined {
    if (this.#left > 0 || path.prev === undefined) return undefined;
    // The first error carries the mark, since graphql drops later ones below a null. In a response that comes in parts
    // it may have been sent, so there the next one does.
    if (this.#truncated === undefined && this.#first !== undefined && !arrivesInParts(info))
      this.#truncate(this.#first);
    return this.#truncated;
  }

  /** Whether this nullable field has been reported for another row of its list. Notes that it now has. */
  isRepeat(info: GraphQLResolveInfo): boolean {
    const positions = (this.#positions ??= new Set());
    // graphql 16 passes one array of nodes for all the rows at a position, which spares working the position out.
    if (positions.has(info.fieldNodes)) return true;
    if (isNonNullType(info.returnType)) return false;
    const keys = responsePathAsArray(info.path).filter((key) => typeof key === "string");
    const position = `${info.parentType.name}.${info.fieldName} ${keys.join(".")}`;
    const isKnown = positions.has(position);
    positions.add(position).add(info.fieldNodes);
    return isKnown;
  }

  #truncate(error: GraphQLError): void {
    error.extensions.truncated = true;
    this.#truncated = error;
  }
}

function arrivesInParts({ operation, fragments }: GraphQLResolveInfo): boolean {
  let isIncremental = false;
  for (const definition of [operation, ...Object.values(fragments)]) {
    visit(definition, {
      Directive({ name }) {
        if (name.value === "defer" || name.value === "stream") isIncremental = true;
      },
    });
  }
  return isIncremental;
}
