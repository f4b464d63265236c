import { py, ruleCases } from "../../harness";

ruleCases("driver-side-fetch", [
  py(`import requests
rows = []
for u in urls:
    rows.extend(requests.«get»(u).json())
x = spark.createDataFrame(rows)`),
  py(`import requests
x = spark.createDataFrame(requests.get(u).json())`),
  py(`import requests
for u in urls:
    requests.get(u)
x = spark.createDataFrame([(1,)])`),
]);
