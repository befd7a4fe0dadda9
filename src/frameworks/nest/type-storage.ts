// What this entry reads of Nest's type metadata, which is the same in @nestjs/graphql 12 to 14.
import { TypeMetadataStorage } from "@nestjs/graphql";
import type { AnyClass } from "../../decorators/decorator-uses.js";

export interface TypeMetadata {
  readonly target: AnyClass;
  readonly name: string;
  readonly isAbstract?: boolean;
  readonly interfaces?: unknown;
  /** Both are set once Nest has compiled the class, for a schema or for a mapped type. */
  readonly properties?: unknown;
  extensions?: object;
}

interface ClassMetadata {
  readonly objectType?: TypeMetadata;
  readonly interface?: TypeMetadata;
  readonly inputType?: TypeMetadata;
  readonly argumentType?: TypeMetadata;
  readonly fields: { getAll(): { name: string; schemaName: string }[] };
  readonly params: { getByName(member: string): { index: number; kind: string; typeFn(): unknown }[] };
}

interface LazyStorage {
  readonly lazyMetadataByTarget: ReadonlyMap<AnyClass | symbol, unknown>;
  load(types?: AnyClass[], options?: { skipFieldLazyMetadata?: boolean }): void;
  store(targetOrWork: unknown, ...rest: unknown[]): void;
}

/** For a part of Nest that is not public, and has changed. */
export function refuseVersion(task: string): never {
  throw new Error(`graphql-granular-permissions/nest cannot ${task}. It needs @nestjs/graphql 12, 13 or 14.`);
}

/** Where Nest keeps the work of its decorators until a schema or a mapped type needs it. */
export function lazyStorage(): LazyStorage {
  const found = (globalThis as { GqlLazyMetadataStorageHost?: Partial<LazyStorage> }).GqlLazyMetadataStorageHost;
  return found?.load && found.store && found.lazyMetadataByTarget
    ? (found as LazyStorage)
    : refuseVersion("find the types");
}

export function metadataOf(target: AnyClass): ClassMetadata {
  const storage = TypeMetadataStorage as unknown as {
    metadataByTargetCollection?: { get(of: AnyClass): ClassMetadata };
  };
  return storage.metadataByTargetCollection?.get(target) ?? refuseVersion("find the types");
}

export function outputTypeOf(target: AnyClass): TypeMetadata | undefined {
  const metadata = metadataOf(target);
  return metadata.objectType ?? metadata.interface;
}

export function isTypeClass(target: AnyClass): boolean {
  const { inputType, argumentType } = metadataOf(target);
  return (outputTypeOf(target) ?? inputType ?? argumentType) !== undefined;
}

/** The types of every application in this process. */
export function allTypes(): Record<"objects" | "interfaces" | "inputs" | "args", TypeMetadata[]> {
  return {
    objects: TypeMetadataStorage.getObjectTypesMetadata() as TypeMetadata[],
    interfaces: TypeMetadataStorage.getInterfacesMetadata() as TypeMetadata[],
    inputs: TypeMetadataStorage.getInputTypesMetadata() as TypeMetadata[],
    args: TypeMetadataStorage.getArgumentsMetadata() as TypeMetadata[],
  };
}

/** `implements` takes a class, a list, or a function that returns either. */
export function interfacesOf(target: AnyClass): AnyClass[] {
  const given = outputTypeOf(target)?.interfaces;
  const isThunk = typeof given === "function" && !isTypeClass(given as AnyClass);
  return [isThunk ? (given as () => unknown)() : (given ?? [])].flat() as AnyClass[];
}
