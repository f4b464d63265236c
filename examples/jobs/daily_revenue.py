"""Revenue per user and country, for one day."""

import sys

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.appName("daily-revenue").getOrCreate()


@F.udf("string")
def normalize(code):
    return code.upper() if code is not None else None


events = spark.table("prod.events").where(F.col("event_date") == sys.argv[1])
purchases = events.where(F.col("kind") == "purchase").cache()
users = spark.table("prod.users").withColumn("country", normalize("country"))

print(f"{len(purchases.collect())} purchases")

revenue = (
    purchases.join(users, "user_id")
    .groupBy("event_date", "country", "user_id")
    .agg(F.sum("amount").alias("revenue"))
)
revenue.write.mode("append").partitionBy("event_date").saveAsTable("mart.revenue")

# Small by the configuration, so this is fine.
names = {row.code: row.name for row in spark.table("prod.countries").collect()}
