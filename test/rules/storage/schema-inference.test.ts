import { py, ruleCases, scala } from "../../harness";

ruleCases("schema-inference", [
  py(`x = spark.read.«csv»("p", inferSchema=True)`),
  scala(`val x = spark.read.format("json").«load»("p")`),
  py(`x = spark.read.csv("p", header=True)`),
  py(`x = spark.read.json("p", schema=s)`),
  py(`x = spark.read.option("samplingRatio", 0.1).json("p")`),
  py(`x = spark.read.options(**o).json("p")`),
]);
