/** Nothing looks clean without having been looked at. */
import { expect, it } from "vitest";
import { Parsers } from "../../server/src/syntax/parsers";
import { checkProject, grammars, PRELUDES } from "../harness";
import { COUNTED, ipynb, LEN_COLLECT, PRELUDE, Sandbox } from "./sandbox";

const BUNDLE = `resources:
  jobs:
    daily:
      job_clusters:
        - new_cluster:
            spark_conf:
              spark.sql.shuffle.partition: "8"
`;

it("checks what it can of a broken bundle, and names the rest", () => {
  const box = new Sandbox({ "databricks.yml": `${BUNDLE}name: "open\n`, "b/databricks.yml": `name: "open\n` });
  expect(box.check()).toMatchObject({
    findings: [{ rule: "unknown-config" }],
    unchecked: [{ path: "databricks.yml", reason: expect.stringContaining("not valid YAML") }],
    skipped: [{ path: "b/databricks.yml", reason: expect.stringContaining("not valid YAML") }],
  });
});

it("reads a large bundle, and names one that is too large", () => {
  const padding = (megabytes: number): string => `# ${"x".repeat(1021)}\n`.repeat(megabytes * 1024);
  const box = new Sandbox({ "jobs.yml": padding(2) + BUNDLE, "databricks.yml": padding(6), "data.yml": padding(6) });
  expect(box.check()).toMatchObject({
    findings: [{ path: "jobs.yml" }],
    skipped: [{ path: "databricks.yml", reason: expect.stringContaining("too large") }],
  });
});

it("calls a suppression unused only in SQL that was checked", () => {
  const query = "-- sparkvet: ignore[cross-join]\nSELECT 1\n";
  const box = new Sandbox({
    "left.sql": query,
    "run.sql": query,
    "job.py": `${PRELUDE}spark.sql(open("run.sql").read())\n`,
  });
  expect(box.findings()).toEqual(["run.sql:1 unused-suppression info"]);
});

it("reads and fixes a notebook with NaN in an output", () => {
  const saved = (code: string): string =>
    ipynb(["x = 'NaN'", code]).replace('"outputs": []', '"outputs": [{ "data": [NaN, -Infinity] }]');
  const box = new Sandbox({ "n.ipynb": saved(LEN_COLLECT) });
  expect(box.check("--fix")).toMatchObject({ files: 1, skipped: [] });
  expect(box.read("n.ipynb")).toBe(saved(COUNTED));
});

it.each([`select('*, 'a as "b")`, `select('a, '*)`, `filter('a === '*').select('*)`])(
  "parses Scala's %s",
  async (call) => {
    const { syntaxErrors, findings } = await checkProject({
      "Job.sc": `${PRELUDES["Job.sc"]}events.${call}.collect()\n`,
    });
    expect([syntaxErrors, findings.map(({ rule }) => rule)]).toEqual([0, ["unbounded-collect"]]);
  },
);

it("reads a long run of comments as it reads a short one", async () => {
  const parsers = new Parsers(grammars);
  await parsers.start();
  const run = (count: number): string => `    # it's "x" (\r\n\n# """\n`.repeat(count);
  const code = (count: number): string =>
    `def f():\n    a = """\n${"# no\n".repeat(count)}# """; b = 1\n${run(count)}    return a\n`;
  const [short, long] = [2, 50].map((count) => parsers.parse("python", code(count), 0));
  const shape = ({ type, children }) => [type, children.map(shape)];
  expect([long.errors, long.comments.length]).toEqual([[], 100]);
  expect(shape(long.root)).toEqual(shape(short.root));
});
