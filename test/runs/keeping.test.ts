/** A kept run stays as it is. */
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { Sandbox } from "../cli/sandbox";
import { applicationOf, eventsOf, JOBS, logOf } from "./recorded";

const JOB = JOBS["skewed_join.py"];
const LOG = logOf("skewed_join");
const LINES = LOG.trimEnd().split("\n");
const HALF = LINES.length >> 1;
const kept = (box: Sandbox): string[] =>
  existsSync(box.path(".sparkvet"))
    ? readdirSync(box.path(".sparkvet/runs")).map((name) => box.read(`.sparkvet/runs/${name}`))
    : [];

test.each([
  ["its end", LINES.slice(0, HALF)],
  ["its start", LINES.slice(HALF)],
])("a log without %s leaves the whole run alone, and is replaced by it", (_, lines) => {
  const files = { "job.py": JOB, log: LOG, cut: lines.join("\n") };
  const box = new Sandbox(files);
  box.run("runs", "import", "log");
  const whole = kept(box);
  expect(box.run("runs", "import", "cut").err).toContain("stays as it is");
  expect(kept(box)).toEqual(whole);

  const other = new Sandbox(files);
  other.run("runs", "import", "cut", "--keep");
  expect(other.run("runs", "import", "log").err).toContain("more complete");
  expect(kept(other).map((text) => JSON.parse(text))).toMatchObject([{ gaps: [], trial: true }]);
});

test("a second import puts no old numbers on mended code, and keeps that it had all the data", () => {
  const box = new Sandbox({ "job.py": JOB, log: LOG });
  box.run("runs", "import", "log");
  expect(box.run("runs", "import", "log", "--full-data").err).toContain("all the data");
  const before = kept(box);
  expect(before[0]).toContain('"trial": false');
  box.write({ "job.py": JOB.replace('"customer_id")', '"salted")') });
  box.run("runs", "import", "log");
  expect(kept(box)).toEqual(before);
});

test.each([
  [LINES.filter((line) => !/Job|Stage|Task|SQL/.test(line.slice(0, 90))).join("\n"), "the application ran no task"],
  [LINES[0], "it ends before its first task"],
  [LOG + logOf("failure"), "several applications"],
])("log %# is refused", (log, cause) => {
  const box = new Sandbox({ "job.py": JOB, log });
  expect(box.run("runs", "import", "log")).toMatchObject({ code: 2, err: expect.stringContaining(cause) });
  expect(kept(box)).toEqual([]);
});

test("another project's log is reported, and kept only if asked", () => {
  const box = new Sandbox({ log: LOG });
  expect(box.run("runs", "import", "log")).toMatchObject({
    code: 0,
    out: expect.stringContaining("stage"),
    err: expect.stringContaining("matches no code here"),
  });
  expect(kept(box)).toEqual([]);
  box.run("runs", "import", "log", "--keep");
  expect(kept(box)).toHaveLength(1);
});

test("each log of an archive is a run, and a run is removed only by a name that is its own", () => {
  const box = new Sandbox({ "logs/a": LOG, "logs/b": logOf("failure") });
  box.spawn("tar", ["czf", "logs.tar.gz", "logs"]);
  box.run("runs", "import", "logs.tar.gz", "--keep");
  const runs = kept(box).map((text) => JSON.parse(text));
  expect(runs).toMatchObject([{ gaps: [] }, { gaps: [] }]);
  expect(box.run("runs", "remove", "run")).toMatchObject({ code: 2, err: expect.stringContaining("whole name") });
  expect(box.run("runs", "remove", runs[0].name).code).toBe(0);
  expect(kept(box).map((text) => JSON.parse(text).name)).toEqual([runs[1].name]);
});

test.each([
  ["a speculative copy", (task) => task],
  ["a later attempt", (task) => ({ ...task, "Stage Attempt ID": 1 })],
])("the rows of %s of a task count once", (_, copy) => {
  const events = eventsOf("skewed_join");
  const twice = events.flatMap((event) => (event.Event === "SparkListenerTaskEnd" ? [event, copy(event)] : event));
  const rowsIn = (all) =>
    applicationOf(all).executions.map(({ counts, stages }) => [
      counts,
      stages.reduce((sum, { numbers }) => sum + numbers.rows, 0),
    ]);
  expect(rowsIn(twice)).toEqual(rowsIn(events));
});

test("a stream's micro-batch is not the size of its source", () => {
  const reader = `from pyspark.sql import SparkSession\nrows = SparkSession.builder.getOrCreate().table("clicks").collect()\n`;
  const anchor = {
    program: "stream.py",
    path: "stream.py",
    signature: "",
    lineage: "",
    text: "",
    line: 1,
    part: 0,
    twin: [0, 1],
  };
  const levelWith = (looped: boolean): string[] => {
    const steps = [{ anchor, noun: "read", subject: "clicks", looped, counts: { rows: 5, allRows: true } }];
    const run = {
      version: 1,
      name: "a",
      started: 1,
      duration: 1,
      trial: false,
      gaps: [],
      settings: {},
      cores: [],
      steps,
      stages: [],
    };
    return new Sandbox({ "job.py": reader, ".sparkvet/runs/a.json": run }).findings();
  };
  expect([levelWith(false), levelWith(true)]).toEqual([[], ["job.py:2 unbounded-collect warning"]]);
});
