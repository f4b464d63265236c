import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    include: ["test/spark/**/*.test.ts"],
    globalSetup: "test/spark/setup.ts",
    // One worker whose modules stay loaded, so that all files share one session for each version.
    maxWorkers: 1,
    isolate: false,
    // Guards against hangs only: no test measures time.
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
