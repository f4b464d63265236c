import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/editor/**", "test/spark/**"],
    env: { SPARKVET_CACHE_DIR: join(tmpdir(), "sparkvet-test-cache") },
    // Guards against hangs only: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
