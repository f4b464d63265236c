import { spawnSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { BIN, Sandbox } from "../cli/sandbox";

const START = 'df = spark.table("events")\n';

test("files over the limits are refused in a small heap, and a chain of 5,000 calls is not", () => {
  const box = new Sandbox({
    "large.py": START.repeat(250_000),
    "large.ipynb": "{}",
    "deep.py": `${START}x = ${"[".repeat(50_000)}${"]".repeat(50_000)}\n`,
    "Deep.scala": `import org.apache.spark._\nval x = ${"(".repeat(5000)}1${")".repeat(5000)}\n`,
    "chain.py": `${START}df${'.where("a > 1")'.repeat(5000)}.collect()\n`,
  });
  truncateSync(box.path("large.ipynb"), 201 * 1024 * 1024);
  const args = ["--max-old-space-size=128", BIN, "check", "--format", "json", box.path(".")];
  // The time limit only ends a hang.
  const { stdout } = spawnSync(process.execPath, args, { cwd: box.path("."), env: box.env, timeout: 100_000 });
  const { skipped, findings } = JSON.parse(String(stdout));
  expect(Object.fromEntries(skipped.map(({ path, reason }) => [path, reason]))).toEqual({
    "large.py": expect.stringContaining("too large"),
    "large.ipynb": expect.stringContaining("too large"),
    "deep.py": expect.stringContaining("nested"),
    "Deep.scala": expect.stringContaining("nested"),
  });
  expect(findings).toMatchObject([{ path: "chain.py", rule: "unbounded-collect" }]);
});
