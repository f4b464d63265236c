import { py, ruleCases, scala, sql } from "../../harness";

const T = `t = spark.createDataFrame([], "id int, name string, paid boolean, day date, tags array<string>, s struct<x: int>")\n`;

ruleCases("type-mismatch", [
  py(`${T}x = t.select(F.«explode»("name"))`, { severity: "error" }),
  py(`${T}x = t.select(t.paid «+» 1)`),
  py(`${T}x = t.filter(t.«id»)`, { message: "must be a boolean" }),
  py(`${T}x = t.select(t.tags.«cast»("int"))`),
  py(`${T}x = t.select("name.«first»")`),
  py(`${T}x = t.select(F.«coalesce»("tags", "id"))`),
  py(`${T}x = t.select(F.«transform»("name", lambda x: x))`),
  py(`${T}x = t.select(F.map_from_arrays("tags", "tags").alias("m")).«distinct»()`),
  py(`${T}t.select("id", "tags").write.«csv»("p")`),
  py(`${T}x = t.select(t.day.«cast»("int"))`, { sparkVersion: "4.0" }),
  sql(`SELECT array(1) «=» 1`),
  scala(`val x = Seq((1, true)).toDF("n", "ok").select(«sum»("ok"))`),
  py(`${T}x = t.select(t.day.cast("int"))`, { sparkVersion: "3.5" }),
  py(`${T}x = t.select(t.day.cast("int"))`),
  py(`${T}x = t.select(F.«sort_array»("day"))`),
  py(`${T}x = t.«orderBy»(F.create_map("id", "id"))`),
  py(`${T}x = t.select(t.name + 1, F.upper("id"), F.year("name"), F.size("tags"))`),
  py(`x = events.select(F.create_map(*given)["a"].alias("v"))\nx.write.parquet("p")`),
  py(`${T}x = t.filter(t.id > 1 & t.id < 9)`),
  py(
    `def as_json(f):\n    def wrapper():\n        return F.to_json(f())\n    return wrapper\n@as_json\ndef pair():\n    return F.struct("a")\nx = events.select(F.upper(pair()))`,
  ),
  py(`x = events.select(F.explode("name"), F.col("paid") + 1)`),
]);
