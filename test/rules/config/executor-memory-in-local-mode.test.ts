import { py, ruleCases, scala } from "../../harness";

const MEMORY = `config("«spark.executor.memory»", "8g")`;
const PLAIN = MEMORY.replace(/[«»]/g, "");

ruleCases("executor-memory-in-local-mode", [
  py(`SparkSession.builder.master("local[*]").${MEMORY}.getOrCreate()`, { severity: "warning" }),
  py(`SparkSession.builder.${MEMORY}.config("spark.master", "local").getOrCreate()`, { severity: "warning" }),
  scala(`new org.apache.spark.SparkConf().setMaster("local[4]").set("«spark.executor.memory»", "8g")`),
  py(`SparkSession.builder.master("local").${MEMORY}.config("spark.driver.memory", "8g")`, { severity: "info" }),
  py(`SparkSession.builder.master("local").${MEMORY.replace("8g", "1g")}`, { severity: "info" }),
  py(`SparkSession.builder.master("yarn").${PLAIN}`),
  py(`SparkSession.builder.master(wanted).${PLAIN}`),
  py(`SparkSession.builder.master("local-cluster[2,1,1024]").${PLAIN}`),
  py(`builder = SparkSession.builder.${PLAIN}\nif at_home:\n    builder = builder.master("local")`),
]);
