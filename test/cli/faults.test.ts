import { chmodSync, symlinkSync, truncateSync } from "node:fs";
import { expect, it } from "vitest";
import { BIN, COLLECT, ipynb, PRELUDE, Sandbox } from "./sandbox";

it("skips each bad file with its reason, and checks the rest", () => {
  const box = new Sandbox({
    "binary.py": Buffer.from([0x7f, 0, 0, 0, 0, 0, 1, 2]),
    "cut.ipynb": ipynb([COLLECT]).slice(0, 80),
    "deep.py": `${PRELUDE}x = ${"[".repeat(5000)}${"]".repeat(5000)}\n`,
    "good.py": COLLECT,
    "huge.ipynb": "",
    "huge.py": "",
  });
  truncateSync(box.path("huge.py"), 6 << 20);
  truncateSync(box.path("huge.ipynb"), 201 << 20);
  symlinkSync("gone.py", box.path("link.py"));
  box.spawn("mkfifo", ["pipe.py"]);
  const report = box.check();
  expect(report).toMatchObject({ files: 1, findings: [{ path: "good.py" }] });
  expect(Object.fromEntries(report.skipped.map(({ path, reason }) => [path, reason]))).toEqual({
    "binary.py": expect.stringContaining("binary"),
    "cut.ipynb": expect.stringContaining("truncated"),
    "deep.py": expect.stringMatching(/nest/i),
    "huge.ipynb": expect.stringContaining("200 MB"),
    "huge.py": expect.stringContaining("5 MB"),
    "link.py": expect.stringContaining("leads nowhere"),
    "pipe.py": "not a regular file",
  });
});

it.skipIf(process.getuid?.() === 0)("reports an unreadable file (skipped as root, who can read anything)", () => {
  const box = new Sandbox({ "a.py": COLLECT, "b.py": COLLECT });
  chmodSync(box.path("a.py"), 0);
  expect(box.check()).toMatchObject({ files: 1, skipped: [{ path: "a.py", reason: "permission denied" }] });
});

it("ends quietly when the reader of its output goes away", () => {
  const box = new Sandbox({ "a.py": PRELUDE + 'spark.table("events").collect()\n'.repeat(1000) });
  const result = box.spawn("sh", [
    "-c",
    '{ "$@"; echo "exit $?" >&2; } | head -n 1',
    "sh",
    process.execPath,
    BIN,
    "check",
  ]);
  expect(result).toMatchObject({ out: expect.stringMatching(/^a\.py:3.*\n$/), err: "exit 1\n" });
});

it("loses no file when a run is large enough for workers", () => {
  const names = Array.from({ length: 400 }, (_, index) => `job${1000 + index}.py`);
  const box = new Sandbox(Object.fromEntries(names.map((name) => [name, COLLECT])));
  expect(box.flaggedFiles()).toEqual(names);
});
