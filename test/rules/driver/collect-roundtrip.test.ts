import { py, ruleCases, scala } from "../../harness";

ruleCases("collect-roundtrip", [
  py(`pdf = events.«toPandas»()
x = spark.createDataFrame(pdf.dropna())`),
  scala(`val x = events.«collect»().toSeq.toDF()`),
  py(`x = spark.createDataFrame(events.limit(5).collect())`),
  py(`x = spark.createDataFrame([events.collect()[0]])`),
  py(`x = spark.createDataFrame(model.summary(events.toPandas()))`),
]);
