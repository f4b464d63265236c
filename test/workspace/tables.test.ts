// The files in tables/ were written by Spark 3.5.10 with Delta Lake 3.3.2 and Iceberg 1.9.2.
// The two checkpoint.*.parquet were written by pyarrow: two files of 100 and 200 bytes, and a protocol.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ddlOf } from "../../server/src/engine/index";
import { Field } from "../../server/src/workspace/config/fields";
import { readTables } from "../../server/src/workspace/config/tables";
import { readDescribeOutput } from "../../server/src/workspace/tables/describe";
import { importTables } from "../../server/src/workspace/tables/sources";
import { COLLECT, Sandbox } from "../cli/sandbox";

const fixture = (name: string): string => join(__dirname, "tables", name);
const EVENTS = {
  name: "prod.events",
  format: "parquet",
  bytes: 4382,
  rows: 100,
  partitionBy: ["ds"],
  buckets: { count: 4, columns: ["user_id"] },
};
const ORDERS = { name: "prod.orders", format: "delta", bytes: 1602, partitionBy: ["ds"] };
const [BY_DAY, BY_TIME] = ["user_id bigint, ds date", "user_id bigint, ts timestamp"];
const VISITS = { format: "iceberg", partitionBy: ["ts"], buckets: { count: 8, columns: ["user_id"] } };

it.each([
  ["describe-extended.txt", EVENTS, BY_DAY],
  ["describe-extended.csv", EVENTS, BY_DAY],
  // Without its header, the first columns may be missing.
  ["describe-extended.tsv", EVENTS],
  ["describe-cut.txt", EVENTS, BY_DAY],
  ["describe-detail.txt", ORDERS],
  ["describe-detail-vertical.txt", ORDERS],
  ["describe-detail.json", ORDERS],
  ["describe-delta.txt", { ...ORDERS, bytes: undefined }, BY_DAY],
  ["describe-iceberg.txt", { name: "ice.prod.visits", ...VISITS }, BY_TIME],
  ["orders", { format: "delta", bytes: 1602, rows: 180, partitionBy: ["ds"] }, BY_DAY],
  ["visits", { bytes: 12798, rows: 100, ...VISITS }, BY_TIME],
  ["clicks", { bytes: 1398, rows: 100, partitionBy: ["ds"] }, "user_id bigint, ds unknown"],
])("imports %s", async (name, table, columns?) => {
  const { tables } = await importTables(fixture(name));
  expect(tables.map((each) => ({ ...each, columns: each.columns && ddlOf(each.columns) }))).toEqual([
    { ...table, columns },
  ]);
});

it("needs a Delta log only from its last checkpoint on", async () => {
  const box = new Sandbox();
  const remove = (name: string): void => rmSync(box.path(`_delta_log/0000000000000000000${name}`));
  cpSync(fixture("orders"), box.root, { recursive: true });
  remove("0.json");
  expect((await importTables(box.root)).tables).toMatchObject([{ bytes: 1602, rows: 180 }]);
  remove("2.checkpoint.parquet");
  await expect(importTables(box.root)).rejects.toThrow("lacks version 0");
});

it("refuses a size that show() has cut short", () => {
  const cut = readFileSync(fixture("describe-cut.txt"), "utf8").replace("4382 bytes, 100 rows", "4382000000000 byt...");
  expect(() => readDescribeOutput(cut)).toThrow("truncate=False");
});

it("looks tables up by name and by glob", () => {
  const table = readTables(
    new Field({ "Prod.Events": { size: 1 }, "prod.*": { size: 2 }, "s3://lake/countries/*": { size: 3 } }),
  );
  const names = [
    "`prod`.`events`",
    "main.prod.events",
    "prod.users",
    "s3a://lake/countries",
    "s3://lake/countries/a/b",
    "s3://lake/c",
  ];
  expect(names.map((name) => table(name)?.bytes)).toEqual([1, 1, 2, 3, 3, undefined]);
});

it.each([
  ["sparkvet.json", '{\n  // ours\n  "tables": { "events": { "size": "9TB", "skewedKeys": ["a"] } },\n}\n'],
  [
    "pyproject.toml",
    '# ours\n[tool.sparkvet.tables."events"]\nsize = "9TB"\nskewedKeys = ["a"]\n\n[tool.other]\nsize = 1\n',
  ],
])("records a table in %s, and keeps the rest", (name, text) => {
  const box = new Sandbox({ [name]: text, "job.py": COLLECT });
  expect(box.flaggedFiles()).toEqual(["job.py"]);
  expect(box.run("tables", "import", fixture("describe-extended.txt"), "--name", "events").code).toBe(0);
  expect(box.read(name)).toMatch(/ours[^]*4\.3KB[^]*skewedKeys/);
  expect(box.findings()).toEqual([]);
});

it("says why it cannot import", () => {
  const box = new Sandbox({ "notes.txt": "hello", "data/a.parquet": "PAR" });
  box.write({ "legacy.csv": Buffer.from("name,sizeInBytes\ncafé,1\n", "latin1") });
  expect(box.run("tables", "import", "legacy.csv")).toMatchObject({ code: 2, err: expect.stringContaining("UTF-8") });
  expect(box.run("tables", "import", "notes.txt")).toMatchObject({
    code: 2,
    err: expect.stringContaining("not the output of DESCRIBE"),
  });
  expect(box.run("tables", "import", "data")).toMatchObject({
    code: 2,
    err: expect.stringContaining("not a valid Parquet file"),
  });
});
