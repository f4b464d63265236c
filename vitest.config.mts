import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

/** These replace a module, which the next file in the same process would then get too. */
const MOCKING = ["test/workspace/letter-case.test.ts"];

export default defineConfig({
  test: {
    env: { SPARKVET_CACHE_DIR: join(tmpdir(), "sparkvet-test-cache") },
    unstubEnvs: true,
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: "100%",
    // Guards against hangs only: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: "shared",
          include: ["test/**/*.test.ts"],
          exclude: ["test/editor/**", "test/spark/**", ...MOCKING],
          // Loading and warming up the engine takes longer than most files' tests, so a process does it once.
          isolate: false,
        },
      },
      { extends: true, test: { name: "isolated", include: MOCKING } },
    ],
  },
});
