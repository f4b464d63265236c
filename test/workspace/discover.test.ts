import { symlinkSync } from "node:fs";
import { relative } from "node:path";
import { expect, it } from "vitest";
import { discover, isDiscoverable } from "../../server/src/workspace/discover";
import { Roots } from "../../server/src/workspace/roots";
import { Sandbox } from "../cli/sandbox";

function walk(box: Sandbox, start = "."): string[] {
  return [...discover(box.path(start), () => false)].flatMap((found) => (found ? relative(box.root, found.path) : []));
}

it("leaves out what is ignored, installed or built", () => {
  const kept = ["a b/é.PY", "gen/keep.py", "pkg/__init__.py", "pkg/build/job.py", "src/main/scala/target/T.scala"];
  const left = ["gen/x.py", "ignored/x.py", "myenv/lib/x.py", "build/lib/x.py", "target/X.scala", "node_modules/x.py"];
  const box = new Sandbox({
    ...Object.fromEntries([...kept, ...left, "myenv/pyvenv.cfg", "notes.txt", ".git/HEAD"].map((name) => [name, ""])),
    ".gitignore": "\ufeffignored/\r\ngen/*.py\r\n",
    "gen/.gitignore": "!keep.py",
  });
  expect(walk(box)).toEqual(kept);
  expect([...kept, ...left].filter((name) => isDiscoverable(box.root, box.path(name), false))).toEqual(kept);
  expect(walk(box, "gen")).toEqual(["gen/keep.py"]);
  expect(walk(box, "ignored")).toEqual(["ignored/x.py"]);
});

it("gives each file once, whatever links there are", () => {
  const box = new Sandbox({ "jobs/a.py": "", "../shared/b.py": "", "../beside.py": "" });
  const links = {
    "jobs/loop": "..",
    up: "..",
    "alias.py": "jobs/a.py",
    again: "jobs",
    shared: "../shared",
    self: "self",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, box.path(name));
  expect(walk(box)).toEqual(["jobs/a.py", "shared/b.py"]);
});

it("tells test code by its path within the project", () => {
  const box = new Sandbox({ "tests/repo/.git/HEAD": "" });
  const repository = box.path("tests/repo");
  const isTest = (name: string, folders = [repository]): boolean =>
    new Roots({ folders, cwd: repository }).isTestCode(`${repository}/${name}`);
  const tests = [
    "tests/data.py",
    "a/test_job.py",
    "job_test.py",
    "conftest.py",
    "src/it/A.scala",
    "JobSpec.scala",
    "a/TestUtil.scala",
    "a/testkit.py",
  ];
  expect(tests.filter((name) => !isTest(name))).toEqual([]);
  expect(["job.py", "latest/job.py", "contest.py", "Latest.scala"].filter((name) => isTest(name))).toEqual([]);
  expect(isTest("tests/data.py", [])).toBe(true);
  expect(isTest("tests/data.py", [`${repository}/tests`])).toBe(true);
  expect(isTest("tests/sample/job.py", [`${repository}/tests/sample`])).toBe(false);
});
