// When a list item throws and nulls its whole list, graphql 16 abandons the items before it. If one of those is still
// pending and then fails too, its rejection is unhandled and ends the process. A denial of a non-null field strikes
// every row, so any caller could bring that about. Delivered through a promise, such an error is awaited with the rest.

import { getNullableType, isListType, isNonNullType, isObjectType, versionInfo, visit } from "graphql";
import type { GraphQLOutputType, GraphQLResolveInfo, GraphQLType, OperationDefinitionNode } from "graphql";

type Path = GraphQLResolveInfo["path"];

const ABANDONS_ITEMS = versionInfo.major < 17;

/** Fails a field: at once, unless that would abandon earlier items of a list. */
export function raise(error: Error, info: GraphQLResolveInfo): Promise<never> {
  if (ABANDONS_ITEMS && isNonNullType(info.returnType) && nullsListMidway(info)) return Promise.reject(error);
  throw error;
}

/** Readies a settled result that may hold errors, for itself or for its items, for the executor. */
export function deliver(result: unknown, info: GraphQLResolveInfo): unknown {
  if (result instanceof Error) return raise(result, info);
  return ABANDONS_ITEMS ? delayItemErrors(result, info.returnType) : result;
}

function delayItemErrors(value: unknown, type: GraphQLOutputType): unknown {
  if (value instanceof Error) return isNonNullType(type) ? Promise.resolve(value) : value;
  if (!Array.isArray(value)) return value;
  const list = getNullableType(type);
  return isListType(list) ? value.map((item) => delayItemErrors(item, list.ofType)) : value;
}

function nullsListMidway(info: GraphQLResolveInfo): boolean {
  for (let path = info.path.prev; path !== undefined; path = path.prev) {
    if (!typesAt(path, info).some(isNonNullType)) return false;
    if (typeof path.key === "number" && path.key > 0) return true;
  }
  return false;
}

// A path holds aliases, and one alias may stand for different fields in different places; hence several types.
function typesAt({ key, prev, typename }: Path, info: GraphQLResolveInfo): GraphQLType[] {
  if (typeof key === "number") {
    const lists = prev === undefined ? [] : typesAt(prev, info).map((type) => getNullableType(type));
    return lists.filter(isListType).map((list) => list.ofType);
  }
  const parent = typename === undefined ? undefined : info.schema.getType(typename);
  if (!isObjectType(parent)) return [];
  return [key, ...(aliasesIn(info).get(key) ?? [])].flatMap((name) => parent.getFields()[name]?.type ?? []);
}

const aliasesByOperation = new WeakMap<OperationDefinitionNode, Map<string, Set<string>>>();

function aliasesIn({ operation, fragments }: GraphQLResolveInfo): Map<string, Set<string>> {
  const known = aliasesByOperation.get(operation);
  if (known !== undefined) return known;
  const aliases = new Map<string, Set<string>>();
  for (const definition of [operation, ...Object.values(fragments)]) {
    visit(definition, {
      Field({ alias, name }) {
        if (alias) aliases.set(alias.value, (aliases.get(alias.value) ?? new Set<string>()).add(name.value));
      },
    });
  }
  aliasesByOperation.set(operation, aliases);
  return aliases;
}
