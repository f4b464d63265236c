import { py, ruleCases } from "../../harness";

ruleCases(
  "udf-return-type",
  [
    py(`f = F.«udf»(lambda s: len(s), "double")`, { fixed: `f = F.udf(lambda s: len(s), "bigint")` }),
    py(`f = F.«udf»(lambda a: a / 2, "int")`),
    py(`import numpy as np\nf = F.«udf»(lambda xs: np.mean(xs), "double")`, { message: "numpy" }),
    py(`f = F.udf(lambda s: len(s), "int")`),
    py(`f = F.udf(lambda s: len(s))`),
    py(`f = F.udf(lambda s: measure(s), "double")`),
    py(`f = F.udf(lambda s: len(s), "double", useArrow=True)`),
  ],
  { sparkVersion: "3.5" },
);
