import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { align } from "../../server/src/runs/placement/alignment";
import { LIKELY, likeness, POSSIBLE, SAME, UNLIKE } from "../../server/src/runs/placement/likeness";
import { taskTimeOf } from "../../server/src/runs/summary";
import { eventsOf, JOBS, placeOf, Project, projectOf, VERSIONS } from "./recorded";

/** For each job and file: the lines that begin a stage, and after `|` those of other steps that ran. */
const LINES = {
  classes: { "classes.py": "13 20 22 24 | 21 23 25" },
  explore: { "explore.ipynb": "2:1 2:2 3:1 4:2 5:1 5:2 | 3:2 4:1" },
  explosion: { "explosion.py": "7 8 9 11 13 | 10 12" },
  failure: { "failure.py": "14 16 17 | 18 19" },
  loops: { "loops.py": "6 8 12 13 16 17 | 9 14 15" },
  pipeline: { "pipeline/main.py": "16 |", "pipeline/steps.py": "5 9 13 14 | 18" },
  queries: { "queries.py": "7 8 13 16 22 23 24 31 | 14 18 25 29" },
  reuse: { "reuse.py": "7 8 9 10 12 14 15 17 18 | 11 16" },
  shapes: { "shapes.py": "6 7 8 10 12 14 15 16 20 23 25 26 | 9 13 19 27 28" },
  skewed_join: { "skewed_join.py": "8 9 10 | 12" },
  spill: { "spill.py": "7 9 | 10" },
  split_join: { "split_join.py": "9 10 11 | 12" },
  star: { "star.py": "6 7 8 9 13 16 18 21 | 12 14 17 19 20" },
  twins: { "twins.py": "8 9 10 11 14 16 17 18 19 20 22 | 12 13 15 25" },
  udfs: { "udfs.py": "21 26 | 22 23 24 27" },
  windows: { "windows.py": "7 11 12 16 17 18 | 15 19" },
  Sessions: { "scala/Sessions.scala": "7 13 14 16 18 23 | 22" },
  Typed: { "scala/Typed.scala": "8 11 13 14 15 19 |" },
};

function placesOf(job, side) {
  return Object.entries(LINES[job]).flatMap(([file, lines]) =>
    (lines.split("|")[side].match(/\S+/g) ?? []).map((line) => `${file}:${line}`),
  );
}

const timed = (report) =>
  report.lines
    .filter((line) => line.taskTime > 0)
    .map(placeOf)
    .sort();

describe.each(VERSIONS)("on Spark %s, among all the other jobs", (version) => {
  const project = new Project();

  test.each(Object.keys(LINES))(
    "%s has nine tenths of its task time placed, and nothing on a wrong line",
    async (job) => {
      const report = await project.import(eventsOf(job, version));
      project.runs = [];
      expect(taskTimeOf(report.unplaced)).toBeLessThan(0.1 * report.taskTime);
      // Spark 4 keeps the join of an `except` whose result is empty, and Spark 3 does not.
      const extra = job === "loops" && version === "4.3.0" ? ["loops.py:14"] : [];
      expect(timed(report)).toEqual([...placesOf(job, 0), ...extra].sort());
      expect(report.lines.map(placeOf).sort()).toEqual([...placesOf(job, 0), ...placesOf(job, 1)].sort());
    },
  );

  test.each(Object.keys(LINES))("%s places nothing once its own code is gone", async (job) => {
    const others = Object.entries(JOBS).filter(([name]) => !(name in LINES[job]));
    const { lines } = await new Project(Object.fromEntries(others)).import(eventsOf(job, version));
    expect(lines.map(placeOf)).toEqual([]);
  });
});

describe("choosing", () => {
  const nameless = (job) =>
    eventsOf(job).map((event) => ("App Name" in event ? { ...event, "App Name": "nightly" } : event));

  test("two reads of one table get their own rows and stages", async () => {
    const { lines } = await projectOf("twins").import(eventsOf("twins"));
    const stagesAt = (number) => lines.find(({ line }) => line === number).stages.map(({ id }) => id);
    expect([8, 9, 16, 17, 19, 20].map(stagesAt)).toEqual([
      [0, 3, 9],
      [1, 4, 15, 22, 29],
      [10, 12, 14],
      [16, 18, 20],
      [24],
      [28],
    ]);
  });

  test("a program that the log does not name is found by its plan", async () => {
    expect(timed(await new Project().import(nameless("windows")))).toEqual(placesOf("windows", 0).sort());
  });

  test("of two copies, the named one wins, and with no name neither does", async () => {
    const files = {
      "skewed_join.py": JOBS["skewed_join.py"],
      "copy.py": JOBS["skewed_join.py"].replace('"skewed_join"', '"copy"'),
    };
    expect(timed(await new Project(files).import(eventsOf("skewed_join")))).toEqual(placesOf("skewed_join", 0).sort());
    const { lines, unplaced } = await new Project(files).import(nameless("skewed_join"));
    expect(lines).toEqual([]);
    expect(unplaced.map((stage) => stage.unplaced.reason)).toContain("several lines match it equally well");
  });

  test("a logged line counts for less than the plan, since the file may have moved", async () => {
    const moved = new Project({ "star.py": `\n${JOBS["star.py"]}` });
    const { lines } = await moved.import(eventsOf("star"));
    const collects = lines.filter(({ labels }) => labels.includes("collect"));
    expect(collects.map(({ line, rows }) => [line, rows])).toEqual([
      [20, 3],
      [21, 20_000],
    ]);
  });

  test("a join that changed before the import is unplaced, and its reads are not", async () => {
    const edited = new Project({
      "skewed_join.py": JOBS["skewed_join.py"].replace('customers, "customer_id"', 'customers, "name"'),
    });
    expect(timed(await edited.import(eventsOf("skewed_join")))).toEqual(["skewed_join.py:8", "skewed_join.py:9"]);
  });

  test("a job that writes elsewhere is another job", async () => {
    const other = new Project({ "other.py": JOBS["skewed_join.py"].replace("out/signed", "out/other") });
    expect((await other.import(nameless("skewed_join"))).lines).toEqual([]);
  });
});

