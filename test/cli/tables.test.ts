import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { HOME, PRELUDE, Sandbox } from "./sandbox";

const imported = (box: Sandbox, ...args: string[]) => JSON.parse(box.run("tables", "import", ...args).out).tables;

describe("tables import", () => {
  const iceberg = (summary: object) => ({
    "format-version": 2,
    "current-schema-id": 0,
    schemas: [
      {
        "schema-id": 0,
        fields: [{ id: 1, name: "meta", type: { type: "struct", fields: [{ id: 2, name: "seen" }] } }],
      },
    ],
    "default-spec-id": 0,
    "partition-specs": [{ "spec-id": 0, fields: [{ name: "meta.seen_day", transform: "day", "source-id": 2 }] }],
    "current-snapshot-id": 7,
    snapshots: [{ "snapshot-id": 7, summary: { "total-files-size": "2048", "total-records": "90", ...summary } }],
  });

  it("names a nested partition field by its path, and gives no rows where some are deleted", () => {
    const box = new Sandbox({
      "v1.metadata.json": iceberg({ "total-delete-files": "0" }),
      "v2.metadata.json": iceberg({ "total-delete-files": "1", "total-position-deletes": "30" }),
    });
    const columns = "meta struct<seen: unknown>";
    expect(imported(box, "v1.metadata.json", "--name", "a").a).toEqual({
      size: "2KB",
      rows: 90,
      partitionBy: ["meta.seen"],
      columns,
    });
    expect(imported(box, "v2.metadata.json", "--name", "b").b).toEqual({
      size: "2KB",
      partitionBy: ["meta.seen"],
      columns,
    });
    expect(box.run("tables", "import", "v2.metadata.json").err).toContain("delete files");
  });

  it.each(["iceberg", "delta"])("does not advise ANALYZE for %s", (format) => {
    const text = readFileSync(join(HOME, `test/workspace/tables/describe-${format}.txt`), "utf8");
    const { err } = new Sandbox({ "d.txt": text.replace(/^\|Statistics.*\n/m, "") }).run("tables", "import", "d.txt");
    expect(err).toContain("gives no size");
    expect(err).not.toContain("ANALYZE");
  });

  it("reads dbt's catalog, with each table under the names that models use for it", () => {
    const node = (schema: string, name: string, stats: object, type = "table") => ({
      metadata: { type, database: "main", schema, name },
      stats,
    });
    const box = new Sandbox({
      "catalog.json": {
        metadata: { dbt_schema_version: "https://schemas.getdbt.com/dbt/catalog/v1.json" },
        nodes: {
          "model.shop.orders": node("mart", "orders", { bytes: { value: 2048.0 }, rows: { value: "12" } }),
          "model.shop.latest": node("mart", "latest", { bytes: { value: 0 } }, "view"),
          "model.shop.fresh": node("mart", "fresh", { has_stats: { value: false } }),
        },
        sources: { "source.shop.web.clicks": node("landing", "clicks", { bytes: { value: 2 ** 40 } }) },
      },
    });
    expect(imported(box, "catalog.json")).toEqual({
      "mart.orders": { size: "2KB", rows: 12 },
      "landing.clicks": { size: "1TB" },
      "web.clicks": { size: "1TB" },
    });
    expect(box.run("tables", "import", "catalog.json").err).toContain("no size for mart.fresh");
  });

  it("reads Glue's tables, and takes Hive's zeros for no count", () => {
    const table = (Name: string, more: object) => ({ Name, DatabaseName: "lake", ...more });
    const box = new Sandbox({
      "glue.json": {
        TableList: [
          table("crawled", {
            Parameters: { sizeKey: "1024", recordCount: "7" },
            StorageDescriptor: { NumberOfBuckets: -1 },
          }),
          table("uncounted", { Parameters: { totalSize: "0", numRows: "-1" }, PartitionKeys: [{ Name: "day" }] }),
          table("bucketed", {
            Parameters: { "spark.sql.sources.schema.numBuckets": "8", "spark.sql.sources.schema.bucketCol.0": "id" },
          }),
          table("shown", { TableType: "VIRTUAL_VIEW", Parameters: { totalSize: "5" } }),
        ],
      },
      "cut.json": '{ "TableList": [ {',
    });
    expect(imported(box, "glue.json")).toEqual({
      "lake.crawled": { size: "1KB", rows: 7 },
      "lake.uncounted": { partitionBy: ["day"] },
      "lake.bucketed": { buckets: { count: 8, columns: ["id"] } },
    });
    expect(box.run("tables", "import", "cut.json")).toMatchObject({
      code: 2,
      err: expect.stringContaining("cut short"),
    });
  });

  it("finds the script's line in a log, and records nothing for what it could not measure", () => {
    const tables = [
      { name: "s3://b/x", bytes: 1024, partitionBy: ["day"] },
      { name: "gone", problem: "not found" },
    ];
    const box = new Sandbox({ "out.txt": `WARN {a}\n${JSON.stringify({ sparkvetSizes: 1, tables })}\r\nINFO done\n` });
    expect(box.run("tables", "import", "out.txt").err).toContain("gone could not be measured: not found");
    expect(JSON.parse(box.read("sparkvet.json")).tables).toEqual({ "s3://b/x": { size: "1KB", partitionBy: ["day"] } });
  });

  it("takes default.t and t for one table", () => {
    const box = new Sandbox({
      "sparkvet.json": { tables: { clicks: { size: "9TB", skewedKeys: ["k"] }, "default.views": { size: "1KB" } } },
      "detail.json": { name: "spark_catalog.default.clicks", sizeInBytes: 1024 },
      "a.py": `${PRELUDE}a = spark.table("default.clicks").collect()\nb = spark.table("views").collect()\nc = spark.table("other.views").collect()\n`,
    });
    box.run("tables", "import", "detail.json");
    expect(Object.keys(JSON.parse(box.read("sparkvet.json")).tables)).toEqual(["clicks", "default.views"]);
    expect(box.findings()).toEqual(["a.py:5 unbounded-collect warning"]);
  });
});

