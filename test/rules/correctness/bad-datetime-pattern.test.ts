import { py, ruleCases, scala, sql } from "../../harness";

const LEGACY = `spark.conf.set("spark.sql.legacy.timeParserPolicy", "LEGACY")\n`;
const formats = (pattern) => py(`F.date_format("ts", "${pattern}")`);
const mended = (pattern, meant, severity) =>
  py(`F.«date_format»("ts", "${pattern}")`, { severity, fixed: `F.date_format("ts", "${meant}")` });

ruleCases("bad-datetime-pattern", [
  mended("YYYY-MM-DD", "yyyy-MM-dd", "error"),
  mended("%Y/%m/%d", "yyyy/MM/dd", "error"),
  mended("yyyy-MM-dd HH24:MI:SS", "yyyy-MM-dd HH:mm:ss", "error"),
  mended("dd/mm/yyyy HH:mm", "dd/MM/yyyy HH:mm", "warning"),
  mended("yyyymmDD", "yyyyMMdd", "warning"),
  mended("HH:MM:ss", "HH:mm:ss", "warning"),
  mended("hh:mm", "HH:mm", "warning"),
  py(`F.«date_format»("ts", "yyyy-MM-ddTHH")`, { message: "yyyy-MM-dd'T'HH", fixed: null }),
  py(`F.«to_date»("day", "E yyyy")`, { severity: "warning" }),
  py(`users.select(F.«to_date»(F.current_timestamp(), "YYYY"))`, { severity: "info" }),
  py(`${LEGACY}F.«to_date»("day", format="yyyy-mm-dd")`),
  scala(`spark.read.«option»("timestampFormat", "yyyy-mm-dd").csv("p")`),
  sql("SELECT «from_unixtime»(ts, 'YYYY-MM') FROM events", {
    fixed: "SELECT from_unixtime(ts, 'yyyy-MM') FROM events",
  }),

  ...[
    "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
    "yyyyMMddHHmmss",
    "yyyyDDD",
    "h:mm a",
    "mm:ss",
    "mm",
    "HH:mm dd/MM",
    "dd HH MMM",
  ].map(formats),
  ...["EEEE, d MMMM yyyy", "'Week of' d MMM", "yyyy-MM-dd[ HH:mm]", "QQQ yyyy", "yyyy年MM月dd日", "HH'h'mm", "D"].map(
    formats,
  ),
  py(`${LEGACY}F.date_format("ts", "YYYY-ww")`),
  py(`F.date_format("ts", "u")`, { sparkVersion: "2.4" }),
  py(`F.date_format("ts", pattern)`),
  py(`F.date_trunc("YYYY", "ts")`),
  py(`now.strftime("%Y-%m-%d")`),
]);

ruleCases("bad-datetime-pattern", [
  py(`F.«date_format»("ts", "MM/dd/YY")`, {
    sparkVersion: "2.4",
    severity: "warning",
    message: "Spark misreads `MM/dd/YY`: `YY` is the year of the week",
    fixed: `F.date_format("ts", "MM/dd/yy")`,
  }),
  py(`F.«date_format»("ts", "MM/dd/YY")`, { message: "In Spark 2, `YY` is the year of the week" }),
  py(`F.date_format("ts", "YYYY-ww")`, { sparkVersion: "2.4" }),
]);
