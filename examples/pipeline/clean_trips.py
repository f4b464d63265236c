"""The first of two jobs. It has just renamed `fare` to `fare_usd`."""

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()

raw = spark.read.schema("trip_id bigint, started timestamp, cents int").csv("/landing/trips")
trips = raw.select(
    "trip_id",
    F.to_date("started").alias("day"),
    (F.col("cents") / 100).cast("decimal(9,2)").alias("fare_usd"),
)
trips.write.mode("overwrite").partitionBy("day").saveAsTable("taxi.trips")
