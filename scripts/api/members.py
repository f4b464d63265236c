"""Prints, as JSON, the public members of the pyspark on the path, with their parameters. It starts no JVM."""

import functools
import importlib
import inspect
import json
import sys
import warnings
from unittest import mock

warnings.simplefilter("ignore")
# That of Spark 3.0 cannot be imported by a later Python than 3.7, and nothing is pickled here.
sys.modules["pyspark.cloudpickle"] = mock.MagicMock()

OWNERS = {
    "DataFrame": ["sql:DataFrame"],
    "Column": ["sql:Column"],
    "GroupedData": ["sql:GroupedData"],
    "DataFrameNaFunctions": ["sql:DataFrameNaFunctions"],
    "SparkSession": ["sql:SparkSession", "sql:SQLContext", "sql:HiveContext"],
    "Builder": ["sql:SparkSession.Builder"],
    "Catalog": ["sql.catalog:Catalog"],
    "DataFrameReader": ["sql:DataFrameReader"],
    "DataFrameWriter": ["sql:DataFrameWriter"],
    "DataFrameWriterV2": ["sql.readwriter:DataFrameWriterV2"],
    "DataStreamReader": ["sql.streaming:DataStreamReader"],
    "DataStreamWriter": ["sql.streaming:DataStreamWriter"],
    "Window": ["sql:Window"],
    "WindowSpec": ["sql:WindowSpec"],
    "RDD": [":RDD"],
    "SparkContext": [":SparkContext"],
    "functions": ["sql.functions:"],
    "types": ["sql.types:"],
}
# Older ones cannot be imported beside today's pandas.
if "--pandas" in sys.argv:
    OWNERS |= {"ps": ["pandas:"], "ps.DataFrame": ["pandas:DataFrame"], "ps.Series": ["pandas:Series"]}


def find(path):
    module, names = path.split(":")
    try:
        found = importlib.import_module(f"pyspark.{module}".rstrip("."))
        for name in filter(None, names.split(".")):
            found = getattr(found, name)
        return found
    except (ImportError, AttributeError):
        return None


def parameters(owner, name):
    """With `*` before one that takes many, `?` after one with a default, and `**` where any keyword may do.

    A property has `=` alone, unless what it gives can be called.
    """
    member = inspect.getattr_static(owner, name)
    if isinstance(member, (property, functools.cached_property)) and name != "plot":
        return ["="]
    function = getattr(member, "__func__", member)
    if not inspect.isfunction(function):
        return ["*any", "**"]
    declared = list(inspect.signature(function).parameters.values())
    if inspect.isclass(owner) and not isinstance(member, staticmethod) and declared and declared[0].kind != declared[0].VAR_POSITIONAL:
        declared = declared[1:]
    spelt = {inspect.Parameter.VAR_POSITIONAL: "*{}", inspect.Parameter.VAR_KEYWORD: "**"}
    return [spelt.get(each.kind, "{}" if each.default is each.empty else "{}?").format(each.name) for each in declared]


def members(paths):
    found = {}
    for owner in filter(None, map(find, paths)):
        for name in dir(owner):
            if not name.startswith("_"):
                # Of two classes that the analysis does not tell apart, either's call may be meant.
                own = parameters(owner, name)
                found[name] = own if found.get(name, own) == own else ["*any", "**"]
    return found


starred = {}
exec("from pyspark.sql.functions import *", starred)
classes = {name: ["*any", "**"] for name, value in starred.items() if inspect.isclass(value) and value.__module__.startswith("pyspark")}
json.dump({"functions.*": classes, **{owner: members(paths) for owner, paths in OWNERS.items()}}, sys.stdout)
