import { expect, test } from "vitest";
import { onEachVersion } from "./session";

test("a program's rows, plans, jobs, caches and files are reported, and undone afterwards", () =>
  onEachVersion(async (spark) => {
    const first = await spark.run({
      code: `
spark.conf.set("spark.sql.shuffle.partitions", "3")
users = spark.table("users").cache()
users.createOrReplaceTempView("people")
users.write.saveAsTable("copy")
result = spark.table("events").join(spark.table("countries"), "country").groupBy("country_name").count()`,
      probe: "spark.version",
    });
    expect(first.error).toBeUndefined();
    expect(first).toMatchObject({
      probed: spark.version,
      cached: 1,
      schema: "struct<country_name:string,count:bigint>",
    });
    expect(first.rows).toContainEqual(["Japan", 500]);
    expect(first.plans.at(-1)).toContain("Exchange");
    expect(first.jobs).toBeGreaterThan(1);
    expect(first.files).toHaveLength(2);

    const probe = `[spark.conf.get("spark.sql.shuffle.partitions"), [table.name for table in spark.catalog.listTables()]]`;
    expect(await spark.run({ code: "", probe })).toEqual({
      probed: ["4", ["countries", "events", "users"]],
      printed: "",
      jobs: 0,
      stages: [],
      cached: 0,
      plans: [],
      files: [],
    });
  }));

test("Scala is compiled against the version's own jars, and its closures run", () =>
  onEachVersion(async (spark) => {
    const doubled = await spark.run({
      language: "scala",
      code: "val result = Seq(1, 2).toDS().repartition(1).map(_ * 2)",
    });
    expect(doubled.error).toBeUndefined();
    expect(doubled.rows?.flat().sort()).toEqual([2, 4]);
    expect((await spark.run({ language: "scala", code: "spark.noSuchMethod" })).error).toContain("noSuchMethod");
  }));
