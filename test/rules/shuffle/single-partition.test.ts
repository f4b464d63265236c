import { py, ruleCases, scala } from "../../harness";

ruleCases("single-partition", [
  py(`events.«coalesce»(1).write.csv("p")`),
  scala(`events.«repartition»(1).write.csv("p")`),
  py(`events.groupBy("a").count().coalesce(1).write.csv("p")`),
  py(`x = events.select(F.coalesce("a", F.lit(1)))`),
  py(`events.coalesce(8).write.csv("p")`),
  py(`users.«coalesce»(1).write.csv("p")`, { severity: "info" }),
]);

ruleCases("single-partition", [
  py(`users.«coalesce»(1).write.option("header", True).csv("s3://a/b")`, {
    severity: "info",
    message: "Give its size",
  }),
  py(`events.«coalesce»(1).write.option("header", True).csv("s3://a/b")`, { severity: "warning" }),
]);
