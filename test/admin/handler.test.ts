import express from "express";
import { adminConsole } from "graphql-granular-permissions/admin";
import { expect, onTestFinished, test, vi } from "vitest";
import { serve } from "./support.js";

const settingsIn = (page) => JSON.parse(/id="settings">(.*?)<\/script>/s.exec(page)![1]);

test("the same page is served at any path, by node:http and by Express", async () => {
  const plain = await serve(adminConsole());
  const mounted = await serve(express().use("/a/b", adminConsole()));
  const pages = new Set<string>();
  for (const url of [plain, `${plain}/x/?y=1`, `${mounted}/a/b`, `${mounted}/a/b/`]) {
    const response = await fetch(url, { redirect: "manual" });
    expect([response.status, response.headers.get("content-type")]).toEqual([200, "text/html; charset=utf-8"]);
    pages.add(await response.text());
  }
  expect([...pages].map(settingsIn)).toEqual([{ endpoint: "/graphql", headers: {} }]);
});

test("the page may be neither framed nor stored, and allows no code but its own", async () => {
  const { headers } = await fetch(await serve(adminConsole()), { method: "HEAD" });
  const policy = headers.get("content-security-policy")!.split("; ");
  expect(policy).toEqual(
    expect.arrayContaining(["default-src 'none'", "connect-src 'self'", "frame-ancestors 'none'", "base-uri 'none'"]),
  );
  expect(policy).toContainEqual(expect.stringMatching(/^script-src 'sha256-[^' ]+'$/));
  expect(policy).toContainEqual(expect.stringMatching(/^style-src 'sha256-[^' ]+'$/));
  expect(headers.get("cache-control")).toBe("no-store");
});

test("other methods are refused", async () => {
  const { status, headers } = await fetch(await serve(adminConsole()), { method: "POST" });
  expect([status, headers.get("allow")]).toEqual([405, "GET, HEAD"]);
});

test("each visitor gets their own headers, as data", async () => {
  const origin = await serve(adminConsole({ headers: async ({ headers }) => ({ authorization: headers.cookie }) }));
  for (const cookie of ["one", "</script><!-- two"]) {
    const page = await (await fetch(origin, { headers: { cookie } })).text();
    expect(settingsIn(page).headers).toEqual({ authorization: cookie });
  }
});

test.each([() => Promise.reject(new Error("secret")), () => "secret"])(
  "a failing headers function is logged, and tells the visitor nothing",
  async (headers: any) => {
    const log = vi.spyOn(console, "error").mockImplementation(() => undefined);
    onTestFinished(() => log.mockRestore());
    const response = await fetch(await serve(adminConsole({ headers })));
    expect(response.status).toBe(500);
    expect(await response.text()).not.toContain("secret");
    expect(log).toHaveBeenCalledOnce();
  },
);

test("options are checked at construction", () => {
  for (const endpoint of ["graphql", "//example.test", "/\\example.test", "/\t/example.test", "http://example.test"]) {
    expect(() => adminConsole({ endpoint })).toThrow('expected "endpoint" to be a path on the same origin');
  }
  expect(() => adminConsole({ signInUrl: "javascript:void 0" })).toThrow('expected "signInUrl"');
  expect(() => adminConsole({ headers: {} as any })).toThrow('expected "headers"');
  expect(() => adminConsole({ endpont: "/" } as any)).toThrow('Did you mean "endpoint"?');
});
