import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { expect, it } from "vitest";
import { BIN, COLLECT, COUNTED, HARMFUL_FIX, ipynb, LEN_COLLECT, PRELUDE, Sandbox } from "./sandbox";

it("applies unsafe fixes only when asked", () => {
  const loop = `${PRELUDE}for row in spark.table("events").collect():\n    print(row)\n`;
  const box = new Sandbox({ "safe.py": LEN_COLLECT, "unsafe.py": loop, "lossy.py": COLLECT });
  expect(box.flaggedFiles("--fix")).toEqual(["lossy.py", "unsafe.py"]);
  expect([box.read("safe.py"), box.read("unsafe.py")]).toEqual([COUNTED, loop]);
  expect(box.flaggedFiles("--fix", "--unsafe-fixes")).toEqual(["lossy.py"]);
  expect(box.read("unsafe.py")).toContain("toLocalIterator(");
  expect(box.read("lossy.py")).toBe(COLLECT);
});

it("prints a patch that git applies, and writes nothing", () => {
  const windows = (text: string): string => `\ufeff${text.replaceAll("\n", "\r\n")}`;
  const box = new Sandbox({ "jobs/a.py": LEN_COLLECT, "é b.py": windows(LEN_COLLECT) });
  const { code, out } = box.run("check", "--diff");
  expect([code, box.read("jobs/a.py")]).toEqual([1, LEN_COLLECT]);
  box.write({ "fix.patch": out });
  expect(box.spawn("git", ["apply", "fix.patch"]).code).toBe(0);
  expect([box.read("jobs/a.py"), box.read("é b.py")]).toEqual([COUNTED, windows(COUNTED)]);
});

it("prints a patch of a UTF-16 file that git applies", () => {
  const saved = (text: string): Buffer => Buffer.from(`\ufeff${text}`, "utf16le");
  const box = new Sandbox({ "a.py": saved(LEN_COLLECT) });
  box.spawn("sh", ["-c", '"$@" > fix.patch', "sh", process.execPath, BIN, "check", "--diff"]);
  expect(box.spawn("git", ["apply", "fix.patch"]).code).toBe(0);
  expect(readFileSync(box.path("a.py"))).toEqual(saved(COUNTED));
});

it("counts apart what the fixes bring to light", () => {
  const box = new Sandbox({ "a.py": `${PRELUDE}print(len(spark.table("events").collect()) > 0)\n` });
  expect(box.run("check", "--diff").err).toContain(
    "Would fix 1 finding of 1, and 1 more that the fixes bring to light.",
  );
});

it("leaves out a fix whose result is wrong, says so, and makes the others", () => {
  const box = new Sandbox({ "a.py": HARMFUL_FIX + LEN_COLLECT });
  const { err } = box.run("check", "--fix", "--unsafe-fixes");
  expect(err).toContain("a.py: the fix for unknown-column in line 4 was left out: the result would have a new error");
  expect(box.read("a.py")).toBe(HARMFUL_FIX + COUNTED);
});

it("keeps every other byte, however the file was saved", () => {
  const forms: Record<string, (text: string) => Buffer> = {
    "bom.py": (text) => Buffer.from(`\ufeff${text}# 😀`),
    "utf16.py": (text) => Buffer.from(`\ufeff# é\n${text}`.replaceAll("\n", "\r\n"), "utf16le"),
    "latin1.py": (text) => Buffer.from(`# é\n${text}`, "latin1"),
    "coding.py": (text) => Buffer.from(`# coding: cp1252\n# \x80\n${text}`, "latin1"),
    "mac é.PY": (text) => Buffer.from(text.trimEnd().replaceAll("\n", "\r")),
    "n.ipynb": (text) =>
      Buffer.from(ipynb(["# Title", text], { kept: 1 }).replace(": 1", ": 1.0").replaceAll("\n", "\r\n")),
  };
  const box = new Sandbox(Object.fromEntries(Object.entries(forms).map(([name, form]) => [name, form(LEN_COLLECT)])));
  expect(box.findings("--fix")).toEqual([]);
  for (const [name, form] of Object.entries(forms)) expect(readFileSync(box.path(name)), name).toEqual(form(COUNTED));
});

it("keeps modes and links", () => {
  const box = new Sandbox({ "real/a.py": LEN_COLLECT });
  chmodSync(box.path("real/a.py"), 0o751);
  symlinkSync("real/a.py", box.path("link.py"));
  expect(box.run("check", "--fix", "link.py").code).toBe(0);
  expect(lstatSync(box.path("link.py")).isSymbolicLink()).toBe(true);
  expect([box.read("real/a.py"), statSync(box.path("real/a.py")).mode & 0o777]).toEqual([COUNTED, 0o751]);
});

it("leaves a read-only file alone, and fixes the others", () => {
  const box = new Sandbox({ "a.py": LEN_COLLECT, "b.py": LEN_COLLECT });
  chmodSync(box.path("a.py"), 0o444);
  expect(box.run("check", "--fix")).toMatchObject({
    code: 2,
    err: expect.stringContaining("a.py: the file is read-only"),
  });
  expect([box.read("a.py"), box.read("b.py")]).toEqual([LEN_COLLECT, COUNTED]);
});

it("damages nothing when a write stops halfway", () => {
  const text = LEN_COLLECT + "# padding\n".repeat(1000);
  const box = new Sandbox({ "a.py": text });
  // A limit on file size fails a write midway, as a full disk does.
  const result = box.spawn("sh", ["-c", 'ulimit -f 2; exec "$@"', "sh", process.execPath, BIN, "check", "--fix"]);
  expect(result).toMatchObject({ code: 2, err: expect.stringContaining("The file is unchanged") });
  expect([box.read("a.py"), readdirSync(box.root)]).toEqual([text, ["a.py"]]);
});

it("damages nothing when killed while writing", () => {
  const kill = 'require("node:fs").fsyncSync = () => process.kill(process.pid, "SIGKILL");';
  const box = new Sandbox({ "a.py": LEN_COLLECT, "kill.cjs": kill });
  expect(box.spawn(process.execPath, ["--require", "./kill.cjs", BIN, "check", "--fix"]).code).toBeNull();
  expect(box.read("a.py")).toBe(LEN_COLLECT);
  expect(box.check("--fix")).toMatchObject({ files: 1, findings: [] });
});
