import { randomBytes } from "node:crypto";
import { Injectable } from "@nestjs/common";
import { AuthGuard, PassportStrategy } from "@nestjs/passport";
import { ExtractJwt, Strategy } from "passport-jwt";

/** New at every start. A real application verifies the tokens of its identity provider. */
export const SECRET = randomBytes(32).toString("hex");

export interface User {
  readonly id: string;
  readonly team: string;
  readonly permissions: readonly string[];
}

export interface Context {
  readonly req: { readonly user?: User };
}

@Injectable()
export class JwtStrategy extends PassportStrategy(Strategy) {
  constructor() {
    super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: SECRET, algorithms: ["HS256"] });
  }

  validate({ sub, team, permissions }: { sub: string; team: string; permissions: string[] }): User {
    return { id: sub, team, permissions };
  }
}

@Injectable()
export class JwtAuthGuard extends AuthGuard("jwt") {}
