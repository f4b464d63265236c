import { describe, expect, test } from "vitest";
import { adviseFromRun } from "../../server/src/runs/cluster/from-run";
import { layoutFor } from "../../server/src/runs/cluster/layout";
import { replay } from "../../server/src/runs/cluster/replay";
import { Sandbox } from "../cli/sandbox";
import { eventsOf, logOf, Project, VERSIONS } from "./recorded";

const GB = 2 ** 30;

/** A run on one core, of stages that each have a list of task times and come after a pause on the driver. */
async function runOf(...stages) {
  let now = 1_000_000;
  const events = [{ Event: "SparkListenerApplicationStart", Timestamp: now }];
  for (const [id, { pause = 0, times }] of stages.entries()) {
    now += pause;
    for (const time of times)
      events.push({
        Event: "SparkListenerTaskEnd",
        "Stage ID": id,
        "Task End Reason": { Reason: "Success" },
        "Task Info": { "Launch Time": now, "Finish Time": (now += time) },
      });
  }
  return (await new Project({}).import([...events, { Event: "SparkListenerApplicationEnd", Timestamp: now }])).run;
}

const even = (count, time) => Array.from({ length: count }, () => time);
const advise = (run, wishes) => adviseFromRun(run, wishes, ({ id }) => `stage ${id}`);

describe("a replay", () => {
  test("runs tasks in waves, stages in turn, and the driver as it was", async () => {
    const durationOn = replay(await runOf({ times: even(10, 1000) }, { pause: 5000, times: even(4, 3000) }));
    expect([1, 4, 10, 100].map(durationOn)).toEqual([27_000, 11_000, 9000, 9000]);
  });

  test("keeps a slow task among thousands, in a small summary", async () => {
    const run = await runOf({ times: even(5000, 100).with(4000, 60_000) });
    expect(run.stages[0].taskTimes.length).toBeLessThan(100);
    expect(replay(run)(100)).toBe(64_000);
  });

  test.each(VERSIONS)("on the run's own cores gives its own duration, on Spark %s", async (version) => {
    for (const job of ["star", "reuse", "queries", "twins", "spill"]) {
      const { run } = await new Project({}).import(eventsOf(job, version));
      expect(Math.abs(replay(run)(2) / run.duration - 1), job).toBeLessThan(0.1);
    }
  });
});

describe("advice", () => {
  test("is the cheapest that meets the deadline, at the user's price", async () => {
    const { recommended } = advise(await runOf({ pause: 60_000, times: even(120, 60_000) }), {
      deadline: 660_000,
      price: 0.6,
    });
    expect(recommended).toMatchObject({
      cores: 12,
      seconds: 660,
      flags: "--num-executors 3 --executor-cores 4 --executor-memory 16g",
    });
    expect(recommended.cost).toBeCloseTo(1.32);
  });

  test("recommends nothing where skew or the driver rules the deadline out, and says which", async () => {
    const skewed = advise(await runOf({ times: [...even(50, 1000), 600_000] }), { deadline: 300_000 });
    expect(skewed.recommended).toBeUndefined();
    expect(skewed.notes.join(" ")).toMatch(
      /No number of cores meets .* stage 0 below the 10 min of its slowest task, because of skew/,
    );
    const idle = advise(await runOf({ pause: 600_000, times: even(50, 1000) }), { deadline: 300_000 });
    expect(idle.notes.join(" ")).toMatch(/cannot help with the 10 min on the driver/);
  });

  test.each([
    [0.1, 1, "compute optimized", "8g"],
    [2, 1, "general purpose", "16g"],
    [4, 1, "memory optimized", "32g"],
    [0.1, 1000, "storage optimized", "8g"],
  ])("for tasks of %d GB and %d GB on disk is %s", (memory, disk, machine, executorMemory) => {
    expect(layoutFor(8, { taskMemory: memory * GB, diskBytes: disk * GB, evidence: "" })).toMatchObject({
      machine,
      executorMemory,
    });
  });
});

