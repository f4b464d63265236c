import { describe, expect, it } from "vitest";
import { writtenSizes } from "../../server/src/source/size-comment";
import { COUNTED, ipynb, PRELUDE, Sandbox } from "./sandbox";

const gapsOf = (box: Sandbox, ...args: string[]): string[] =>
  JSON.parse(box.run("check", "--format", "json", ...args).out).unchecked.map(
    ({ kind, path, cell, line }) => `${kind} ${[path, cell, line].filter(Boolean).join(":")}`,
  );

describe("what was not checked", () => {
  it("is told for an unclosed bracket, also from the cache, and leaves the exit code alone", () => {
    const box = new Sandbox({ "a.py": `${PRELUDE}x = foo(1,\nif x:\n    y = 2\nspark.table("t").show()\n` });
    for (let run = 0; run < 2; run++) {
      const { code, out } = box.run("check", "--fail-on", "error");
      expect(code).toBe(0);
      expect(out).toMatch(/Not checked: \d places?\.\n {2}a\.py:[34]:\d+: .* not parse/);
    }
  });

  it("names statements, size comments and unmarked SQL files", () => {
    const box = new Sandbox({
      "a.ipynb": ipynb(["x = 1", "%%sql\nSELECT 1;\nSELEKT 2"]),
      "b.py": `${PRELUDE}t = spark.table("t")  # sparkvet: size large\n`,
      "c.sql": "SELECT 1",
      "d.py": COUNTED,
    });
    expect(gapsOf(box)).toEqual(["sql-statement a.ipynb:2:3", "size-comment b.py:3", "unmarked-sql c.sql"]);
    expect(box.check().files).toBe(3);
    expect(box.run("check").out).toContain("Not checked: 1 .sql file not marked as Spark's (c.sql).");
    expect(box.run("check", "--format", "github").err).toContain("b.py:3");
    const [run] = JSON.parse(box.run("check", "--format", "sarif").out).runs;
    expect(run.invocations[0].toolExecutionNotifications).toHaveLength(3);
  });

  it("is empty for sound code, and for broken code without Spark", () => {
    const box = new Sandbox({ "a.py": COUNTED, "b.py": "x = (\n" });
    expect(gapsOf(box)).toEqual([]);
    expect(box.run("check").out).not.toContain("Not checked");
  });
});

it.each([
  ["# sparkvet: size 40KB", "40KB"],
  ["// sparkvet: size: 1.5 GiB, last May", "1.5 GiB"],
  ["-- sparkvet: size = 2tb", "2tb"],
  ["# sparkvet: size 40", undefined],
  ["# sparkvet: size 1,5GB", undefined],
  ["# sparkvet: size 4 billion", undefined],
])("reads the size in %s", (comment, size) => expect(writtenSizes(comment)[0]?.size).toBe(size));

it("takes a size that follows a colon", () => {
  const box = new Sandbox({ "a.py": `${PRELUDE}rows = spark.table("events").collect()  # sparkvet: size: 40KB\n` });
  expect(box.check()).toMatchObject({ findings: [], unchecked: [] });
});
