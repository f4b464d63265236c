import { py, ruleCases, scala } from "../../harness";

ruleCases("with-column-in-loop", [
  py(
    `maps = {k: build(v) for k, v in {"a": 1, "b": 2}.items()}\nfor c, e in maps.items():\n    events = events.withColumn(c, e)`,
  ),
  py(
    `from layout import NAMES, TYPES\nfor c, t in zip(NAMES, TYPES):\n    events = events.withColumn(c, F.col(c).cast(t))`,
  ),
  py(
    `for c in events.columns:
    events = events.«withColumn»(c, F.trim(F.col(c)))`,
    { safety: "unsafe", fixed: `events = events.withColumns({c: F.trim(F.col(c)) for c in events.columns})` },
  ),
  py(
    `for c in events.columns:
    events = events.«withColumn»(c, F.col(c) / F.col("total"))`,
    { safety: "unsafe" },
  ),
  py(`from functools import reduce
x = reduce(lambda d, c: d.withColumn(c, F.lit(1)), names, events)`),
  scala(`val x = events.columns.foldLeft(events)((d, c) => d.«withColumn»(c, trim(col(c))))`, { safety: "unsafe" }),
  scala(`var d = events
for (c <- events.columns) d = d.«withColumn»(c, lit(1))`),
  py(`for c in ["a", "b", "c"]:
    events = events.withColumn(c, F.lit(1))`),
  py(`for t in tables:
    d = spark.table(t)
    d = d.withColumn("t", F.lit(t))`),
  py(`for c in events.columns:
    if c == "x":
        events = events.withColumn("x", F.lit(1))`),
  py(`names = ["a", "b", "c"]
for c in [n for n in names if keep(n)]:
    events = events.withColumn(c, F.lit(1))`),
  scala(`val x = ("a" :: "b" :: Nil).foldLeft(events)((d, c) => d.withColumn(c, lit(1)))`),
  scala(`val x = (1 to 6).map(i => s"l$i").foldLeft(events)((d, c) => d.withColumn(c, lit(1)))`),
  py(
    `for field in events.schema.fields:
    events = events.«withColumn»(field.name, F.lit(1))`,
    { severity: "warning" },
  ),
  py(
    `def f(df: DataFrame, names):
    for c in names:
        df = df.withColumn(c, F.lit(1))`,
  ),
  py(
    `def f(df: DataFrame, config):
    for c in config.FLAGS:
        df = df.withColumn(c, F.lit(1))`,
  ),
  py(`for i in range(100):\n    events = events.«withColumn»(f"c{i}", F.lit(i))`, { severity: "warning" }),
  py(`for c in load().names:\n    events = events.withColumn(c, F.lit(1))`),
  py(`for c in "a b c".split():\n    events = events.withColumn(c, F.lit(1))`),
  py(`for c in ["a", "b"] if wide else ["a", "b", "c"][:n]:\n    events = events.withColumn(c, F.lit(1))`),
  py(`for c in events.columns:\n    events = events.withColumn(c, F.explode(c))`),
  py(`while is_nested(events):\n    events = events.withColumn(c, F.flatten(c))`),
]);

ruleCases("with-column-in-loop", [
  py(`for c in users.columns:\n    users = users.«withColumnRenamed»(c, c.lower())`, {
    severity: "warning",
    fixed: null,
  }),
  scala(`users.columns.foldLeft(users)((df, c) => df.«withColumnRenamed»(c, c.trim))`, { severity: "warning" }),
  py(`for c in users.columns:\n    if c.startswith("_"):\n        users = users.«drop»(c)`, { severity: "info" }),
  py(`for c in ["a", "b"]:\n    users = users.withColumnRenamed(c, c.upper())`),
]);

const over = (source: string) => py(`for c in ${source}:\n    events = events.«withColumn»(f"c{c}", F.lit(1))`);
const folding = (source: string) =>
  scala(`val x = ${source}.foldLeft(events)((d, c) => d.«withColumn»(s"$c", lit(1)))`);

ruleCases(
  "with-column-in-loop",
  [
    ...["range(20)", "range(0, 400, 2)", "events.dtypes", "sorted(events.columns)", "events.columns[1:]"].map(over),
    ...["events.columns[:-1]", "[c.lower() for c in events.columns]", "enumerate(events.columns)"].map(over),
    ...["(1 to 400)", "events.schema.fieldNames", "events.columns.tail"].map(folding),
    py(`for n in range(400):
    events = events.«withColumn»(f"lag_{n}", F.lag("v", n).over(Window.partitionBy("k").orderBy("t")))`),
    py(`for c, kind in events.dtypes:
    if kind == "string":
        events = events.withColumn(c, F.trim(c))
    else:
        events = events.«withColumn»(c, F.col(c).cast("string"))`),
  ],
  { severity: "warning", remains: /./ },
);

ruleCases(
  "with-column-in-loop",
  [
    ...["range(13)", "set(wanted) - set(events.columns)", "events.columns[:n]"].map(over),
    ...["[c for c in events.columns if c.endswith('_at')]", "filter(keep, events.columns)"].map(over),
    ...["set(events.columns).intersection(wanted)", "[c.lower() for c in [c for c in events.columns if ok(c)]]"].map(
      over,
    ),
    ...["events.columns.filter(ok)", "events.schema.fields.filter(ok).map(_.name)"].map(folding),
    folding("events.columns.intersect(wanted)"),
    py(`for c, kind in events.dtypes:\n    if kind == "date":\n        events = events.«withColumn»(c, F.year(c))`),
  ],
  { severity: "info" },
);

ruleCases("with-column-in-loop", [py(`for n in range(12):\n    events = events.withColumn(f"c{n}", F.lit(n))`)]);

const FILL = `events = events.«withColumn»(name, F.lit(0))`;
const UNMARKED = FILL.replace(/[«»]/g, "");
const TWENTY = JSON.stringify([..."abcdefghijklmnopqrst"]);

ruleCases("with-column-in-loop", [
  py(`for name in events.columns:\n    if name in ["a", "b"] and ok(name):\n        ${UNMARKED}`),
  py(`for name in events.columns:\n    if name not in ["a", "b"]:\n        ${FILL}`, { severity: "warning" }),
  py(`for name in [c for c in events.columns if c != "id"]:\n    ${FILL}`, { severity: "warning" }),
  py(`few = ["a"]\nfor name in [c for c in events.columns if c in few]:\n    ${UNMARKED}`),
  py(`for name in [c for c in ${TWENTY} if c not in events.columns]:\n    ${FILL}`, { severity: "info" }),
  py(`for name in [c.lower() for c in ${TWENTY}]:\n    ${FILL}`, { severity: "warning" }),
  scala(
    `val few = Seq("a")\nevents.schema.fields.filter(f => few.contains(f.name)).foldLeft(events)((d, f) => d.withColumn(f.name, lit(0)))`,
  ),
  scala(
    `val few = Seq("a")\nevents.columns.filter(c => !few.contains(c)).foldLeft(events)((d, c) => d.«withColumn»(c, lit(0)))`,
    { severity: "warning" },
  ),
]);
