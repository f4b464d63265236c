import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("not-in-null", [
  py(`x = events.where(~F.col("a").«isin»([1, None]))`, { severity: "warning" }),
  scala(`val x = events.where(!col("a").«isin»(1, null))`),
  sql(`SELECT * FROM t WHERE a «NOT IN» (1, NULL)`),
  sql(`SELECT * FROM t WHERE a «NOT IN» (SELECT a FROM u)`, { severity: "info" }),
  sql(`SELECT * FROM t WHERE a NOT IN (SELECT a FROM u WHERE a > 0) AND a IN (1, NULL)`),
  sql(`SELECT * FROM t WHERE a NOT IN (SELECT coalesce(a, 0) FROM u)`),
]);

const ORDERED = `Window.partitionBy("a").orderBy("b")`;
ruleCases("last-over-default-frame", [
  py(`x = events.select(F.«last»("c").over(${ORDERED}))`, { severity: "warning" }),
  scala(`val x = events.select(«last»("c").over(${ORDERED}))`),
  sql(`SELECT «last_value»(c) OVER (PARTITION BY a ORDER BY b) FROM t`),
  py(`x = events.select(F.last("c", ignorenulls=True).over(${ORDERED}), F.last("c", flag).over(${ORDERED}))`),
  py(`x = events.select(F.last("c").over(${ORDERED}.rowsBetween(0, 5)), F.last("c").over(Window.partitionBy("a")))`),
  sql(`SELECT last(c) OVER (PARTITION BY a ORDER BY a) FROM t`),
  sql(`SELECT last(c) IGNORE NULLS OVER (ORDER BY b) FROM t`),
]);

const LEFT = `both = users.join(events.select("id", "state", "refund"), "id", "left")\n`;
const ON = `FROM users u LEFT JOIN events e ON u.id = e.id`;
ruleCases("outer-join-undone", [
  py(`${LEFT}x = both.where(F.col("«state»") != "x").select(F.coalesce("refund", F.lit(0)))`, { severity: "warning" }),
  py(`${LEFT}x = both.withColumnRenamed("state", "s").where("«s» IN (1, 2)").fillna(0, ["refund"])`, {
    severity: "warning",
  }),
  py(`${LEFT}x = both.where(F.col("«state»") == "x")`, { severity: "info" }),
  py(`x = users.join(events, users.id == events.id, "right").where(users.«age» > 1).where(users.name.isNull())`, {
    severity: "warning",
  }),
  sql(`SELECT u.id, coalesce(sum(e.refund), 0) ${ON} WHERE «e.state» <> 'x' GROUP BY u.id`, { severity: "warning" }),
  sql(`SELECT coalesce(u.name, '') ${ON} WHERE «e.state» = 'x'`, { severity: "info" }),
  sql(`SELECT coalesce(e.refund, 0) ${ON} AND e.state = 'x' WHERE u.age > 1`),
  sql(`SELECT coalesce(e.refund, 0) ${ON} WHERE e.state = 'x' OR e.id IS NULL`),
  sql(`SELECT coalesce(e.refund, 0) ${ON} WHERE e.id IS NOT NULL AND e.state = 'x'`),
  sql(`SELECT u.id ${ON} WHERE e.hash <> u.hash`),
  sql(`SELECT coalesce(e.refund, 0) ${ON} WHERE state = 'x'`),
  py(`${LEFT}x = both.fillna("new", ["state"]).where(F.col("state") != "x")`),
  py(`${LEFT}x = both.where(F.coalesce("state", F.lit("")) != "x").where(F.col("id") > 1)`),
]);

const PRICES = `prices = users.groupBy("farm", "season").agg(F.max("pence").alias("pence"))\nsacks = events.select("farm", "kilos")\n`;
const GROUPED = `(SELECT farm, season, max(pence) AS pence FROM prices GROUP BY farm, season) p ON s.farm = p.farm`;
ruleCases("join-repeats-rows", [
  py(`${PRICES}x = sacks.«join»(prices, "farm").groupBy("farm").sum("kilos")`, { message: "`season`" }),
  py(
    `${PRICES}x = prices.«join»(sacks, prices.farm == sacks.farm).withColumn("t", F.col("kilos") / 1000).agg(F.avg("t"))`,
  ),
  py(
    `x = events.select("farm", "kilos").«join»(users.select("farm", "season").distinct(), "farm").agg(F.sum("kilos"))`,
  ),
  py(`x = events.«join»(users.groupBy("farm", "season").count(), "farm").agg(F.sum("kilos"))`),
  sql(`SELECT sum(s.kilos) FROM sacks s «JOIN» ${GROUPED}`),
  sql(`SELECT sum(s.kilos) FROM sacks s JOIN ${GROUPED} AND s.day > p.season`),
  sql(`SELECT sum(s.kilos) FROM sacks s JOIN ${GROUPED} WHERE p.season = 1`),
  sql(`SELECT sum(s.kilos * p.pence), max(s.kilos), count(DISTINCT s.kilos) FROM sacks s JOIN ${GROUPED}`),
  py(`${PRICES}x = sacks.join(prices, "farm").groupBy("season").sum("kilos")`),
  py(`${PRICES}x = sacks.join(prices.where("season = 1"), "farm").agg(F.sum("kilos"))`),
  py(`${PRICES}x = sacks.join(prices, "farm", "semi").agg(F.sum("kilos"))`),
  py(`x = events.join(users.groupBy("farm", "farm_name").count(), "farm").agg(F.sum("kilos"))`),
]);

const keys = (one: string, other: string): string =>
  `a = events.select(F.col("k").cast("${one}"))\nb = users.select(F.col("k").cast("${other}"))\n`;
ruleCases("lossy-join-key", [
  py(`${keys("decimal(20,0)", "string")}x = a.«join»(b, "k")`, { severity: "warning" }),
  py(`${keys("double", "bigint")}x = a.«join»(b, a.k == b.k)`),
  sql(`SELECT * FROM t «JOIN» u ON CAST(t.k AS decimal(38,0)) = trim(u.k)`),
  py(`${keys("bigint", "string")}x = a.join(b, "k")`),
  py(`${keys("decimal(9,0)", "string")}x = a.join(b, "k")`),
]);
