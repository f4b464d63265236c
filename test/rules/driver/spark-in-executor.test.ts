import { py, ruleCases, scala } from "../../harness";

ruleCases("spark-in-executor", [
  py(`f = F.udf(lambda x: users.«filter»(users.id == x).count())`),
  py(`events.rdd.map(lambda r: spark.«sql»("select 1")).count()`),
  scala(`events.foreach(r => println(users.«count»()))`),
  py(`events.writeStream.foreachBatch(lambda df, i: df.join(users).count()).start()`),
  py(`x = events.transform(lambda df: df.join(users))`),
  py(`f = F.udf(lambda users: users.count("a"))`),
  py(`def g(x):
    return users[x]
f = F.udf(g)
users = dict(users.take(5))
events.select(f("a"))`),
]);
