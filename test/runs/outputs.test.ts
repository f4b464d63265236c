import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { callersOf } from "../../server/src/runs/report";
import { taskTimeOf } from "../../server/src/runs/summary";
import { HOME, Sandbox } from "../cli/sandbox";
import { eventsOf, JOBS, LAKES, logOf, placeOf, Project, VERSIONS } from "./recorded";

const MARKET = Object.fromEntries(Object.entries(LAKES).filter(([name]) => name.startsWith("market/")));
const json = (box, ...args) => JSON.parse(box.run("runs", ...args, "--format", "json").out);
const lastPart = (name) => name.split("/").at(-1);

/** For each log and output: the lines that can begin its stages. Those before `|` must. */
const LINES = {
  "market-1": {
    orders: "tables.py:6 tables.py:8 | storage.py:13",
    buyers: "tables.py:12 | storage.py:13",
    balances: "storage.py:10 tables.py:18 | storage.py:13",
    by_country: "storage.py:10 tables.py:23 | storage.py:13",
    products: "tables.py:27 tables.py:28 | tables.py:30",
  },
  "market-2": {
    orders: "storage.py:18 tables.py:6 tables.py:8 |",
    buyers: "storage.py:18 tables.py:12 |",
    balances: "storage.py:10 storage.py:13 tables.py:18 |",
    by_country: "storage.py:10 storage.py:13 tables.py:23 |",
  },
  "Depot-1": {
    shipments: "Depot.scala:25 Depot.scala:26 | Depot.scala:12",
    stock: "Depot.scala:9 Depot.scala:27 | Depot.scala:12",
    peaks: "Depot.scala:9 Depot.scala:28 | Depot.scala:29",
    people: "Depot.scala:30 Depot.scala:33 Depot.scala:35 | Depot.scala:32",
  },
  "Depot-2": {
    shipments: "Depot.scala:18 Depot.scala:25 Depot.scala:26 |",
    stock: "Depot.scala:9 Depot.scala:12 Depot.scala:27 |",
    peaks: "Depot.scala:9 Depot.scala:28 | Depot.scala:29",
    people: "Depot.scala:30 Depot.scala:33 Depot.scala:35 | Depot.scala:32",
  },
};

describe.each(VERSIONS)("with Delta Lake on Spark %s", (version) => {
  test.each(Object.keys(LINES))("%s is placed and split by output, among all the other jobs", async (log) => {
    const report = await new Project({ ...JOBS, ...LAKES }).import(eventsOf(log, version));
    expect(taskTimeOf(report.unplaced) + report.rest.taskTime).toBeLessThan(0.1 * report.taskTime);
    expect(report.outputs.map(({ name }) => lastPart(name)).sort()).toEqual(Object.keys(LINES[log]).sort());
    for (const { name, lines } of report.outputs) {
      const [needed, allowed] = LINES[log][lastPart(name)].split("|").map((part) => part.match(/\S+/g) ?? []);
      const timed = lines.filter(({ taskTime }) => taskTime > 0).map((line) => lastPart(placeOf(line)));
      expect(timed.filter((place) => !allowed.includes(place)).sort(), name).toEqual(needed.sort());
    }
  });

  test("the log alone gives the same outputs, with their tables and their skew", async () => {
    const withCode = await new Project(LAKES).import(eventsOf("market-2", version));
    const { outputs, run } = await new Project({}).import(eventsOf("market-2", version));
    const times = (all) => all.map(({ name, taskTime }) => [lastPart(name), taskTime]);
    expect(times(outputs)).toEqual(times(withCode.outputs));
    expect(run.stages.map(({ unplaced }) => unplaced.description)).toContainEqual(
      expect.stringMatching(/begins with a window of file:\/lake\/market\/clean\/orders/),
    );
  });
});

test("a helper's line has a cost for each caller", async () => {
  const report = await new Project(LAKES).import(eventsOf("market-2"));
  const line = report.lines.find((each) => placeOf(each) === "market/storage.py:18");
  const callers = callersOf(line, report);
  expect(callers.map(({ output }) => output)).toEqual(["{root}/clean/orders", "{root}/clean/buyers"]);
  expect(callers[0].taskTime + callers[1].taskTime).toBe(line.taskTime);
});

test("skew is judged against its own output, however long another takes", async () => {
  const events = eventsOf("market-2");
  events.find(({ Event }) => Event === "SparkListenerTaskEnd")["Task Info"]["Finish Time"] += 3_600_000;
  const { lines, taskTime } = await new Project(LAKES).import(events);
  const [skewed] = lines.filter(({ diagnoses }) => diagnoses.some(({ fault }) => fault === "skew"));
  expect([placeOf(skewed), skewed.taskTime < 0.01 * taskTime]).toEqual(["market/tables.py:18", true]);
});

