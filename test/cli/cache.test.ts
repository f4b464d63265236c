import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { COLLECT, type Files, PRELUDE, Sandbox } from "./sandbox";

const JOB = `${PRELUDE}from lib import load\nrows = load(spark).collect()\n`;
const loader = (tail: string): string => `def load(spark):\n    return spark.table("events")${tail}\n`;
const SCALA =
  "import org.apache.spark.sql._\nobject Job { def run(s: SparkSession) = println(Tables.load(s).collect()) }\n";
const results = (box: Sandbox): string[] =>
  existsSync(box.cache) ? readdirSync(box.cache).filter((name) => name.startsWith("results")) : [];

it("gives the findings of a cold run after every kind of change", () => {
  const box = new Sandbox({ "job.py": JOB, "Job.scala": SCALA });
  const changes: Files[] = [
    { "lib.py": loader("") },
    { "lib.py": loader(".limit(5)") },
    { "lib.py": loader("") },
    {
      "Other.scala": 'import org.apache.spark.sql._\nobject Tables { def load(s: SparkSession) = s.table("users") }\n',
    },
    { "sparkvet.json": { tables: { events: { size: "1KB" } } } },
    { "sparkvet.json": { rules: { core: "error" } } },
  ];
  let before = box.findings();
  for (const change of changes) {
    box.write(change);
    const cached = box.findings();
    expect(cached, JSON.stringify(change)).toEqual(box.findings("--no-cache"));
    expect(cached, JSON.stringify(change)).not.toEqual(before);
    before = cached;
  }
});

it("reuses its results, and keeps them outside the project", () => {
  const box = new Sandbox({ "a.py": COLLECT });
  box.check("--no-cache");
  expect(results(box)).toEqual([]);
  const cold = box.check();
  const stored = (): number[] => results(box).map((name) => statSync(join(box.cache, name)).mtimeMs);
  const written = stored();
  expect(box.check()).toEqual(cold);
  expect([written.length, stored(), readdirSync(box.root)]).toEqual([1, written, ["a.py"]]);
});

it("ignores a cache that is damaged or cannot be written", () => {
  const box = new Sandbox({ "a.py": COLLECT });
  const cold = box.run("check");
  for (const name of readdirSync(box.cache)) {
    const bytes = readFileSync(join(box.cache, name));
    writeFileSync(join(box.cache, name), bytes.fill(65, bytes.length >> 1, (bytes.length >> 1) + 20));
  }
  expect(box.run("check")).toEqual(cold);
  rmSync(box.cache, { recursive: true });
  writeFileSync(box.cache, "not a folder");
  expect(box.run("check")).toEqual(cold);
});

it("saves V8's code again after the first run in each language, and only then", () => {
  const box = new Sandbox({ "plain.py": "x = 1\n", "a.py": COLLECT });
  const savedAfter = (file: string): number => {
    box.run("check", "--no-cache", file);
    const name = readdirSync(box.cache).find((each) => each.startsWith("code-"));
    return statSync(join(box.cache, name)).mtimeMs;
  };
  const [first, second, ...later] = ["plain.py", "a.py", "a.py", "plain.py"].map(savedAfter);
  expect(second).not.toBe(first);
  expect(later).toEqual([second, second]);
});

it("notices a change in any definition that a file has used, wherever that has moved", () => {
  const store = (tail: string, before = ""): string =>
    `${before}class Store:\n    def spare(self):\n        pass\n    def load(self, spark):\n        return spark.table("events")${tail}\n`;
  const box = new Sandbox({ "job.py": `${PRELUDE}from lib import Store\nrows = Store().load(spark).collect()\n` });
  const flagged = ["job.py:4 unbounded-collect warning"];
  for (const [text, expected] of [
    [store(".limit(5)"), []],
    [store(".limit(5)", "def first():\n    pass\n"), []],
    [store(".alias(a)", "def first():\n    pass\n"), flagged],
    [`${store("")}Store = None\n`, []],
    [store(""), flagged],
  ] as const) {
    box.write({ "lib.py": text });
    expect(box.findings(), text).toEqual(expected);
  }
});

it("notices a rewrite that keeps the size and the modification time", async () => {
  const box = new Sandbox({ "job.py": JOB, "lib.py": loader(".limit(5)") });
  const backdate = (): void => utimesSync(box.path("lib.py"), 1000, 1000);
  backdate();
  // Only a file that has been left alone for a while is trusted without being read.
  await sleep(2100);
  expect(box.findings()).toEqual([]);
  box.write({ "lib.py": loader(".alias(a)") });
  backdate();
  await sleep(2100);
  expect(box.findings()).toEqual(["job.py:4 unbounded-collect warning"]);
});
