import { GraphQLSchema, GraphQLError, DocumentNode } from "graphql";
// As in ../81179e4/index.d.ts: type Authorities = Iterable<string> | string
type Access = "allowed" | "denied" | "policy";
// As in ../81179e4/testing.d.ts: interface AccessMatrix<TCaller extends string = string>
// As in ../81179e4/testing.d.ts: declare function accessMatrix<TCaller extends string>(schema: GraphQLSchema, callers: Readonly<Record<TCaller, Authorities>>, options?
// As in ../81179e4/testing.d.ts: interface RunOptions
// As in ../81179e4/testing.d.ts: interface RunResult
declare function runAs(schema: GraphQLSchema, authorities: Authorities | PromiseLike<Authorities>, source: string | DocumentNode, options?: RunOptions): Promise<RunResult>;
export { accessMatrix, runAs };
export type { AccessMatrix, RunResult };
