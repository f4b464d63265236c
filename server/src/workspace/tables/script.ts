import { listAt, stringAt, valueAt } from "../../source/json";
import { fromExtended } from "./describe";
import { rowsInSummary } from "./iceberg";
import { columnsInJson, type ImportedTable, numberOf } from "./imported";

/** The key by which the cell's output is found among whatever else was printed. It holds the format's version. */
export const SCRIPT_KEY = "sparkvetSizes";

/** `@` stands for a backtick. */
const BODY = String.raw`

def quoted(parts):
    return ".".join("@" + part.replace("@", "@@") + "@" for part in parts)


def delta(table):
    detail = spark.sql("DESCRIBE DETAIL " + table).first()
    if detail["format"] != "delta":
        raise ValueError("it is not a Delta table")
    return {"bytes": detail["sizeInBytes"], "partitionBy": list(detail["partitionColumns"])}


def iceberg(metadata):
    current = metadata("refs").where("name = 'main'").select("snapshot_id")
    snapshot = metadata("snapshots").join(current, "snapshot_id").select("summary").first()
    if snapshot is None:
        return {"bytes": 0}
    return {"iceberg": {key: value for key, value in snapshot[0].items() if key.startswith("total-")}}


def files(path):
    # Without the column "content", this lists the files and opens none.
    listing = spark.read.format("binaryFile").option("recursiveFileLookup", "true").load(path)
    size, example = listing.selectExpr("sum(length)", "max(path)").first()
    if size is None:
        raise ValueError("it has no files")
    keys = [key for key in re.findall(r"/([^/=]+)=[^/]*(?=/)", example) if "/" + key + "=" not in path]
    return {"bytes": size, "partitionBy": keys}


def table(name):
    parts = [inside.replace("@@", "@") or bare for inside, bare in re.findall(r"@((?:[^@]|@@)+)@|([^.]+)", name)]
    rows = [[row[0] or "", row[1] or ""] for row in spark.sql("DESCRIBE TABLE EXTENDED " + quoted(parts)).collect()]
    layout = next((at for at, row in enumerate(rows) if row[0].startswith("#")), len(rows))
    detail = next((at for at, row in enumerate(rows) if row[0].startswith("# Detailed")), len(rows))
    about = dict(rows[detail:])
    # A table's other properties can hold secrets, and are not printed.
    kept = [row for row in rows[detail:] if re.match("# Detailed|Statistics|Num Buckets|Bucket Columns", row[0])]
    facts = {"describe": rows[layout:detail] + kept}
    provider = about.get("Provider", "").lower()
    if provider == "delta":
        return {**facts, **delta(quoted(parts))}
    if provider == "iceberg":
        full = parts if len(parts) > 1 else [spark.catalog.currentDatabase()] + parts
        return {**facts, **iceberg(lambda kind: spark.table(quoted(full + [kind])))}
    if "Statistics" in about:
        return facts
    if "Location" not in about:
        raise ValueError("it has no statistics and no files of its own")
    return {**facts, "bytes": files(about["Location"])["bytes"]}


def columns(name, facts):
    # Only the formats that keep their own schema are asked, since for any other Spark would read the data.
    readers = [spark.read.format(each).load for each in ["delta", "iceberg", "parquet", "orc"]]
    for read in [spark.table] if "describe" in facts else readers:
        try:
            return {"columns": read(name).schema.json()}
        except Exception:
            pass
    return {}


def measure(name):
    ways = [
        lambda: delta(quoted(["delta", name])),
        lambda: iceberg(lambda kind: spark.read.format("iceberg").load(name + "#" + kind)),
        lambda: files(name),
    ]
    if "/" not in name:
        ways = [lambda: table(name)] + (ways[2:] if re.search(r"\.(csv|json|parquet|orc|avro|txt|gz)$", name) else [])
    for way in ways:
        try:
            facts = way()
            return {"name": name, **facts, **columns(name, facts)}
        except Exception as error:
            problem = (str(error).strip().splitlines() or [type(error).__name__])[0][:200]
    return {"name": name, "problem": problem}


print(json.dumps({"${SCRIPT_KEY}": 1, "tables": [measure(name) for name in SOURCES]}))
`.replaceAll("@", "`");

/** A Python string. JSON's escapes are Python's too; whatever else a terminal or an editor could act on is escaped as well. */
function literal(name: string): string {
  return JSON.stringify(name).replace(
    /[^ -~]/gu,
    (character) => `\\U${(character.codePointAt(0) ?? 0).toString(16).padStart(8, "0")}`,
  );
}

/** A PySpark cell that prints the sizes of these tables and paths. It needs no JVM access, so it runs on Spark Connect. */
export function sizesScript(names: readonly string[]): string {
  return `# Prints the sizes and columns of the sources below, from their metadata alone. It changes nothing.
# Save what it prints in a file, and run: sparkvet tables import FILE
import json
import re

from pyspark.sql import SparkSession

spark = globals().get("spark") or SparkSession.builder.getOrCreate()
SOURCES = [
${names.map((name) => `    ${literal(name)},\n`).join("")}]
${BODY}`;
}

function tableOf(printed: unknown): ImportedTable {
  const rows = listAt(printed, "describe").map((row) => [row].flat().map(String));
  const described = rows.length > 0 ? fromExtended(rows) : {};
  const summary = valueAt(printed, "iceberg");
  const partitions = listAt(printed, "partitionBy").map(String);
  return {
    ...described,
    ...(summary === undefined ? {} : rowsInSummary(summary)),
    name: stringAt(printed, "name"),
    columns: columnsInJson(stringAt(printed, "columns")),
    bytes: numberOf(valueAt(printed, "bytes") ?? valueAt(summary, "total-files-size")) ?? described.bytes,
    partitionBy: partitions.length > 0 ? partitions : described.partitionBy,
    problem: stringAt(printed, "problem"),
  };
}

/** What the cell printed. */
export function readScriptOutput(output: unknown): ImportedTable[] {
  if (valueAt(output, SCRIPT_KEY) !== 1) throw new Error("it is from the script of a newer sparkvet");
  return listAt(output, "tables").map(tableOf);
}
