"""Runs jobs on the Spark of this Python, one application each, and leaves their event logs in WORK/logs."""

import argparse
import json
import os
import runpy
import shutil
import sys
from pathlib import Path

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

SETTINGS = {
    "spark.master": "local[2]",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.shuffle.partitions": "8",
}
PLAIN_LOG = {"spark.eventLog.compress": "false", "spark.eventLog.rolling.enabled": "false"}
DELTA = {
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    # Not 50, which would fill the log with tasks.
    "spark.databricks.delta.snapshotPartitions": "4",
}
# By the first word of a job's name. So little memory for execution that its sort goes to disk.
EXTRA = {"spill": {"spark.memory.fraction": "0.05"}}


def start(name, settings):
    builder = SparkSession.Builder().appName(name)
    for key, value in {**SETTINGS, "spark.memory.fraction": "0.6", **settings}.items():
        builder = builder.config(key, value)
    spark = builder.getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    return spark


def write_data(spark):
    number = F.col("id")
    spark.range(0, 400000, 1, 4).select(
        number.alias("order_id"),
        F.when(number % 5 < 3, 0).otherwise(number * 7919 % 20000).alias("customer_id"),
        (number % 499).alias("product_id"),
        (number / 7 % 10).cast("int").alias("day"),
        (number % 101 * 1.0).alias("amount"),
        F.md5(number.cast("string")).alias("note"),
    ).write.parquet("data/orders")
    spark.range(0, 20000, 1, 2).select(
        number.alias("customer_id"),
        F.concat(F.lit("n"), number).alias("name"),
        F.concat(F.lit("c"), number % 12).alias("country"),
    ).write.parquet("data/customers")
    spark.range(0, 12, 1, 1).select(
        F.concat(F.lit("c"), number).alias("country"), F.concat(F.lit("r"), number % 3).alias("region")
    ).write.json("data/countries")
    Path("data/products.csv").write_text("product_id,category\n" + "".join(f"{n},k{n % 4}\n" for n in range(499)))


def run_scala(spark, job):
    jvm = spark._jvm
    classes = Path("classes").resolve()
    classes.mkdir(exist_ok=True)
    strings = lambda *items: jvm.org.apache.spark.api.python.PythonUtils.toSeq(list(items)).toArray(
        getattr(getattr(jvm.scala.reflect, "ClassTag$"), "MODULE$").apply(jvm.java.lang.Class.forName("java.lang.String"))
    )
    if not jvm.scala.tools.nsc.Main.process(strings("-usejavacp", "-d", str(classes), str(job))):
        raise SystemExit(f"{job} does not compile")
    getattr(jvm, job.stem).main(strings())


def run(spark, job):
    if job.suffix == ".scala":
        run_scala(spark, job)
    elif job.suffix == ".ipynb":
        scope = {}
        for number, cell in enumerate(json.loads(job.read_text())["cells"]):
            exec(compile("".join(cell["source"]), f"/tmp/ipykernel_1/{number}.py", "exec"), scope)
    else:
        sys.path.insert(0, str(job.parent))
        runpy.run_path(str(job), run_name="__main__")


def pack(spark, log, codecs):
    """Writes the log with Spark's own codecs, flushed now and then as Spark does."""
    jvm = spark._jvm
    Path("packed").mkdir(exist_ok=True)
    factory = getattr(getattr(jvm.org.apache.spark.io, "CompressionCodec$"), "MODULE$")
    for name in codecs:
        target = jvm.java.io.FileOutputStream(str(Path(f"packed/{log.name}.{name}").resolve()))
        output = factory.createCodec(spark._jsc.sc().conf(), name).compressedContinuousOutputStream(target)
        source = jvm.java.io.FileInputStream(str(log))
        size = max(50000, log.stat().st_size // 2000)
        while jvm.org.apache.commons.io.IOUtils.copyLarge(source, output, 0, size) > 0:
            output.flush()
        output.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    resolved = lambda path: Path(path).resolve()
    parser.add_argument("work", type=resolved)
    parser.add_argument("jobs", type=resolved, nargs="*")
    parser.add_argument("--conf", action="append", default=[], help="KEY=VALUE")
    parser.add_argument("--default-format", action="store_true", help="leave the log as this Spark writes it")
    parser.add_argument("--warm-up", action="store_true", help="run a query first, so that no job pays for the JVM's start")
    parser.add_argument("--pack", type=resolved, help="write this log into WORK/packed with each codec")
    parser.add_argument("--delta", type=resolved, help="a folder with Delta Lake's jars")
    parser.add_argument("--codec", action="append")
    given = parser.parse_intermixed_args()
    work = given.work
    settings = {**({} if given.default_format else PLAIN_LOG), **dict(each.split("=", 1) for each in given.conf)}
    (work / "classes").mkdir(parents=True, exist_ok=True)
    os.chdir(work)
    jars = [str(jar) for jar in given.delta.glob("*.jar")] if given.delta else []
    if jars:
        settings |= DELTA
        # Delta's Python package is in its jar.
        sys.path += jars
    class_path = os.pathsep.join([str(work / "classes"), *jars])
    os.environ["PYSPARK_SUBMIT_ARGS"] = f"--driver-class-path {class_path} pyspark-shell"

    spark = start("preparation", {"spark.eventLog.enabled": "false"})
    if not Path("data").exists() and any("data/" in job.read_text() or job.stem == "main" for job in given.jobs):
        write_data(spark)
    if given.warm_up:
        spark.range(0, 64, 1, 64).hint("merge").join(spark.range(64), "id").collect()
    if given.pack:
        pack(spark, given.pack, given.codec or ["zstd", "lz4", "snappy", "lzf"])
    spark.stop()

    for job in given.jobs:
        name = job.parent.name if job.stem == "main" else job.stem
        logs = work / "logs" / name
        for folder in (logs, work / "spark-warehouse"):
            shutil.rmtree(folder, ignore_errors=True)
        logs.mkdir(parents=True)
        logging = {"spark.eventLog.enabled": "true", "spark.eventLog.dir": logs.as_uri()}
        spark = start(name, {**settings, **logging, **EXTRA.get(name.split("_")[0], {})})
        try:
            run(spark, job)
        except Exception:
            if name != "failure":
                raise
        spark.stop()


if __name__ == "__main__":
    main()
