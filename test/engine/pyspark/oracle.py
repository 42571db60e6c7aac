"""Answers the questions of a JSON file with PySpark: oracle.py QUESTIONS ANSWERS."""
import builtins
import datetime
import decimal
import json
import math
import sys

from pyspark.errors import PySparkException
from py4j.protocol import Py4JJavaError
from pyspark.sql import SparkSession, Window
from pyspark.sql.functions import *  # The questions call them by name.

with open(sys.argv[1], encoding="utf8") as file:
    task = json.load(file)
given, written = task["given"], task["written"]

# One partition, so that Spark keeps the order of rows wherever it can. Generating code costs more than these few rows.
spark = SparkSession.builder.master("local[1]").config(map={
    "spark.jars": task["avro"],
    "spark.ui.enabled": "false",
    "spark.log.level": "OFF",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.python.sql.dataFrameDebugging.enabled": "false",
    "spark.sql.warehouse.dir": given + "/warehouse",
}).getOrCreate()


def table(columns, rows):
    types = [kind.rstrip("?").replace("int", "long") for kind in columns.values()]

    def values(row):
        return ", ".join(f"CAST({json.dumps(value, ensure_ascii=False)} AS {kind})" for value, kind in zip(row, types))
    return spark.sql(f"SELECT * FROM VALUES ({'), ('.join(map(values, rows))}) AS t({', '.join(columns)})")


def read(kind, path, schema=None):
    reader = spark.read.format(kind)
    if kind == "csv":
        reader = reader.options(header=True, inferSchema=True, multiLine=True)
    if not schema:
        return reader.load(path)
    return reader.schema(schema).load(path).select([column.split()[0] for column in schema.split(",")])


def write_files():
    parts = spark.sql("""SELECT * FROM VALUES (1.5D, 2024, 'IT', DATE'2024-06-03'), (2.5D, 2024, 'IT', DATE'2024-06-03'),
        (3D, 2024, 'a/b: 5% ü', DATE'2024-06-04'), (4D, 2023, NULL, DATE'2023-01-01') AS t(x, year, zone, day)""")
    nan = spark.sql("SELECT * FROM VALUES (1.5D), (double('NaN')), (2.5D) AS t(x)")
    ids = spark.sql("""SELECT * FROM VALUES (123456789012345678, 1L, DATE'2024-06-03'), (123456789012345679, 2L, NULL),
        (NULL, 3L, NULL) AS t(id, small, day)""")
    for kind in ["csv", "json", "avro", "parquet"]:
        def writer(frame):
            return frame.coalesce(1).write.format(kind).option("header", True)
        writer(parts).partitionBy("year", "zone", "day").save(f"{written}/parts.{kind}")
        writer(nan).save(f"{written}/nan.{kind}")
        writer(ids.drop("day") if kind == "json" else ids).save(f"{written}/ids.{kind}")
    quotes = [[1, 'say "hi", ok'], [2, '5"'], [3, "a\\b"], [4, "a\\b,c\\"], [5, '"'], [6, "two\nlines"], [7, None]]
    table({"id": "int", "s": "string"}, quotes).coalesce(1).write.csv(f"{written}/quotes.csv", header=True)


def cell(value):
    if isinstance(value, datetime.datetime):
        return {"time": value.isoformat(timespec="milliseconds") + "Z"}
    if isinstance(value, datetime.date):
        return {"time": value.isoformat() + "T00:00:00.000Z"}
    if isinstance(value, float):
        return value if math.isfinite(value) else {"number": json.dumps(value)}
    if isinstance(value, (int, decimal.Decimal)) and builtins.abs(value) >= 2**53:
        return {"number": str(value)}
    return float(value) if isinstance(value, decimal.Decimal) else value


def answer(code):
    try:
        frame = eval(code)
        return {"columns": frame.columns, "rows": [[cell(value) for value in row] for row in frame.collect()]}
    except PySparkException as error:
        return {"error": error.getCondition() or type(error).__name__}
    except Py4JJavaError as error:
        return {"error": error.java_exception.getClass().getSimpleName()}


globals().update({name: table(**each) for name, each in task["tables"].items()})
byZone = Window.partitionBy("zone")
byTime = byZone.orderBy("at")
write_files()
with open(sys.argv[2], "w", encoding="utf8") as file:
    json.dump({code: answer(code) for code in task["questions"]}, file)
