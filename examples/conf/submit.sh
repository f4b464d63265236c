#!/bin/sh
spark-submit \
  --deploy-mode cluster \
  --executor-cores 16 \
  --conf spark.sql.autoBroadcastJoinThreshold=10g \
  jobs/daily_revenue.py "$1"