test("a summary of version 0.1.0 opens whole, and has its outputs", () => {
  const summary = fs.readFileSync(join(__dirname, "logs/summary-0.1.0.json"));
  const job = fs.readFileSync(join(HOME, "examples/jobs/customer_orders.py"));
  const shown = json(new Sandbox({ ".sparkvet/runs/old.json": summary, "jobs/customer_orders.py": job }), "show");
  expect(shown).toMatchObject({ removed: [], unplaced: [] });
  expect(shown.lines.filter(({ stale }) => stale)).toEqual([]);
  expect(shown.outputs[0].coreSeconds).toBeGreaterThan(shown.coreSeconds / 2);
});

describe("a failed run", () => {
  test("leads with its failure, and its costliest row names it", () => {
    const box = new Sandbox({ "failure.py": JOBS["failure.py"], log: logOf("failure") });
    const { out } = box.run("runs", "import", "log");
    const lead = "The run failed with ValueError in Python, at failure.py:18 (UDF parse), while it wrote out/parsed.";
    expect(out.split("\n")[1]).toBe(lead);
    expect(out).toMatch(/failure.py:14 .*\n.*its tasks failed with ValueError in Python, at failure.py:18/);
    expect(box.run("runs", "show", "--format", "html").out).toContain(`</h1>\n<p class="failure">${lead}`);
    expect(json(box, "show").failure).toMatchObject({ path: "failure.py", line: 18, wentOn: false });
  });

  test("says so with no code at hand", () => {
    const { out } = new Sandbox({ log: logOf("failure") }).run("runs", "import", "log");
    expect(out.split("\n")[1]).toMatch(
      /^The run failed with ValueError in Python, in stage \d+, which begins with a read/,
    );
  });

  test.each([
    [
      "Total size of serialized results is bigger than spark.driver.maxResultSize",
      "results over `spark.driver.maxResultSize`",
    ],
    ["Job 3 cancelled because it is no longer needed", undefined],
  ])("can be one in which no task failed: %s", async (Message, kind) => {
    const events = eventsOf("spill");
    events.findLast(({ Event }) => Event === "SparkListenerJobEnd")["Job Result"] = {
      Result: "JobFailed",
      Exception: { Message },
    };
    expect((await new Project({}).import(events)).failure?.kind).toBe(kind);
  });
});