describe("after edits", () => {
  const job = JOBS["skewed_join.py"];
  const edited = async (text) => {
    const project = projectOf("skewed_join");
    await project.import(eventsOf("skewed_join"));
    project.write("skewed_join.py", text);
    const join = (await project.report()).lines.find(({ labels }) => labels[0].startsWith("join"));
    return {
      line: join.line,
      stale: join.stale,
      warnings: (await project.findings(/^measured/)).map(({ range }) => range.line),
    };
  };

  test.each([
    ["new lines above", `# a\n# b\n${job}`, 12],
    [
      "other names",
      job.replaceAll("orders.", "sales.").replace("orders =", "sales =").replaceAll("joined", "both"),
      10,
    ],
    [
      "another layout",
      job.replace('orders.join(customers, "customer_id")', "(\n  orders\n  .join(customers, on=['customer_id'])\n)"),
      12,
    ],
    ["a new column before it", job.replace("joined =", 'orders = orders.withColumn("one", F.lit(1))\njoined ='), 11],
    [
      "a function around it",
      job.replace(
        'joined = orders.join(customers, "customer_id")',
        'def both(a, b):\n    return a.join(b, "customer_id")\njoined = both(orders, customers)',
      ),
      11,
    ],
  ])("a measurement follows its step through %s", async (_, text, line) => {
    expect(await edited(text)).toEqual({ line, stale: false, warnings: [line] });
  });

  test.each([
    ["its key", 'customers, "customer_id"', 'customers, ["customer_id", "salt"]'],
    ["its type", '"customer_id")', '"customer_id", "left")'],
    ["a broadcast", "join(customers", "join(F.broadcast(customers)"],
    ["a filter on its key", "orders.join", 'orders.where("customer_id != 0").join'],
    ["its table", "data/orders", "data/returns"],
  ])("it is stale and raises nothing after a change of %s", async (_, from, to) => {
    expect(await edited(`\n${job.replace(from, to)}`)).toEqual({ line: 11, stale: true, warnings: [] });
  });

  test("a step does not inherit the numbers of a twin that is gone", async () => {
    const project = projectOf("twins");
    await project.import(eventsOf("twins"));
    project.write("twins.py", JOBS["twins.py"].replace(/^early\.groupBy\("day"\).*$/m, ""));
    const { lines, removed } = await project.report();
    expect(removed.map(({ line }) => line)).toEqual([16]);
    const aggregates = lines.filter(({ labels }) => labels[0] === "aggregate by day");
    expect(aggregates.map(({ line, stale, stages }) => [line, stale, stages[0].id]).sort()).toEqual([[17, false, 16]]);
  });
});

test("an alignment gives the pairs of all the best alignments", async () => {
  const all = (weights, row, column) =>
    row === weights.length
      ? [[]]
      : [
          ...all(weights, row + 1, column).map((rest) => [-1, ...rest]),
          ...weights[row].flatMap((weight, at) =>
            at >= column && weight > 0 ? all(weights, row + 1, at + 1).map((rest) => [at, ...rest]) : [],
          ),
        ];
  const matrices = fc.array(fc.array(fc.nat(3), { minLength: 4, maxLength: 4 }), { maxLength: 5 });
  await fc.assert(
    fc.property(matrices, (weights) => {
      const scoreOf = (choice) => choice.reduce((total, column, row) => total + (weights[row][column] ?? 0), 0);
      const choices = all(weights, 0, 0);
      const best = choices.filter((choice) => scoreOf(choice) === Math.max(...choices.map(scoreOf)));
      const expected = weights.map((_, row) => ({
        columns: [...new Set(best.map((choice) => choice[row]))].filter((column) => column >= 0).sort(),
        certain: best.every((choice) => choice[row] >= 0),
      }));
      expect(align(weights.length, 4, (row, column) => weights[row][column])).toEqual(expected);
    }),
    { seed: 15 },
  );
});

test.each([
  ["data/orders", "file:/lake/data/orders", SAME],
  ["orders", "file:/lake/old_orders", UNLIKE],
  ["s3://lake/logs/2026-*/[ab]", "s3a://lake/logs/2026-05/a", SAME],
  ["{root}/orders", "s3a://lake/raw/orders/day=3", LIKELY],
  ["{root}/orders", "s3a://lake/raw/customers", UNLIKE],
  ["a/{b}/{c}/{d}/{e}/f.csv", "file:/a/1/2/3/4/f.csv", LIKELY],
  ["{root}/{name}", "file:/anything", POSSIBLE],
])("the path %s in code against %s in a log", (target, path, expected) => {
  const read = { kind: "read", step: { kind: "read", from: "path", target } };
  expect(likeness(read, { kind: "read", source: "storage", path })).toBe(expected);
});
