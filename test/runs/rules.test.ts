import { describe, expect, test } from "vitest";
import { eventsOf, JOBS, Project, projectOf, VERSIONS } from "./recorded";

async function findingsOf(job, events, rule = /^measured/) {
  const project = projectOf(job);
  await project.import(events, { fullData: true });
  return project.findings(rule);
}

const brief = ({ range, rule, severity }) => `${range.line} ${rule} ${severity}`;
const replaced = (events, from, to) => JSON.parse(JSON.stringify(events).replaceAll(from, to));

describe.each(VERSIONS)("on Spark %s", (version) => {
  test.each([
    [
      "skewed_join",
      10,
      "skew",
      /stage of this join took \d+% .* One task got 63% of the rows .* did not split it because its .* under the threshold of 256 MB.*broadcast.*salt/,
    ],
    ["split_join", 11, "skew", /adaptive execution split it, but not finely enough/],
    ["windows", 11, "skew", /because it splits only joins. For a running sum, a count or a rank, partition by ranges/],
    ["spill", 9, "spill", /spilled [\d.]+ MB to disk.*too few partitions \(2\).*About \d+ partitions would fit/],
    ["explosion", 9, "row-explosion", /4,000,000 rows from 20,000 and 2,000/],
    ["explosion", 12, "small-files", /wrote 290 files .* 29 folders. Repartition by/],
    ["explosion", 13, "small-files", /read 290 files .* Compact/],
    ["reuse", 9, "recompute", /again for 2 more actions/],
    ["failure", 18, "failure", /failed with ValueError in Python, and so did the stage/],
  ])("%s has on line %i a measured-%s", async (job, line, fault, message) => {
    const found = (await findingsOf(job, eventsOf(job, version))).find(
      (each) => brief(each) === `${line} measured-${fault} warning`,
    );
    expect(found?.message).toMatch(message);
  });

  test.each(["udfs", "loops", "queries", "classes"])("%s has no measured fault", async (job) => {
    expect(await findingsOf(job, eventsOf(job, version))).toEqual([]);
  });
});

describe("a skewed join", () => {
  const events = eventsOf("skewed_join");
  const withSetting = (key, value) =>
    replaced(events, '"modifiedConfigs":{', `"modifiedConfigs":{"spark.sql.adaptive.${key}":"${value}",`);

  test.each([
    [withSetting("skewJoin.enabled", false), /because `spark.sql.adaptive.skewJoin.enabled` is false. Set/],
    [
      replaced(events, "], Inner", "], FullOuter"),
      /cannot split a full outer join. Join the rows with the hot value of `customer_id` apart/,
    ],
    [replaced(events, "], Inner", "], RightOuter"), /cannot split the left side of a right join/],
    [withSetting("skewJoin.skewedPartitionThresholdInBytes", "1k"), /forceOptimizeSkewedJoin/],
  ])("says why it was not split (%#)", async (log, message) => {
    expect((await findingsOf("skewed_join", log))[0].message).toMatch(message);
  });

  test("that spills in its hot task is told that partitions will not help", async () => {
    const log = structuredClone(events);
    const hot = log.find((event) => event["Task Metrics"]?.["Shuffle Read Metrics"]["Total Records Read"] > 200_000);
    hot["Task Metrics"]["Disk Bytes Spilled"] = 50e6;
    expect((await findingsOf("skewed_join", log, /spill/))[0].message).toMatch(
      /the cause is skew. More partitions will not help/,
    );
  });

  test("supersedes the guess, and ends with a newer run that is even", async () => {
    const project = projectOf("skewed_join");
    project.tables = { "data/orders": { skewedKeys: ["customer_id"] } };
    expect((await project.findings(/skew/)).map(brief)).toEqual(["10 skewed-join-key info"]);
    await project.import(events, { fullData: true });
    expect((await project.findings(/skew/)).map(brief)).toEqual(["10 measured-skew warning"]);
    await project.import(replaced(events, /"Total Records Read":[1-9]\d*/g, '"Total Records Read":50000'));
    expect(await project.findings(/measured/)).toEqual([]);
  });
});

test("a recompute ends once the result is cached", async () => {
  const project = projectOf("reuse");
  await project.import(eventsOf("reuse"), { fullData: true });
  expect((await project.findings(/recompute/)).map(brief)).toEqual(["9 measured-recompute warning"]);
  project.write("reuse.py", JOBS["reuse.py"].replace('customers, "customer_id")', "$&.cache()"));
  expect(await project.findings(/recompute/)).toEqual([]);
});

test("what a trial measured is an info, beside any other on its line", async () => {
  const project = projectOf("reuse");
  await project.import(eventsOf("reuse"));
  expect((await project.findings(/recompute/)).map(brief)).toEqual(["9 measured-recompute info"]);
});

describe("measured sizes", () => {
  const small = eventsOf("star");
  const large = replaced(small, '"Update":"10000"', '"Update":"700000000"');
  const collects = async (project) =>
    (await project.findings(/unbounded-collect/)).filter(({ range }) => range.line !== 19);

  test("a collect of a table that proved tiny goes quiet, but not after a trial", async () => {
    const project = projectOf("star");
    const before = (await collects(project)).map(brief);
    expect(before).toHaveLength(1);
    await project.import(small);
    expect((await collects(project)).map(brief)).toEqual(before);
    await project.import(small, { fullData: true });
    expect(await collects(project)).toEqual([]);
  });

  test("one that proved large warns with its number and its run, in any file, whatever its name", async () => {
    const renamed = (text) => text.replaceAll("data/customers", "data/dim_small_lookup");
    const project = new Project({
      "star.py": renamed(JOBS["star.py"]),
      "other.py": renamed(
        `${JOBS["star.py"].split("\n").slice(0, 4).join("\n")}\nspark.read.parquet("data/customers").collect()`,
      ),
    });
    expect((await collects(project)).map(({ severity }) => severity)).not.toContain("warning");
    await project.import(JSON.parse(renamed(JSON.stringify(large))));
    const found = await collects(project);
    expect(found.map(({ severity, size }) => `${severity} ${size.basis}`)).toEqual([
      "warning measured",
      "warning measured",
    ]);
    for (const { size } of found) expect(size.reason).toMatch(/1,400,000,000 rows.* in the local run of \d+ \w+ \d{4}/);
  });

  test("the largest of the kept runs counts, and a given size beats them all", async () => {
    const project = projectOf("star");
    await project.import(large, { fullData: true });
    await project.import(small, { fullData: true });
    expect((await collects(project)).map(brief)).toEqual(["20 unbounded-collect warning"]);
    project.tables = { "data/customers": { bytes: 1000 } };
    expect(await collects(project)).toEqual([]);
  });

  test("a read that skipped partitions does not make its table small", async () => {
    const project = projectOf("star");
    await project.import(replaced(small, '"PartitionFilters":"[]"', '"PartitionFilters":"[(day#1 = 1)]"'), {
      fullData: true,
    });
    project.write(
      "star.py",
      JOBS["star.py"].replace("customers.collect()", 'spark.read.parquet("data/customers").select("name").collect()'),
    );
    expect(await collects(project)).toHaveLength(1);
  });
});