describe("after edits", () => {
  test("a run survives a rename of its main file", () => {
    const box = new Sandbox({ ...MARKET, log: logOf("market-2") });
    box.run("runs", "import", "log", "--full-data");
    const before = json(box, "show");
    expect(box.findings("--select", "measured")).toEqual(["market/tables.py:18 measured-skew warning"]);
    fs.renameSync(box.path("market/main.py"), box.path("market/nightly.py"));
    expect(json(box, "show")).toEqual(before);
    expect(box.findings("--select", "measured")).toEqual(["market/tables.py:18 measured-skew warning"]);
  });

  test("the numbers of deleted code are listed as removed, and land on no other line", () => {
    const box = new Sandbox({ "windows.py": JOBS["windows.py"], log: logOf("windows") });
    box.run("runs", "import", "log");
    const before = json(box, "show");
    box.write({ "windows.py": JOBS["windows.py"].replace(/^latest = .*\n.*\n/m, "") });
    const { lines, removed } = json(box, "show");
    const wasThere = ({ line }) => line === 16 || line === 17;
    expect(removed.map(({ line }) => line).sort()).toEqual([16, 17]);
    expect(lines.map(({ coreSeconds }) => coreSeconds)).toEqual(
      before.lines.filter((line) => !wasThere(line)).map(({ coreSeconds }) => coreSeconds),
    );
    expect(box.run("runs", "show").out).toMatch(/windows.py:16 .*dropDuplicates.*\(removed/);
  });
});

test("of many kept runs only the newest of each job are read, and any can be shown", () => {
  const box = new Sandbox({ "spill.py": JOBS["spill.py"], log: logOf("spill") });
  box.run("runs", "import", "log");
  const summary = box.read(`.sparkvet/runs/${fs.readdirSync(box.path(".sparkvet/runs"))[0]}`);
  const on = (day) => summary.replace(/"started": \d+/, `"started": ${day * 86_400_000}`);
  for (let day = 2; day < 20; day++) box.write({ [`.sparkvet/runs/day-${day}.json`]: on(day) });
  box.write({ ".sparkvet/runs/cut.json": on(1).slice(0, -50) });
  expect(box.run("check", "--select", "measured").err).not.toContain("cut.json");
  expect(json(box, "show", "day-2").started).toBe("1970-01-03T00:00:00.000Z");
  expect(box.run("runs", "show", "cut")).toMatchObject({ code: 2, err: expect.stringContaining("not valid JSON") });
});

describe("a comparison", () => {
  test("gives outputs and lines before and after, with the input and the settings", () => {
    const later = logOf("market-2").replace(
      '"spark.sql.shuffle.partitions":"8"',
      '"spark.sql.shuffle.partitions":"16"',
    );
    const box = new Sandbox({ ...MARKET, "logs/1": logOf("market-1"), "logs/2": later });
    box.run("runs", "import", "logs");
    const { before, after, outputs, lines, settings } = json(box, "compare");
    const [old, recent] = [before, after].map(({ name }) => json(box, "show", name));
    const timeOf = (run) => run.outputs.find(({ name }) => name.endsWith("clean/orders")).coreSeconds;
    expect(outputs.find(({ name }) => name.endsWith("clean/orders"))).toMatchObject({
      before: { coreSeconds: timeOf(old) },
      after: { coreSeconds: timeOf(recent) },
    });
    const merge = lines.find(({ path, line }) => path === "market/storage.py" && line === 18);
    expect([merge.before.coreSeconds, merge.after.coreSeconds > 0]).toEqual([0, true]);
    expect(settings).toContainEqual({
      name: "spark.sql.shuffle.partitions",
      before: "8",
      after: expect.stringContaining("16"),
    });
    expect(json(box, "compare", after.name, before.name).after).toEqual(before);
  });

  test("does not take more data for slower code, and follows a line that has changed", () => {
    const events = eventsOf("skewed_join");
    for (const event of events) {
      if ("App ID" in event) Object.assign(event, { "App ID": "local-2", Timestamp: event.Timestamp + 1 });
      if (event.Event !== "SparkListenerTaskEnd") continue;
      event["Task Info"]["Finish Time"] += event["Task Info"]["Finish Time"] - event["Task Info"]["Launch Time"];
      event["Task Metrics"]["Input Metrics"]["Bytes Read"] *= 2;
    }
    const job = JOBS["skewed_join.py"];
    const box = new Sandbox({
      "job.py": job,
      old: logOf("skewed_join"),
      new: events.map((each) => JSON.stringify(each)).join("\n"),
    });
    box.run("runs", "import", "old");
    expect(box.run("runs", "compare")).toMatchObject({ code: 2, err: expect.stringContaining("nothing to compare") });
    box.write({ "job.py": `\n${job.replace("join(customers", 'join(customers.hint("merge")')}` });
    box.run("runs", "import", "new");
    const { out } = box.run("runs", "compare");
    expect(out).toMatch(/out\/signed\n.*\(\+100%\).*\n.*input .* \(\+100%\) · time for each byte of input \+0%/);
    expect(out).toMatch(/job.py:11 {2}join on customer_id\n {4}task time .* \(\+100%\)/);
  });
});

describe("a page", () => {
  const sourceOf = (box) =>
    [...box.run("runs", "show", "--format", "html").out.matchAll(/<td><code>(.*?)<\/code>/g)]
      .map(([, code]) => code.replace(/&#(\d+);/g, (_, number) => String.fromCharCode(number)))
      .join("\n");

  test("keeps the names of columns and tables, and no other string or comment", () => {
    const job = JOBS["windows.py"].replace(
      "by_product = ",
      `admin = "CREATE USER bob IDENTIFIED BY hunter2"  # hunter3
spark.sql("SELECT note FROM sales WHERE note = 'hunter4' -- hunter5")
connect("select hunter6", '{"key": "hunter7"}', "?!")
$&`,
    );
    const box = new Sandbox({ "windows.py": job, log: logOf("windows") });
    box.run("runs", "import", "log");
    const source = sourceOf(box);
    expect(source).not.toMatch(/hunter|bob|\?!/);
    expect(source).toContain('Window.partitionBy("customer_id").orderBy("note")');
    expect(source).toContain('.withColumn("product_total", F.sum("amount").over(by_product))');
    expect(source).toContain('spark.read.parquet("data/orders")');
    expect(source).toContain(`spark.sql("SELECT note FROM sales WHERE note = '…' ")`);
  });

  test("shows a finding with its whole function, and each stage with its own table", () => {
    const steps = Array.from({ length: 10 }, (_, index) => `    step${index} = 1\n`).join("");
    const tables = MARKET["market/tables.py"].replace("def balances(lake):\n", `$&${steps}`);
    const box = new Sandbox({ ...MARKET, "market/tables.py": tables, log: logOf("market-2") });
    box.run("runs", "import", "log");
    expect(sourceOf(box)).toContain(`def balances(lake):\n${steps}`);
    const captions = box
      .run("runs", "show", "--format", "html")
      .out.match(/(?<=<title>Stage \d+: )market\/storage.py:10[^.]*/g);
    expect([...new Set(captions)].sort()).toEqual(
      ["buyers", "orders"].map((name) => `market/storage.py:10 read {root}/clean/${name}`),
    );
  });
});
