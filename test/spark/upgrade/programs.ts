/** Programs over dirty data. Each is one expression, in one of several places, in Python or in SQL. */

const ROWS = `SELECT * FROM VALUES ('12', 4, 2, '2024-01-31', 'a@b'), ('n/a', 5, 0, '31/01/2024', 'a'), ('', NULL, 1, '2024-02-30', NULL),
  (' 7 ', 0, NULL, NULL, 'c@d'), (NULL, 9, 3, '2023-12-01', '@') AS dirty(text, n, z, day, mail)`;
export const PRELUDE = `from pyspark.sql import functions as F
dirty = spark.sql("""${ROWS}""")
dirty.createOrReplaceTempView("dirty")
`;

const EXPRESSIONS = [
  [`F.col("text").cast("int")`, `CAST(text AS INT)`],
  [`F.trim(dirty.text).cast("double")`, `cast(trim(text) AS double)`],
  [`dirty["text"].cast("decimal(9,2)")`, `CAST(text AS DECIMAL(9, 2))`],
  [`F.col("day").cast("date")`, `CAST(day AS DATE)`],
  [`F.to_date("day")`, `to_date(day)`],
  [`F.to_date(F.col("day"), "dd/MM/yyyy")`, `to_date(day, 'dd/MM/yyyy')`],
  [`F.to_timestamp("day", "yyyy-MM-dd")`, `to_timestamp(day, 'yyyy-MM-dd')`],
  [`F.col("n") / F.col("z")`, `n / z`],
  [`100 / (F.col("n") - 4)`, `100 / (n - 4)`],
  [`(F.col("n") + 1) % F.col("z")`, `(n + 1) % z`],
  [`F.col("text").cast("int") / F.col("z")`, `CAST(text AS INT) / z`],
  [`F.split("mail", "@")[1]`, `split(mail, '@')[1]`],
  [`F.split("mail", "@").getItem(2)`, `split(mail, '@')[2]`],
  [`F.element_at(F.split("mail", "@"), 2)`, `element_at(split(mail, '@'), 2)`],
  [`F.col("text") > 5`, `text > 5`],
  [`F.year("day")`, `year(day)`],
  [`F.col("n") / 2`, `n / 2`],
  [`F.split("mail", "@")[0]`, `split(mail, '@')[0]`],
  [`F.when(F.col("z") != 0, F.col("n") / F.col("z"))`, `CASE WHEN z <> 0 THEN n / z END`],
  [`F.col("n").cast("string")`, `CAST(n AS STRING)`],
] as const;

const PLACES = [
  ([code]) => `result = dirty.withColumn("v", ${code})`,
  ([code]) => `result = dirty.where((${code}).isNotNull()).select("n")`,
  ([, sql]) => `result = spark.sql("SELECT ${sql} AS v FROM dirty")`,
  ([, sql]) => `result = dirty.filter("${sql} IS NULL")`,
] satisfies ((expression: readonly [string, string]) => string)[];

export const GENERATED = EXPRESSIONS.flatMap((expression) => PLACES.map((place) => `${PRELUDE}${place(expression)}\n`));

/** Each runs on 3.5, and fails or gives other rows on Spark 4. */
export const BREAKING = [
  `result = dirty.where(F.col("n") != "")`,
  `result = dirty.select(F.coalesce("n", F.lit("n/a")).alias("v"))`,
  `result = dirty.select(F.when(F.col("n") > 4, F.col("n")).otherwise("few").alias("v"))`,
  `result = dirty.where(F.size(F.split("mail", "@")) == -1)`,
  `result = dirty.select(F.lit("x").cast("int").alias("v"))`,
  `result = dirty.select(F.current_date().cast("int").alias("v"))`,
  `result = dirty.where((F.col("n") > 1) == 1)`,
  `result = dirty.select(F.encode("mail", "GBK").alias("v"))`,
  `result = spark.sql("SELECT n FROM dirty WHERE n ! BETWEEN 1 AND 4")`,
  `spark.conf.set("spark.sql.parquet.compression.codec", "lz4raw")`,
  `spark.conf.set("spark.sql.legacy.parquet.int96RebaseModeInRead", "LEGACY")`,
  `dirty.to_koalas()`,
  `from pyspark.sql.functions import *\nStringType()`,
];

/** Each gives `value` on a classic session, and fails or gives another on Connect. */
export const CLASSIC_ONLY = [
  `value = spark.range(3).rdd.count()`,
  `value = spark.sparkContext.defaultParallelism`,
  `value = spark._jvm.java.lang.Math.abs(-1)`,
  `value = spark.range(3)._jdf.count()`,
  `from pyspark.sql import functions as F\nvalue = F.col("a")._jc.toString()`,
  `try:\n    spark.table("missing")\n    value = True\nexcept Exception:\n    value = False`,
  `spark.range(1).createOrReplaceTempView("v")\nfirst = spark.table("v")\nspark.range(5).createOrReplaceTempView("v")\nvalue = first.count()`,
];

export const ON_BOTH = [
  `value = spark.catalog.tableExists("missing")`,
  `spark.range(2).createOrReplaceTempView("w")\nspark.table("w").limit(1).createOrReplaceTempView("w")\nvalue = spark.table("w").count()`,
];
