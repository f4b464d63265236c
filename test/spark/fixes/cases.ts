/** Programs over the views `t` (k, s, x) and `u` (k, label), each with one rule's mistake. */
import { applyEdits, check } from "../../harness";

export interface Case {
  readonly rule: string;
  readonly language: "python" | "scala" | "sql";
  /** Leaves a frame in `result`, or in Python a plain `value`. */
  readonly code: string;
}

const FILES = { python: "job.py", scala: "Job.sc", sql: "job.sql" };

/** Neither Python nor Scala imports Spark's functions here, so a fix that needs one must add the import. */
const PRELUDES = {
  python: `t = spark.table("t")\nu = spark.table("u")\n`,
  scala: `val t = spark.table("t")\nval u = spark.table("u")\n`,
  sql: "",
};

const inLanguage =
  (language: Case["language"], imports = "") =>
  (rule: string, code: string): Case => ({
    rule,
    language,
    code: `${/\bF\.|\b(col|lit|broadcast|sum|udf)\(/.test(code) ? imports : ""}${PRELUDES[language]}${code}\n`,
  });

export const py = inLanguage("python", "from pyspark.sql import functions as F\n");
export const scala = inLanguage("scala", "import org.apache.spark.sql.functions._\n");
export const sql = inLanguage("sql");

const SIZES = { t: { bytes: 2 ** 41 }, u: { bytes: 80 * 2 ** 20 } };

/** The program after each fix of this safety that sparkvet offers for the rule. */
export async function fixedBy({ rule, language, code }: Case, safety: "safe" | "unsafe", assumes: object = {}) {
  const tables = /^(missing-broadcast|recomputed-dataframe|shuffle-partitions-mis-sized)$/.test(rule)
    ? SIZES
    : undefined;
  const findings = await check(code, {
    rule,
    level: "info",
    file: FILES[language],
    platform: "spark",
    tables,
    ...assumes,
  });
  return findings
    .flatMap((finding) => finding.fixes)
    .filter((fix) => fix.safety === safety)
    .map((fix) => ({ title: fix.title, code: applyEdits(code, fix.edits) }));
}

/** Files, because Spark would answer for local rows while it plans. They are written once for each session. */
function views(name: string, filter: string): string {
  return `import os
for view, query in {
    "t": """SELECT *, date_add(DATE '2024-01-01', k) AS event_date FROM VALUES (1, 'a', 1.5D), (1, 'a', 1.5D), (1, NULL, 2D),
        (2, ' b ', NULL), (NULL, 'c', -4D), (NULL, NULL, NULL), (NULL, NULL, NULL), (3, '', 0D), (7, 'a', 8.25D) AS t(k, s, x)""",
    "u": "SELECT * FROM VALUES (1, 'one'), (1, 'one'), (2, NULL), (NULL, 'none'), (9, 'nine') AS u(k, label)",
}.items():
    path, rows = os.path.abspath(f"../${name}-{view}"), spark.sql(query)
    if not os.path.exists(path):
        rows.filter("${filter}").write.parquet(path)
    spark.read.schema(rows.schema).parquet(path).createTempView(view)`;
}

export const AWKWARD_ROWS = views("awkward", "true");
export const NO_ROWS = views("empty", "false");
