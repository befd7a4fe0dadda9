import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { errors, jwtVerify, SignJWT } from "jose";

const KEY_BYTES = 32;
const ALGORITHM = "HS256";
const AUDIENCE = "staff-directory";

/** Stands in for an identity provider. A token says who is calling, and the role store says what they hold. */
export interface Tokens {
  issue(subject: string): Promise<string>;
  /** Undefined if the token is invalid or has expired. */
  subjectOf(token: string): Promise<string | undefined>;
}

export function openTokens(keyFile: string): Tokens {
  const key = readOrCreateKey(keyFile);
  return {
    issue: (subject) =>
      new SignJWT()
        .setProtectedHeader({ alg: ALGORITHM })
        .setSubject(subject)
        .setAudience(AUDIENCE)
        .setExpirationTime("1 day")
        .sign(key),
    async subjectOf(token) {
      try {
        const options = { algorithms: [ALGORITHM], audience: AUDIENCE, requiredClaims: ["exp"] };
        const { payload } = await jwtVerify(token, key, options);
        return typeof payload.sub === "string" ? payload.sub : undefined;
      } catch (error) {
        if (error instanceof errors.JOSEError) return undefined;
        throw error;
      }
    },
  };
}

function readOrCreateKey(file: string): Uint8Array {
  try {
    writeFileSync(file, randomBytes(KEY_BYTES), { flag: "wx", mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
  const key = readFileSync(file);
  if (key.length < KEY_BYTES) throw new Error(`The signing key is too short. Delete ${file} to get a new one.`);
  return key;
}
