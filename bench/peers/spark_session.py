"""Spark set up for a small machine: in local mode, or on the master or Connect server that BENCH_SPARK names."""

import os

from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from questions import THREADS


def start_spark(more=None):
    address = os.environ.get("BENCH_SPARK", f"local[{THREADS}]")
    if address.startswith("sc://"):
        return SparkSession.builder.remote(address).config("spark.sql.session.timeZone", "UTC").getOrCreate()
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": "2g",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": THREADS,
        "spark.sql.session.timeZone": "UTC",
        **(more or {}),
    }
    return SparkSession.builder.master(address).config(map=settings).getOrCreate()


def with_calendar(hours):
    return hours.withColumns({"year": F.year("datetime"), "month": F.month("datetime")})


def read_hours(spark, folder):
    schema = "datetime TIMESTAMP, zone STRING, country STRING, carbon_intensity DOUBLE, cfe DOUBLE"
    return with_calendar(spark.read.schema(schema).parquet(folder))
