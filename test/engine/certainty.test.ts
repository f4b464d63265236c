/** What takes certainty from an error. */
import { expect, test } from "vitest";
import { check, checkProject, PRELUDES } from "../harness";

const TWO = `two = events.select("a", "b")\n`;
const MEMORY = `spark.conf.set("spark.executor.memory", "8g")`;

test.each([
  [`${TWO}two.select("c").show()`, "error"],
  [`${TWO}if __name__ == "__main__":\n    two.select("c").show()`, "error"],
  [`${TWO}if mode == 1:\n    two.select("zone").show()`, "warning"],
  [`${TWO}ok = "zone" in set(two.columns)\nif ok:\n    two.select("zone").show()`, undefined],
  [
    `${TWO}def f(d):\n    if len(d.columns) < 3:\n        return d\n    return d.select("zone")\nf(two).show()`,
    undefined,
  ],
  [`${TWO}if wanted:\n    two.select("zone").show()`, "warning"],
  [`${TWO}ON = False\nif ON:\n    two.select("zone").show()`, undefined],
  [`${TWO}two.select(F.col("a").alias("c"), F.abs("c")).show()`, undefined],
  [MEMORY, "error"],
  [`try:\n    ${MEMORY}\nexcept Exception:\n    raise`, "error"],
  [`try:\n    ${MEMORY}\nexcept Exception:\n    pass`, "info"],
  [`try:\n    a()\n    b()\n    c()\n    ${MEMORY}\nexcept Exception:\n    pass`, "warning"],
  [`if spark.conf.isModifiable("spark.executor.memory"):\n    ${MEMORY}`, undefined],
  [`spark.conf.set("spark.sql.files.maxPartitionBytes", "%dm" % (0.5 * 256))`, undefined],
  [`def top() -> DataFrame:\n    return events.first()\nif top()["a"] == 1:\n    pass`, undefined],
  [`import pandas\ndef load() -> DataFrame:\n    return pandas.read_csv(p)\nx = load()["a"] != None`, undefined],
  [`${TWO}users.select("b", "a").join(two, "a", "left_semi").union(two).show()`, undefined],
  [`events.filter("a > 1")\nevents.show()`, "error"],
  [`events.filter("a > 1")`, "warning"],
  [`import lake\ndef save(d) -> DataFrame:\n    return lake.put(d)\nsave(events)\nevents.show()`, undefined],
])("%s gives %s", async (code, severity) => {
  const findings = await check(`${PRELUDES["job.py"]}${code}\n`);
  expect(findings.map((finding) => finding.severity)).toEqual(severity ? [severity] : []);
});

test("a call that spends the budget is listed as not checked", async () => {
  const chain = Array.from({ length: 20 }, (_, n) => `def f${n}(d):\n    return f${n + 1}(d.dropna())\n`).join("");
  const { analyses } = await checkProject({ "job.py": `${PRELUDES["job.py"]}${chain}f0(events)\n` });
  expect(analyses[0].gaps).toMatchObject([{ kind: "budget", range: { line: 46 } }]);
});
