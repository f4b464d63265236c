import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HOME, PRELUDE, Sandbox } from "../cli/sandbox";
import { JOBS, logOf, VERSIONS } from "./recorded";

const JOB = { "jobs/skewed_join.py": JOBS["skewed_join.py"], log: logOf("skewed_join") };
const summaries = (box) => fs.readdirSync(box.path(".sparkvet/runs")).map((name) => `.sparkvet/runs/${name}`);
const json = (box, ...args) => JSON.parse(box.run(...args, "--format", "json").out);

test("an imported run is reported, kept, shown and used by check and plan, also from the cache", () => {
  const box = new Sandbox(JOB);
  expect(box.findings("--select", "measured")).toEqual([]);
  const { code, out } = box.run("runs", "import", "log");
  expect(code).toBe(0);
  expect(out).toMatch(/\d+% {2}jobs\/skewed_join.py:10 {2}join on customer_id\n.*400,000 rows.*\n.*measured-skew/);
  expect(box.run("runs", "show").out).toBe(out);
  const shown = json(box, "runs", "show", "skewed");
  expect(shown).toMatchObject({ version: 1, unplaced: [], seconds: expect.any(Number) });
  expect(shown.lines.reduce((total, line) => total + line.coreSeconds, 0)).toBeCloseTo(shown.coreSeconds);
  expect(shown.lines.find(({ line }) => line === 10).shuffledBytes).toBeGreaterThan(1e7);
  expect(box.check()).toMatchObject({ files: 1, skipped: [] });
  expect(box.findings("--select", "measured")).toEqual(["jobs/skewed_join.py:10 measured-skew info"]);
  expect(box.run("check", "--select", "measured").code).toBe(0);
  expect(json(box, "plan", "jobs/skewed_join.py").steps.find(({ kind }) => kind === "join").measured.rows).toBe(
    400_000,
  );

  box.run("runs", "import", "log", "--full-data");
  expect(box.findings("--select", "measured")).toEqual(["jobs/skewed_join.py:10 measured-skew warning"]);
  const [summary, ...others] = summaries(box);
  expect(others).toEqual([]);
  expect(box.read(summary).length).toBeLessThan(5000);
  fs.rmSync(box.path(summary));
  expect(box.findings("--select", "measured")).toEqual([]);
});

test("a broken summary is named, and stops nothing", () => {
  const box = new Sandbox({
    ".sparkvet/runs/a.json": "<<<<<<<",
    ".sparkvet/runs/b.json": { version: 2 },
    ".sparkvet/runs/c.json": { version: 1 },
    "job.py": PRELUDE,
  });
  const { code, err } = box.run("check");
  expect(code).toBe(0);
  expect(err).toMatch(/a.json is left out: it is not valid JSON[^]*b.json .*version 2[^]*c.json .*its name is missing/);
});

test.each([
  [["runs"], /usage/],
  [["runs", "show"], /no run is kept/],
  [["runs", "compare"], /no run is kept/],
  [["runs", "compare", "one"], /usage/],
  [["runs", "import", "gone"], /gone: no such file/],
  [["runs", "import", "log", "jobs/skewed_join.py"], /skewed_join.py: not a Spark event log/],
  [["runs", "import", "s3://bucket/log"], /only local files/],
  [["cluster", "--deadline", "soon"], /--deadline must be a time/],
  [["cluster", "jobs/skewed_join.py"], /no size is known for data\/orders, data\/customers/],
])("%j fails with its cause, and writes nothing", (args, message) => {
  const box = new Sandbox(JOB);
  expect(box.run(...args)).toMatchObject({ code: 2, out: "", err: expect.stringMatching(message) });
  expect(fs.existsSync(box.path(".sparkvet"))).toBe(false);
});

test("cluster goes by table sizes, with no durations, until there is a run", () => {
  const box = new Sandbox({ ...JOB, "sparkvet.json": { tables: { "data/orders": { size: "1TB" } } } });
  const sized = json(box, "cluster", "jobs/skewed_join.py");
  expect(sized).toMatchObject({ basis: "tables", partitions: 8192, recommended: { cores: 512, waves: 16 } });
  expect(JSON.stringify(sized)).not.toMatch(/"(seconds|cost)"/);
  box.run("runs", "import", "log");
  const { options, recommended } = json(
    box,
    "cluster",
    "jobs/skewed_join.py",
    "--deadline",
    "1h30m",
    "--price",
    "0.05",
  );
  expect(recommended.cores).toBe(1);
  for (const { cores, seconds, cost } of options) expect(cost).toBeCloseTo((cores * seconds * 0.05) / 3600, 9);
  expect(box.run("cluster").out).toMatch(/<- recommended[^]*spark-submit --num-executors/);
});

test.each(VERSIONS)("no planted string of a Spark %s log gets out, placed or not", (version) => {
  const log = logOf("failure", version)
    .replace('"Spark Properties":{', '$&"spark.executor.memory":"PLANTED-memory","odd":"PLANTED-odd",')
    .replace(/"(App Name|App ID|User|Host)":"[^"]*"/g, '"$1":"PLANTED-name"')
    .replaceAll("file:/lake/data/orders", "s3a://PLANTED-key:PLANTED/secret@lake/data/orders");
  expect(new Set(log.match(/PLANTED.[a-z]+/g)).size).toBeGreaterThanOrEqual(10);
  for (const files of [{ "failure.py": JOBS["failure.py"] }, {}]) {
    const box = new Sandbox({ ...files, log: `${log}{"Event":"SparkListenerTaskEnd","PLANTED-cut` });
    const outputs = [
      box.run("runs", "import", "log", "--keep"),
      box.run("runs", "show", "--format", "json"),
      box.run("runs", "show", "--format", "html"),
    ];
    expect(outputs.map(({ code }) => code)).toEqual([0, 0, 0]);
    // The edits of a fix hold the job's own text, which does not come from the log.
    const findings = box.check().findings.map((finding) => ({ ...finding, fixes: [] }));
    expect(JSON.stringify([outputs, findings, summaries(box).map((name) => box.read(name))])).not.toMatch(/planted/i);
  }
});

test("a name from a log cannot command the terminal", () => {
  const box = new Sandbox({ log: JOB.log.replaceAll("/lake/data/orders", "/lake/\\u001bcorders") });
  expect(box.run("runs", "import", "log").out).toContain("/lake/\ufffdcorders");
});

test("the example's summary is what its log gives today", () => {
  const box = new Sandbox();
  fs.cpSync(join(HOME, "examples"), box.root, { recursive: true });
  const kept = summaries(box).map((name) => box.read(name));
  expect(box.run("runs", "import", "logs").out).toContain("measured-skew");
  // If this fails, run `sparkvet runs import logs` in examples/. Users' summaries have then gone stale too.
  expect(summaries(box).map((name) => box.read(name))).toEqual(kept);
});
