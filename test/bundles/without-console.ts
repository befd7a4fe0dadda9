import { beforeEach, vi } from "vitest";

// A test that listens to the console has nothing to hear in a bundle without console calls. It runs on the other one.
if (process.env.BUNDLE?.includes("esbuild")) {
  const { spyOn } = vi;
  beforeEach(({ skip }) => {
    vi.spyOn = ((target, ...rest) => (target === console ? skip() : (spyOn as any)(target, ...rest))) as never;
  });
}
