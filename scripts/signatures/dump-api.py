"""Prints, as JSON, how this Spark's Python and Scala functions take their arguments. main.ts merges the versions."""

import inspect
import json
import re
import sys
import warnings
from typing import Any, Callable, Optional

from pyspark.sql import Column, SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
spark.sparkContext.setLogLevel("OFF")
warnings.simplefilter("ignore")


def expression(column: Column) -> Any:
    return spark._jsparkSession.expression(column._jc) if spark.version >= "4" else column._jc.expr()


def attempt(function: Callable[..., Any], arguments: list[Any]) -> Optional[Column]:
    try:
        result = function(*arguments)
        return result if isinstance(result, Column) and result._jc.toString() else None
    except Exception:
        return None


def fillers(parameter: inspect.Parameter, position: int) -> list[Any]:
    """Values that the parameter may take, the likeliest first."""
    written = str(parameter.annotation)
    if "Callable" in written:
        return [lambda a, b: a, lambda a: a, lambda a, b, c: a]
    column = [F.col(f"column{position}")] if re.search("Column|Any|empty", written) else []
    return column + ([{}] if re.search("Dict|Mapping", written) else []) + (["int"] if "str" in written else []) + [1, True, 256]


def valid_call(function: Callable[..., Any], parameters: list[inspect.Parameter]) -> Optional[list[Any]]:
    options = [fillers(parameter, position) for position, parameter in enumerate(parameters)]
    calls = [[values[0] for values in options]]
    calls += [calls[0][:at] + [value] + calls[0][at + 1 :] for at, values in enumerate(options) for value in values[1:]]
    # Some want two of what they take any number of.
    calls += [calls[0] + calls[0][-1:]] if parameters and parameters[-1].kind == parameters[-1].VAR_POSITIONAL else []
    return next((call for call in calls if attempt(function, call) is not None), None)


def python_function(function: Callable[..., Any]) -> Optional[dict[str, Any]]:
    declared = list(inspect.signature(function).parameters.values())
    parameters = [each for each in declared if each.kind in (each.POSITIONAL_OR_KEYWORD, each.VAR_POSITIONAL)]
    # Some take either their first few parameters or their last.
    lengths = range(len(parameters), -1, -1)
    call = next((call for n in lengths if (call := valid_call(function, parameters[:n])) is not None), None)
    if call is None:
        return None
    names = []
    for at in range(len(call)):
        result = attempt(function, call[:at] + ["marker"] + call[at + 1 :])
        names.append(result is not None and "marker" in expression(result).references().mkString(" "))
    written = attempt(function, call)._jc.toString()
    order = [int(number) for number in re.findall(r"column(\d+)", written)]
    return {
        "parameters": [("*" if each.kind == each.VAR_POSITIONAL else "") + each.name for each in parameters],
        "names": names,
        "written": written,
        "inOrder": order == sorted(order),
    }


def scala_functions() -> dict[str, list[int]]:
    """For each function, the arguments at which a string names a column. Its parameters' names tell."""
    found: dict[str, set[int]] = {}
    for method in spark._jvm.Class.forName("org.apache.spark.sql.functions$").getDeclaredMethods():
        if not re.match(r"public org\.apache\.spark\.sql\.(Column|Dataset|expressions)", method.toString()):
            continue
        positions = found.setdefault(method.getName(), set())
        for at, parameter in enumerate(method.getParameters()):
            if re.search(r"String\W* (col|column|left|right)Names?\d?$", parameter.toString()):
                positions.add(at)
    return {name: sorted(positions) for name, positions in found.items() if "$" not in name}


public = {name: value for name, value in vars(F).items() if inspect.isfunction(value) and not name.startswith("_")}
own = {name: value for name, value in public.items() if re.match(r"pyspark\.sql\.(pandas\.)?functions", value.__module__)}
with open(sys.argv[1], "w") as out:
    json.dump({"python": {name: python_function(value) for name, value in own.items()}, "scala": scala_functions()}, out)
