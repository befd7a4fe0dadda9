import "reflect-metadata";
import ts from "typescript";
import { writeScratch } from "../support/compile.js";
import { post } from "../support/http.js";

export const DECORATORS = { experimentalDecorators: true, emitDecoratorMetadata: true };

/** The reader's own `auth.ts`, which the samples for NestJS import. */
export const AUTH = `
  import { Injectable } from "@nestjs/common";
  import { AuthGuard, PassportStrategy } from "@nestjs/passport";
  import { ExtractJwt, Strategy } from "passport-jwt";
  @Injectable() export class JwtAuthGuard extends AuthGuard("jwt") {}
  @Injectable() export class JwtStrategy extends PassportStrategy(Strategy) {
    constructor() { super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: "secret" }); }
    validate({ sub, permissions }: { sub: string; permissions: string[] }) { return { id: sub, permissions }; }
  }`;

/** Compiles an application as tsc does, with the decorator metadata that both frameworks read, and imports it. */
export function compile(source, others = {}) {
  const compilerOptions = { ...DECORATORS, target: ts.ScriptTarget.ES2021, module: ts.ModuleKind.ES2022 };
  const files = Object.entries<string>({ "app.js": source, ...others });
  const [path] = writeScratch(
    Object.fromEntries(files.map(([name, text]) => [name, ts.transpileModule(text, { compilerOptions }).outputText])),
  );
  return import(path!);
}

/** A client that answers with a result's data, and each error as "path CODE permissions". */
export function clientOf(url) {
  return async (query, authorities?) => (await post(url, query, authorities)).result;
}

/** What stops a start, each as "coordinate: message". */
export function problemsIn(starting) {
  return starting.then(
    () => [],
    (error) => error.problems?.map(({ coordinate, message }) => `${coordinate}: ${message}`) ?? [error.message],
  );
}

export function permutations(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, index) => permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));
}
