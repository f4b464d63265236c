import { py, ruleCases, scala } from "../../harness";

ruleCases("network-call-per-row", [
  py(`import requests
f = F.udf(lambda u: requests.«get»(u).text)`),
  py(`import psycopg2
def save(r):
    psycopg2.«connect»(dsn)
events.foreach(save)`),
  scala(`import java.sql.DriverManager
events.foreach(r => { DriverManager.«getConnection»("u"); () })`),
  py(`import psycopg2
def save(rows):
    psycopg2.connect(dsn)
events.foreachPartition(save)`),
  py(`import redis
def save(r):
    global c
    if stale():
        c = redis.Redis()
events.foreach(save)`),
  py(`f = F.udf(lambda u: cache.get(u))`),
]);