describe("on a real cluster", () => {
  const DATABRICKS = { "spark.databricks.clusterUsageTags.clusterNodeType": "m6gd.2xlarge" };

  /** Two executors with 8 cores, which run 160 tasks of a minute each. */
  function logWith(properties = {}, metrics = {}) {
    const start = 1_000_000;
    const task = (index) => ({
      Event: "SparkListenerTaskEnd",
      "Stage ID": 0,
      "Task End Reason": { Reason: "Success" },
      "Task Info": { "Launch Time": start + 60_000 * (index >> 4), "Finish Time": start + 60_000 * ((index >> 4) + 1) },
      "Task Metrics": { "Shuffle Read Metrics": { "Local Bytes Read": GB }, ...metrics },
    });
    const events = [
      {
        Event: "SparkListenerEnvironmentUpdate",
        "Spark Properties": { "spark.executor.memory": "10g", ...properties },
      },
      { Event: "SparkListenerApplicationStart", "App ID": "app-1", Timestamp: start },
      ...[1, 2].map((id) => ({
        Event: "SparkListenerExecutorAdded",
        Timestamp: start,
        "Executor ID": String(id),
        "Executor Info": { "Total Cores": 8 },
      })),
      ...Array.from({ length: 160 }, (_, index) => task(index)),
      { Event: "SparkListenerApplicationEnd", Timestamp: start + 660_000 },
    ];
    return events.map((event) => `${JSON.stringify(event)}\n`).join("");
  }

  function sizing(log, ...args) {
    const box = new Sandbox({ log });
    box.run("runs", "import", "log", "--keep");
    return {
      text: box.run("cluster", ...args).out,
      ...JSON.parse(box.run("cluster", ...args, "--format", "json").out),
    };
  }

  test("advice stands beside the run's cluster, and keeps a memory that the log says nothing of", () => {
    const { text, recommended } = sizing(logWith(), "--deadline", "6m");
    expect(text).toContain("It had up to 16 cores: 2 executors with 8 cores and 10g of memory each.");
    expect(text).toMatch(/^ +16 .*<- this run$/m);
    expect(recommended.flags).toBe("--num-executors 4 --executor-cores 8 --executor-memory 10g");
  });

  test("with no deadline, speed is not bought at any price", () => {
    const { options, recommended } = sizing(logWith());
    expect(recommended.coreHours).toBeLessThanOrEqual(1.25 * options.find(({ cores }) => cores === 16).coreHours);
  });

  test.each([
    [{ "Peak Execution Memory": 20 * GB }, "10g"],
    [{ "Peak Execution Memory": GB, "Memory Bytes Spilled": 50 * GB, "Disk Bytes Spilled": GB }, "20g"],
  ])("memory grows only after a spill, and then doubles (%#)", (metrics, memory) => {
    expect(sizing(logWith({}, metrics)).recommended.executorMemory).toBe(memory);
  });

  test("Databricks gets workers and a kind of node", () => {
    const { text, recommended } = sizing(logWith(DATABRICKS), "--deadline", "6m");
    expect(recommended).toMatchObject({ workers: 4, nodeType: "m6gd.2xlarge", flags: "" });
    expect(text).toMatch(/2 workers \(m6gd.2xlarge\)[^]*4 workers with 8 cores each.\nNodes: m6gd.2xlarge/);
    expect(text).not.toContain("spark-submit");
    expect(sizing(logWith(DATABRICKS, { "Disk Bytes Spilled": GB })).text).toContain("Nodes: memory optimized");
  });

  test("a failed run sizes nothing, and a cut one says so first", () => {
    expect(sizing(logOf("failure"))).toMatchObject({
      recommended: null,
      text: expect.stringMatching(/^This run failed/),
    });
    expect(sizing(logWith().slice(0, -5000)).text).toMatch(/^This log is not whole/);
  });
});
