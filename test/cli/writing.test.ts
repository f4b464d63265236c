/** No command destroys what the user has. */
import { execFile } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { BIN, COLLECT, COUNTED, LEN_COLLECT, PRELUDE, Sandbox } from "./sandbox";

const detail = (name: string): string => `name,sizeInBytes\n${name},5\n`;

it.each([
  ["j.py", COLLECT],
  ["__init__.py", ""],
  ["sparkvet.json", "{}"],
  ["notes", "ours"],
  ["later.json", '{ "version": 2 }'],
])("writes no baseline over %s, and fixes nothing first", (name, text) => {
  const box = new Sandbox({ [name]: text, "k.py": LEN_COLLECT });
  expect(box.run("check", "--fix", "--write-baseline", name, "k.py")).toMatchObject({
    code: 2,
    err: expect.stringContaining("The file is unchanged"),
  });
  expect([box.read(name), box.read("k.py")]).toEqual([text, LEN_COLLECT]);
});

it("keeps the entries of a baseline that this run does not speak for", () => {
  const box = new Sandbox({ "a/x.py": COLLECT, "a/gone.py": COLLECT, "a/mended.py": COLLECT, "b/y.py": COLLECT });
  const paths = (): string[] => JSON.parse(box.read("base.json")).accepted.map(({ path }) => path);
  box.run("check", "--write-baseline", "base.json");
  box.write({ "a/mended.py": PRELUDE });
  rmSync(box.path("a/gone.py"));
  expect(box.run("check", "a", "--write-baseline", "base.json").err).toContain("kept 1 for files and rules");
  expect(paths()).toEqual(["a/x.py", "b/y.py"]);
  box.run("check", "--select", "cache", "--write-baseline", "base.json");
  expect(paths()).toEqual(["a/x.py", "b/y.py"]);
});

it("records each of eight imports that run at once", async () => {
  const names = [..."abcdefgh"];
  const box = new Sandbox(Object.fromEntries(names.map((name) => [`in/${name}.csv`, detail(name)])));
  const options = { cwd: box.root, env: box.env };
  await Promise.all(
    names.map((name) => promisify(execFile)(process.execPath, [BIN, "tables", "import", `in/${name}.csv`], options)),
  );
  expect(Object.keys(JSON.parse(box.read("sparkvet.json")).tables).sort()).toEqual(names);
  expect(readdirSync(box.root)).toEqual(["in", "sparkvet.json"]);
});

/** Sends a signal in the middle of the first write. */
function interrupted(signal: string) {
  const send = `require("node:fs").fsyncSync = () => process.kill(process.pid, "${signal}");`;
  const box = new Sandbox({ "a.py": LEN_COLLECT, "b.py": LEN_COLLECT, "send.cjs": send });
  expect(box.spawn(process.execPath, ["--require", "./send.cjs", BIN, "check", "--fix"]).code).toBeNull();
  return box;
}

it("ends the write that Ctrl-C comes in, leaves nothing behind, and then stops", () => {
  const box = interrupted("SIGINT");
  expect([box.read("a.py"), box.read("b.py")]).toEqual([COUNTED, LEN_COLLECT]);
  expect(readdirSync(box.root)).toEqual(["a.py", "b.py", "send.cjs"]);
});

it("clears away what a killed write has left", () => {
  const box = interrupted("SIGKILL");
  expect(box.check("--fix").findings).toEqual([]);
  expect(readdirSync(box.root)).toEqual(["a.py", "b.py", "send.cjs"]);
});
