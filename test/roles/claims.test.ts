import { authoritiesFromClaims } from "graphql-granular-permissions";
import { expect, test } from "vitest";

const found = (claims, ...paths) => authoritiesFromClaims(claims, { paths });

test("Keycloak's realm roles and one client's roles are read, and no other client's", () => {
  const claims = {
    realm_access: { roles: ["viewer", "offline_access"] },
    resource_access: { "my.api": { roles: ["editor", "viewer"] }, account: { roles: ["manage-account"] } },
  };
  expect(found(claims, ["realm_access", "roles"], ["resource_access", "my.api", "roles"])).toEqual([
    "viewer",
    "offline_access",
    "editor",
  ]);
});

test("Auth0's permissions and namespaced claims are read", () => {
  const claims = { permissions: ["read:posts"], "https://example.com/roles": ["editor"] };
  expect(found(claims, ["permissions"], ["https://example.com/roles"])).toEqual(["read:posts", "editor"]);
});

test("Okta's scp array is read, and a group's name is not split at its spaces", () => {
  const claims = { scp: ["openid", "post:read"], groups: ["Former admin"] };
  expect(found(claims, ["scp"], ["groups"])).toEqual(["openid", "post:read", "Former admin"]);
});

test("Entra's roles and its scp string are read", () => {
  const claims = { roles: ["Task.Write"], scp: "User.Read  Files.Read" };
  expect(found(claims, ["roles"], ["scp"])).toEqual(["Task.Write", "User.Read", "Files.Read"]);
});

test("a lone string is one name, unless its key is that of a scope", () => {
  const text = "former admin";
  expect(found({ role: text, scope: { name: text }, empty: "" }, ["role"], ["scope", "name"], ["empty"])).toEqual([
    text,
  ]);
  for (const key of ["scope", "scopes", "scp"]) {
    expect(found({ api: { [key]: text } }, ["api", key])).toEqual(["former", "admin"]);
  }
});

test("Cognito's groups are read", () => {
  expect(found({ "cognito:groups": ["admins"] }, ["cognito:groups"])).toEqual(["admins"]);
});

test("a missing claim gives nothing", () => {
  expect(found({ a: null, b: {} }, ["roles"], ["a", "roles"], ["b", "c", "d"])).toEqual([]);
});

test.each([[1], [true], [null], [{ admin: true }], [{ 0: "admin", length: 1 }], [[["admin"]]], [[{ name: "admin" }]]])(
  "the claim %j grants nothing",
  (roles) => expect(found({ roles }, ["roles"])).toEqual([]),
);

test("only the strings of a mixed array count", () => {
  expect(found({ roles: ["a", 1, null, "", ["b"]] }, ["roles"])).toEqual(["a"]);
});

test("a path does not lead into prototypes, strings or arrays", () => {
  const claims = Object.assign(Object.create({ roles: ["admin"] }), { text: "abc", list: ["admin"] });
  const paths = [["roles"], ["__proto__", "roles"], ["constructor", "name"], ["text", "0"], ["list", "0"]];
  expect(found(claims, ...paths)).toEqual([]);
});

test("without claims the caller is anonymous, not signed in with nothing", () => {
  expect([found(undefined, ["roles"]), found(null, ["roles"])]).toEqual([undefined, undefined]);
});

test.each([["a.raw.token"], [false], [Promise.resolve({})]])("%o is refused as claims", (claims) => {
  expect(() => found(claims, ["roles"])).toThrow("The claims must be the payload object of a verified token");
});

test.each([[undefined], [{ paths: [] }], [{ paths: ["roles"] }], [{ paths: [[]] }], [{ paths: [[0]] }]])(
  "the options %j are refused, even for an anonymous caller",
  (options) => expect(() => authoritiesFromClaims(null, options as any)).toThrow("each a list of keys"),
);
