"""Writes, as JSON, which kinds of value this Spark refuses as each argument, and the words that it accepts."""

import inspect
import json
import re
import sys
import warnings

import pandas
from py4j.protocol import Py4JError, Py4JJavaError
from pyspark.sql import Column, SparkSession, Window
from pyspark.sql import functions as F

warnings.simplefilter("ignore")
spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
spark.sparkContext.setLogLevel("OFF")
frame = spark.range(1).selectExpr("id AS a", "id AS b")
a, test = F.col("a"), F.col("a") > 0

# A kind counts as refused only if each of its values is.
KINDS = {"n": [1, 256, 0.5, True], "s": ["a", "int"], "0": [None], "l": [["a"], [a], [1]], "c": [a, F.lit("a")]}

# A call of each method that works. Each of its arguments is then replaced in turn.
CALLS = {
    "DataFrame": (lambda: frame, {
        "withColumn": ["x", a], "withColumnRenamed": ["a", "x"], "select": [a], "selectExpr": ["a"], "filter": [test],
        "where": [test], "groupBy": [a], "groupby": [a], "agg": [F.max(a)], "drop": ["a"], "alias": ["x"], "limit": [1],
        "join": [frame], "crossJoin": [frame], "union": [frame], "unionAll": [frame], "unionByName": [frame],
        "intersect": [frame], "subtract": [frame], "exceptAll": [frame], "toDF": ["x", "y"], "dropDuplicates": [["a"]],
        "fillna": [0], "withWatermark": ["a", "1 second"], "createOrReplaceTempView": ["x"],
    }),
    "Column": (lambda: F.when(test, 1), {
        "alias": ["x"], "cast": ["int"], "like": ["x"], "ilike": ["x"], "rlike": ["x"], "when": [test, 1], "withField": ["x", a],
    }),
    "GroupedData": (lambda: frame.groupBy("b"), {
        "agg": [F.max(a)], "sum": ["a"], "avg": ["a"], "mean": ["a"], "min": ["a"], "max": ["a"], "pivot": ["a", [1]],
    }),
    "DataFrameWriter": (lambda: frame.write, {"partitionBy": ["a"], "sortBy": ["a"], "bucketBy": [2, "a"]}),
    "DataStreamWriter": (lambda: spark.readStream.format("rate").load().writeStream, {"partitionBy": ["a"]}),
    "Window": (lambda: Window, {"partitionBy": [a], "orderBy": [a]}),
}


def failure(function, arguments):
    try:
        function(*arguments)
    except Exception as error:
        return error
    return None


def is_refusal(error):
    """Python's side gave up, or found no Java method for it. What the analyzer says depends on the columns."""
    is_lookup = isinstance(error, Py4JError) and not isinstance(error, Py4JJavaError)
    return is_lookup or isinstance(error, (TypeError, AssertionError, AttributeError))


def refusals(function, call):
    def refuses(at, value):
        return is_refusal(failure(function, call[:at] + [value] + call[at + 1 :]))

    return ["".join(kind for kind, values in KINDS.items() if all(refuses(at, each) for each in values)) for at in range(len(call))]


def fillers(parameter):
    written = str(parameter.annotation)
    if "Callable" in written:
        return [lambda x, y: x, lambda x: x]
    return ([test] if re.search("Column|Any|empty", written) else []) + (["int"] if "str" in written else []) + [1, True, 256, 2.0]


def working_calls(function):
    """One for each number of arguments that values can be found for."""
    declared = [each for each in inspect.signature(function).parameters.values() if each.kind != each.VAR_KEYWORD]
    declared += [each for each in declared if each.kind == each.VAR_POSITIONAL]
    for length in range(len(declared), 0, -1):
        options = [fillers(each) for each in declared[:length]]
        first = [values[0] for values in options]
        others = [first[:at] + [value] + first[at + 1 :] for at, values in enumerate(options) for value in values[1:]]
        for call in [first, *others]:
            if failure(function, call) is None and isinstance(function(*call), Column):
                yield call
                break


def function_refusals(function):
    """What is refused however many arguments follow: the first of `log` is a base, or else the column."""
    found = [refusals(function, call) for call in working_calls(function)]
    places = [[each[at] for each in found if at < len(each)] for at in range(max(map(len, found), default=0))]
    return ["".join(kind for kind in KINDS if all(kind in each for each in place)) for place in places]


def accepted(attempt):
    """The words that Spark's complaint lists, and that it then takes."""
    listed = re.findall(r"""['"](\w+)['"]""", str(failure(attempt, ["no_such_word"])))
    return sorted({word for word in listed if failure(attempt, [word]) is None})


public = {name: value for name, value in vars(F).items() if inspect.isfunction(value) and not re.match("_|.*udt?f$", name)}
refused = {"functions": {name: function_refusals(value) for name, value in public.items() if value.__module__.startswith("pyspark.sql.functions")}}
for owner, (make, calls) in CALLS.items():
    refused[owner] = {}
    for name, call in calls.items():
        method = lambda *arguments: getattr(make(), name)(*arguments)
        assert not is_refusal(failure(method, call)), (owner, name)
        refused[owner][name] = refusals(method, call)

words = {
    "join type": accepted(lambda word: frame.alias("x").join(frame.alias("y"), F.lit(True), word)),
    "save mode": accepted(lambda word: frame.write.mode(word)),
    "output mode": accepted(lambda word: CALLS["DataStreamWriter"][0]().outputMode(word)),
}
settings = spark._jvm.org.apache.spark.sql.internal.SQLConf.removedSQLConfigs().values().toList()
removed = {each.key(): [each.version(), each.defaultValue()] for each in map(settings.apply, range(settings.size()))}
of_pandas = [name for name in dir(pandas.DataFrame) if not name.startswith("_")]
with open(sys.argv[1], "w") as out:
    json.dump({"refused": refused, "words": words, "pandas": of_pandas, "removedSettings": removed}, out)
