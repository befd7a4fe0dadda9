import { GraphQLSchema, GraphQLError, DocumentNode } from "graphql";
// As in index.d.ts: type Authorities = Iterable<string> | string
type Access = "allowed" | "denied" | "policy";
interface AccessMatrix<TCaller extends string = string> {
    readonly rows: Record<string, Record<TCaller, Access>>;
    toString(): string;
}
declare function accessMatrix<TCaller extends string>(schema: GraphQLSchema, callers: Readonly<Record<TCaller, Authorities>>, options?: {
    readonly filter?: (coordinate: string) => boolean;
}): AccessMatrix<TCaller>;
interface RunOptions {
    readonly variables?: Readonly<Record<string, unknown>>;
    readonly context?: object;
    readonly operationName?: string;
    readonly rootValue?: unknown;
}
interface RunResult {
    readonly data: any;
    readonly denied: string[];
    readonly errors: GraphQLError[];
}
declare function runAs(schema: GraphQLSchema, authorities: Authorities | PromiseLike<Authorities>, source: string | DocumentNode, options?: RunOptions): Promise<RunResult>;
export { accessMatrix, runAs };
export type { AccessMatrix, RunResult };
