import { py, ruleCases, scala } from "../../harness";

const drawn = (udf, use = `.filter("d < 1")`) =>
  `import random, uuid\nimport numpy as np\nu = ${udf}\nusers.withColumn("d", u("a"))${use}`;
const DRAW = "F.udf(lambda a: random.random())";

ruleCases("nondeterministic-udf", [
  py(drawn("F.«udf»(lambda a: random.random())"), {
    severity: "warning",
    fixed: drawn(`${DRAW}.asNondeterministic()`),
  }),
  py(drawn("F.«udf»(lambda a: str(uuid.uuid4()))", `.withColumn("e", F.hash("d")).filter("e > 0")`)),
  py(drawn("F.«udf»(lambda a: np.random.default_rng().random())")),
  scala(
    `val r = new scala.util.Random\nval u = «udf»(() => r.nextDouble)\nusers.withColumn("d", u()).filter($"d" < 0.1)`,
  ),
  scala(`val u = «udf»(() => java.util.UUID.randomUUID.toString)\nusers.withColumn("d", u()).filter($"d" < "8")`),

  py(drawn(`${DRAW}.asNondeterministic()`)),
  py(drawn(DRAW, `.write.parquet("p")`)),
  py(drawn(DRAW, `.filter("a < 1")`)),
  py(drawn(DRAW, `.withColumn("e", F.col("d") * 2)`)),
  py(drawn(DRAW, `.checkpoint().filter("d < 1")`)),
  py(drawn(DRAW, `.withColumn("d", F.col("a")).filter("d < 1")`)),
  py(drawn("F.udf(lambda a: random.Random(a).random())")),
  py(drawn("F.udf(lambda a: random.seed(a) or random.random())")),
  py(drawn("F.udf(lambda a: str(uuid.uuid5(space, a)))")),
]);

ruleCases("nondeterministic-udf", [
  py(`import random
draws = F.udf(lambda _: [random.random()], "array<double>")
users.select(F.explode(draws("a")).alias("draw")).filter("draw < 0.5")`),
  py(`import random
draws = F.udf(lambda _: [random.random()], "array<double>")
users.withColumn("all", draws("a")).withColumn("draw", F.explode("all")).filter("draw < 0.5")`),
]);
