from pyspark.sql import Window
from pyspark.sql import functions as F


def newest_orders(spark):
    orders = spark.read.parquet("data/orders")
    newest = Window.partitionBy("order_id").orderBy(F.desc("day"))
    return orders.withColumn("rank", F.row_number().over(newest)).where("rank = 1").drop("rank")


def buyers(spark):
    return spark.read.parquet("data/customers").withColumn("name", F.upper("name"))


def balances(lake):
    orders = lake.read("clean/orders")
    running = Window.partitionBy("customer_id").orderBy("day", "note")
    return orders.withColumn("balance", F.sum("amount").over(running))


def by_country(lake):
    joined = lake.read("clean/orders").join(lake.read("clean/buyers"), "customer_id")
    return joined.groupBy("country", "day").agg(F.sum("amount").alias("revenue"))


def follow_products(spark, lake):
    arriving = spark.readStream.schema("product_id long, amount double").parquet("data/orders")
    totals = arriving.groupBy("product_id").agg(F.sum("amount").alias("revenue"))
    writer = totals.writeStream.format("delta").outputMode("complete").trigger(availableNow=True)
    writer.option("checkpointLocation", f"{lake.root}/state").start(f"{lake.root}/marts/products").awaitTermination()
