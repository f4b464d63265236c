import os

from pyspark.sql import SparkSession

import tables
from storage import Lake

spark = SparkSession.builder.getOrCreate()
lake = Lake(spark, os.path.abspath("market"))
lake.upsert("clean/orders", tables.newest_orders(spark), "order_id")
lake.upsert("clean/buyers", tables.buyers(spark), "customer_id")
for name, build in [("marts/balances", tables.balances), ("marts/by_country", tables.by_country)]:
    lake.replace(name, build(lake))
tables.follow_products(spark, lake)
