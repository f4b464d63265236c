// A pattern that backtracks takes minutes on these, and so runs into the limit that guards every test against hangs.
import { expect, test } from "vitest";
import { readDocument } from "../../server/src/source/read";
import { parseSize } from "../../server/src/spark/data/sizes";
import { readFields } from "../../server/src/columns/ddl";
import { targetOf } from "../../server/src/workspace/builds";

const run = (unit) => unit.repeat(1_000_000 / unit.length);

test("a long run of one character is read like a short one", () => {
  expect(readDocument("/a.py", `# %%\n${run(" ")}x\n`).units).toHaveLength(1);
  expect(readDocument("/a.sh", `${run("<<a ")}\nspark-submit --num-executors 2 a.py`).units).toHaveLength(1);
  expect(readDocument("/spark-defaults.conf", `spark.a ${run("<")}`).units[0].entries).toHaveLength(1);
  expect(targetOf(new Map([["pyproject.toml", `pyspark = "3${run(" ")}x"`]])).sparkVersion).toBeUndefined();
  expect(targetOf(new Map([["pom.xml", run("<!--")]])).sparkVersion).toBeUndefined();
  expect(parseSize(`1${run(" ")}x`)).toBeUndefined();
  expect(readFields(`a struct<${run("b")}:int>`)).toHaveLength(1);
});
