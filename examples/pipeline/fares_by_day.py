"""The second job. Nobody has touched it, and tonight it would fail."""

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()

trips = spark.table("taxi.trips")
daily = trips.groupBy("day").agg(F.sum("fare").alias("takings"))
daily.write.mode("overwrite").saveAsTable("taxi.daily_takings")
