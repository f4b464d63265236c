import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/editor/**/*.test.ts"],
    testTimeout: 180_000,
    // The first run installs VS Code.
    hookTimeout: 900_000,
    expect: { poll: { timeout: 60_000, interval: 200 } },
  },
});
