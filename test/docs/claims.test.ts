import { expect, it } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";

const samples = samplesIn("docs/roles/roles.md", "ts", "Roles from a token");
const sample = async (index) => (await importSample(samples[index])).authoritiesOf;

it("takes permissions from roles, and none from a scope that is named like a role", async () => {
  const keycloak = await sample(0);
  expect([...keycloak({ realm_access: { roles: ["editor"] } })]).toEqual(["post:*"]);
  expect([...keycloak({ scope: "editor post:read" })]).toEqual([]);
  expect(keycloak(undefined)).toBeUndefined();
});

it("asks for both the client's scope and the user's role", async () => {
  const entra = await sample(1);
  expect([...entra({ scp: "openid access_as_user", roles: ["Posts.Editor"] })]).toEqual(["post:*"]);
  expect([...entra({ scp: "access_as_user Posts.Editor" })]).toEqual([]);
  expect(entra({ roles: ["Posts.Editor"] })).toBeUndefined();
});

it("allows only the scopes that the user's groups hold too", async () => {
  const okta = await sample(2);
  expect(okta({ groups: ["Editors"], scp: ["post:read", "user:delete"] })).toEqual(["post:read"]);
  expect(okta({ groups: ["Everyone"], scp: ["post:read"] })).toEqual([]);
});
