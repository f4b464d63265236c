"""Prints what each program leaves in `value`, on a classic session and on a Connect server that this session hosts."""

import json
import os
import socket
import subprocess
import sys

from pyspark.sql import SparkSession

extras, programs, *address = sys.argv[1:]


def outcomes(spark):
    for code in json.loads(programs):
        names = {"spark": spark}
        try:
            exec(code, names)
            yield repr(names["value"])
        except Exception as error:
            yield f"raises {type(error).__name__}"


if address:
    print(json.dumps(list(outcomes(SparkSession.builder.remote(address[0]).getOrCreate()))))
    sys.exit()

with socket.create_server(("127.0.0.1", 0)) as free:
    port = free.getsockname()[1]
settings = {
    "spark.ui.enabled": "false",
    "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.connect.grpc.binding.port": port,
}
classic = list(outcomes(SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()))
command = [sys.executable, __file__, extras, programs, f"sc://127.0.0.1:{port}"]
client = subprocess.run(command, env={**os.environ, "PYTHONPATH": extras}, stdout=subprocess.PIPE, check=True)
print(json.dumps({"classic": classic, "connect": json.loads(client.stdout)}))