describe("sources of unknown size", () => {
  const reads = [
    '"lake.clicks"',
    '"LAKE.Clicks"',
    '"lake.views"',
    '"lake.sized"',
    'f"lake.day_{sys.argv[1]}"',
    "sys.argv[2]",
  ];
  const files = {
    "a.py": `import sys\n${PRELUDE}${reads.map((name, index) => `x${index} = spark.table(${name}).collect()\n`).join("")}`,
    "sparkvet.json": { tables: { "lake.sized": { size: "9TB" } } },
  };

  it("are listed by how many findings they would settle, until they have a size", () => {
    const box = new Sandbox(files);
    const listed = () => JSON.parse(box.run("tables", "unknown", "--format", "json").out);
    const sources = [
      { name: "lake.clicks", findings: 2, mentions: 0 },
      { name: "lake.day_*", findings: 1, mentions: 0 },
      { name: "lake.views", findings: 1, mentions: 0 },
    ];
    expect(listed()).toEqual({ version: 1, sources });
    expect(box.run("tables", "unknown", "a.py").out).toMatch(/2 +0 {2}lake\.clicks\n/);
    expect(box.run("check").out).toContain("4 would be settled by table sizes. Run `sparkvet tables unknown`");
    box.write({
      "sparkvet.json": {
        tables: Object.fromEntries([...sources, { name: "lake.sized" }].map(({ name }) => [name, { size: "1TB" }])),
      },
    });
    expect(listed().sources).toEqual([]);
    expect(box.run("check").out).not.toContain("tables unknown");
  });

  it("go into the script as text, unless they are named at run time", () => {
    const box = new Sandbox({
      ...files,
      "b.py": `${PRELUDE}y = spark.read.parquet('s3://b/"events"\\n\u202e').collect()\n`,
    });
    const { out, err } = box.run("tables", "script");
    expect(/SOURCES = \[\n([^]*?)\]\n/.exec(out)?.[1]).toBe(
      '    "lake.clicks",\n    "lake.views",\n    "s3://b/\\"events\\"\\n\\U0000202e",\n',
    );
    expect(err).toContain("Left out lake.day_*");
  });
});
