"""Prints, as JSON, the settings that the installed pyspark declares. settings.ts runs it."""

import json
import re
import sys
import zipfile
from pathlib import Path
from typing import Any, Iterator, Optional

import pyspark
from py4j.protocol import Py4JError, Py4JJavaError
from pyspark.sql import SparkSession

JARS = sorted((Path(pyspark.__file__).parent / "jars").glob("spark-*.jar"))
KEY = re.compile(rb"spark(?:\.[A-Za-z][\w-]*)+\.?")
DECLARING_CLASS = re.compile(r"(/internal/config/\w+|/config/package|Conf|/Config|/config|HiveUtils)\$\.class$")


def spark_classes() -> Iterator[tuple[str, bytes]]:
    for jar in JARS:
        with zipfile.ZipFile(jar) as archive:
            for name in archive.namelist():
                if name.endswith(".class") and name.startswith("org/apache/spark/"):
                    yield name, archive.read(name)


def keys_named_in(code: bytes) -> Iterator[str]:
    """The string constants of a class file that look like keys: each follows its tag and its length."""
    for match in KEY.finditer(code):
        if code[match.start() - 3 : match.start()] == b"\x01" + len(match[0]).to_bytes(2, "big"):
            yield match[0].decode()


def items(sequence: Any) -> Iterator[Any]:
    iterator = sequence.iterator()
    while iterator.hasNext():
        yield iterator.next()


def rejection(entry: Any, value: str) -> Optional[str]:
    try:
        entry.valueConverter().apply(value)
    except Py4JJavaError as error:
        return str(error.java_exception.toString())
    except Exception as error:  # pyspark turns some of Java's exceptions into its own.
        return str(error)
    return None


def kind_of(entry: Any) -> dict[str, Any]:
    """An entry does not say what its type is, so its converter is asked about telling values."""
    complaint = rejection(entry, "?!")
    if complaint is None:
        return {"type": "string"}
    listed = re.search(r"should be one of '?([\w, .+-]+?)(?:, but|')", complaint)
    if listed:
        values = sorted(listed[1].split(", "))
        exact = any(rejection(entry, value.swapcase()) for value in values)
        return {"type": "enum", "values": values, **({"exactCase": True} if exact else {})}
    if "Size must be specified" in complaint or re.search(r"(should be|be a|an?) '?(byte|size)", complaint, re.I):
        return {"type": "bytes"}
    if "Time must be specified" in complaint or re.search(r"(should be|be a|an?) '?time in", complaint, re.I):
        return {"type": "time"}
    named = re.search(r"(?:should be|be a|an?) '?(boolean|int|long|double)\b", complaint)
    if not named:
        return {"type": "string"}
    facts: dict[str, Any] = {"type": named[1]}
    if named[1] != "boolean":
        refused = [value for value in ("-1", "0") if rejection(entry, value)]
        if refused:
            facts["rejects"] = refused
    return facts


def scope_of(spark: SparkSession, key: str) -> str:
    try:
        spark.conf.unset(key)
    except Exception as error:
        return "static" if "static" in str(error).lower().replace(key.lower(), "") else "core"
    return "runtime"


def main() -> None:
    spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
    jvm = spark._jvm
    named: set[str] = set()
    for name, code in spark_classes():
        named.update(keys_named_in(code))
        if DECLARING_CLASS.search(name) and b"ConfigBuilder" in code:
            try:
                jvm.java.lang.Class.forName(name.removesuffix(".class").replace("/", "."))
            except Py4JError:
                print(f"Cannot load {name}", file=sys.stderr)
    for source in Path(pyspark.__file__).parent.rglob("*.py"):
        if "examples" not in source.parts and "tests" not in source.parts:
            named.update(re.findall(r'"(spark(?!\.some)(?:\.[A-Za-z][\w-]*){2,})"', source.read_text("utf-8")))

    registry = jvm.java.lang.Class.forName("org.apache.spark.internal.config.ConfigEntry$")
    field = next(field for field in registry.getDeclaredFields() if field.getName().endswith("knownConfigs"))
    field.setAccessible(True)
    sql = jvm.org.apache.spark.sql.internal.SQLConf

    settings: dict[str, Any] = {}
    for entry in field.get(registry.getField("MODULE$").get(None)).values():
        key = entry.key()
        settings[key] = {
            **kind_of(entry),
            "scope": scope_of(spark, key),
            "default": entry.defaultValueString(),
            "since": entry.version(),
            "internal": not entry.isPublic(),
            "alternatives": list(items(entry.alternatives())),
        }
    removed = {config.key(): config.version() for config in items(sql.removedSQLConfigs().values())}
    print(json.dumps({"settings": settings, "removed": removed, "named": sorted(named)}))


main()
