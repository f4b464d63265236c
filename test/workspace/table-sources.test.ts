/** A wrong size silences real warnings, so each source is read as its format says, or refused. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readDescribeOutput } from "../../server/src/workspace/tables/describe";
import { entryOf } from "../../server/src/workspace/tables/record";
import { importTables } from "../../server/src/workspace/tables/sources";
import { COLLECT, type Files, PRELUDE, Sandbox } from "../cli/sandbox";

const fixture = (name: string): string => join(__dirname, "tables", name);
const tablesIn = async (files: Files, path = ".") => (await importTables(new Sandbox(files).path(path))).tables;

describe("saved output", () => {
  const HEAD = "format,name,description,partitionColumns,sizeInBytes\n";

  it.each([
    [`${HEAD}delta,a.b,"All,\nby day",[ds],7\n`, ["ds"]],
    [`${HEAD}delta,a.b,"a ""b"" | c",['ds' 'country'],7\r\n`, ["ds", "country"]],
    [`${HEAD}delta,a.b,"Spark's \\"own\\", CSV","[ds, country]",7\n`, ["ds", "country"]],
    [`,${HEAD}0,delta,a.b,,"['ds'\n 'the day']",7\n`, ["ds", "the day"]],
    [`${HEAD}delta,a.b,,[],7\n`.replaceAll(",", ";"), []],
  ])("is read cell by cell: %j", (text, partitionBy) => {
    expect(readDescribeOutput(text)).toEqual([{ name: "a.b", format: "delta", bytes: 7, partitionBy }]);
  });

  it.each([
    [`${HEAD}delta,a.b,All, by day,[ds],7\n`, "6 cells under a header of 5"],
    [`${HEAD}delta,a.b,"open,[ds],7\n`, "not valid CSV"],
  ])("is refused where cells may have shifted: %j", (text, reason) => {
    expect(() => readDescribeOutput(text)).toThrow(reason);
  });

  it("may have pandas' index", () => {
    const lines = readFileSync(fixture("describe-extended.csv"), "utf8").trim().split("\n");
    const indexed = lines.map((line, at) => `${at === 0 ? "" : String(at - 1)},${line}`).join("\n");
    expect(readDescribeOutput(indexed)).toMatchObject([{ name: "prod.events", bytes: 4382, partitionBy: ["ds"] }]);
  });

  it("may have its columns in another order", () => {
    const text = "data_type,col_name\n,# Detailed Table Information\nprod,Database\nt,Table\n7 bytes,Statistics\n";
    expect(readDescribeOutput(text)).toMatchObject([{ name: "prod.t", bytes: 7 }]);
  });

  it.each(["txt", "csv", "tsv"])("may be of two tables, as %s", (form) => {
    const first = readFileSync(fixture(`describe-extended.${form}`), "utf8");
    const second = first
      .replaceAll("events", "visits")
      .replace("4382", "9000")
      .replace(/^.?# Partition Info.*\n.*\n.*\n/m, "");
    expect(readDescribeOutput(first + second)).toMatchObject([
      { name: "prod.events", bytes: 4382, partitionBy: ["ds"] },
      { name: "prod.visits", bytes: 9000, partitionBy: [] },
    ]);
  });

  it("may be two details, one field on each line", () => {
    const first = readFileSync(fixture("describe-detail-vertical.txt"), "utf8");
    const tables = readDescribeOutput(first + first.replaceAll("orders", "visits").replace("1602", "9"));
    expect(tables.map(({ name, bytes }) => [name, bytes])).toEqual([
      ["prod.orders", 1602],
      ["prod.visits", 9],
    ]);
  });
});

describe("Iceberg's current metadata", () => {
  const UUID = "99999999-1111-2222-3333-444444444444";
  const sized = (bytes: number): object => ({
    "format-version": 2,
    "current-snapshot-id": 1,
    snapshots: [{ "snapshot-id": 1, summary: { "total-files-size": String(bytes) } }],
  });
  const folder = (names: string[], hint?: string): Files => ({
    ...Object.fromEntries(names.map((name, at) => [`metadata/${name}.metadata.json`, sized(at + 1)])),
    ...(hint && { "metadata/version-hint.text": hint }),
  });

  it.each([
    [["v9", "v10", UUID], undefined, 2],
    [["00001-a", "00002-b", UUID], undefined, 2],
    [["v2", "v3", "v9"], "3\n", 2],
    [["v2", "v3.gz", "v4"], "2", 3],
  ])("among %j with the hint %j", async (names, hint, bytes) => {
    expect(await tablesIn(folder(names, hint))).toMatchObject([{ bytes }]);
  });

  it.each([
    [["00002-a", "00002-b"], undefined, "only its catalogue knows"],
    [["v1", "00002-b"], undefined, "only its catalogue knows"],
    [["v1"], "5", "is not there"],
  ])("is not guessed among %j", async (names, hint, reason) => {
    await expect(tablesIn(folder(names, hint))).rejects.toThrow(reason);
  });
});

describe("a Delta log", () => {
  const logWith = (protocol: object): Files => ({
    "_delta_log/00000000000000000000.json": [{ protocol }, { add: { path: "a", size: 5 } }]
      .map((each) => JSON.stringify(each))
      .join("\n"),
  });

  it("is read only with reader features that we know", async () => {
    expect(await tablesIn(logWith({ minReaderVersion: 3, readerFeatures: ["deletionVectors"] }))).toMatchObject([
      { bytes: 5 },
    ]);
    await expect(tablesIn(logWith({ minReaderVersion: 3, readerFeatures: ["catalogManaged"] }))).rejects.toThrow(
      "catalogManaged",
    );
    await expect(tablesIn(logWith({ minReaderVersion: 4 }))).rejects.toThrow("reader version 4");
  });

  it("is refused if it ends before its last checkpoint", async () => {
    await expect(tablesIn({ ...logWith({}), "_delta_log/_last_checkpoint": { version: 10 } })).rejects.toThrow(
      "version 10",
    );
  });

  it.each(["zstd", "gzip"])("may have a checkpoint packed with %s", async (codec) => {
    const checkpoint = readFileSync(fixture(`checkpoint.${codec}.parquet`));
    expect(await tablesIn({ "_delta_log/00000000000000000002.checkpoint.parquet": checkpoint })).toMatchObject([
      { bytes: 300 },
    ]);
  });
});

it("counts Parquet files with no extension, and refuses a folder that also holds others", async () => {
  const names = readdirSync(fixture("clicks"), { recursive: true, encoding: "utf8" });
  const part = readFileSync(join(fixture("clicks"), names.find((name) => /part[^/]*\.parquet$/.test(name)) ?? ""));
  const files = { "a.parquet": part, "000000_0": part, _SUCCESS: "" };
  expect(await tablesIn(files)).toMatchObject([{ bytes: 2 * part.length }]);
  expect(await tablesIn(files, "000000_0")).toMatchObject([{ bytes: part.length }]);
  await expect(tablesIn({ ...files, "b.orc": "ORC" })).rejects.toThrow("b.orc is not a valid Parquet file");
});

it.each([
  [{ bytes: 0, rows: 0 }, {}],
  [{ bytes: 400, rows: 0 }, {}],
  [{ bytes: 0, rows: 9 }, { rows: 9 }],
  [{ bytes: 2 ** 40, rows: 0 }, { size: "1TB" }],
])("records %j as %j", (table, entry) => expect(entryOf(table)).toEqual(entry));

it("keeps the versions of a dbt model apart", async () => {
  const node = (name: string, bytes: number): object => ({
    metadata: { schema: "s", name },
    stats: { bytes: { value: bytes } },
  });
  const nodes = { "model.p.orders.v1": node("orders_v1", 1), "model.p.orders.v2": node("orders_v2", 2) };
  expect(await tablesIn({ "catalog.json": { metadata: {}, nodes } }, "catalog.json")).toMatchObject([
    { name: "s.orders_v1", bytes: 1 },
    { name: "s.orders_v2", bytes: 2 },
  ]);
});

it("says that Glue's output is one page, and advises no ANALYZE for Iceberg", () => {
  const table = { Name: "t", DatabaseName: "d", Parameters: { table_type: "ICEBERG" } };
  const { err } = new Sandbox({ "g.json": { TableList: [table], NextToken: "x" } }).run("tables", "import", "g.json");
  expect(err).toContain("only one page");
  expect(err).toContain("gives no size for d.t");
  expect(err).not.toContain("ANALYZE");
});

it("reads both of two like keys in sparkvet.json, says so, and updates neither", () => {
  const text = `{ "tables": { "events": { "size": "1MB" } },\n"tables": { "users": { "size": "1MB" } } }`;
  const box = new Sandbox({ "sparkvet.json": text, "a.py": COLLECT, "b.py": COLLECT.replace("events", "users") });
  expect(box.run("check")).toMatchObject({
    code: 0,
    err: expect.stringContaining('sparkvet.json:2: "tables" is given twice'),
  });
  expect(box.run("tables", "import", fixture("describe-detail.json")).code).toBe(2);
  expect(box.read("sparkvet.json")).toBe(text);
});

it("lets a comment that names no table lower no configured size", () => {
  const code = (comment: string): string =>
    `${PRELUDE}rows = spark.table("events").join(spark.table(name), "k").collect()  # sparkvet: size 1MB${comment}\n`;
  const box = new Sandbox({ "sparkvet.json": { tables: { events: { size: "2TB" } } }, "a.py": code("") });
  box.write({ "b.py": code(" for `events`  # sparkvet: size 1MB") });
  expect(box.flaggedFiles("--select", "unbounded-collect")).toEqual(["a.py"]);
});
