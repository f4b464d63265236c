import { expect, test } from "vitest";
import { Sandbox } from "../cli/sandbox";
import { JOBS } from "../runs/recorded";
import { record } from "../runs/spark";

// The other tests of runs read recorded logs. This one shows that a log as Spark leaves it is no different.
test("a rolling zstd log that Spark 4 has just written is placed on its job's lines", async () => {
  const box = new Sandbox({ "spill.py": JOBS["spill.py"] });
  await record("4.3.0", box.path("work"), ["--default-format", box.path("spill.py")]);
  const { lines, unplaced, gaps } = JSON.parse(box.run("runs", "import", "work/logs", "--format", "json").out);
  expect({ unplaced, gaps }).toEqual({ unplaced: [], gaps: [] });
  expect(lines.filter(({ spilledBytes }) => spilledBytes > 0).map(({ line }) => line)).toEqual([9]);
  expect(box.findings("spill.py", "--select", "measured")).toEqual(["spill.py:9 measured-spill info"]);
});
