"""spark_study.py SPARK_AVRO_JAR OUT_FOLDER HOURLY_CSV...: three formats, then the results of both queries."""

import sys

from pyspark.sql import functions as F
from questions import HOURLY, write_csv
from spark_dataframe import in_order, monthly, rankings, yearly
from spark_session import start_spark, with_calendar

jar, out, *files = sys.argv[1:]
with start_spark({"spark.driver.extraClassPath": jar}) as spark:
    schema = ", ".join(f"{name} {kind}" for name, kind in HOURLY.items())
    hours = (
        spark.read.csv(files, schema, header=True, timestampFormat="yyyy-MM-dd HH:mm:ss")
        .withColumn("country_code", F.substring("zone", 1, 2))
        .repartition("country_code")
        .sortWithinPartitions("country_code", "zone", "datetime")
        .cache()
    )
    for kind in ("csv", "avro", "parquet"):
        hours.write.partitionBy("country_code").format(kind).option("header", True).save(f"{out}/{kind}")

    hours = with_calendar(hours)
    months = monthly(hours).cache()
    results = {
        "query1_yearly": yearly(hours),
        "query2_monthly": in_order(months, "zone", "year", "month"),
        "query2_rankings": rankings(months),
    }
    for name, result in results.items():
        with open(f"{out}/{name}.csv", "w", encoding="utf-8") as file:
            write_csv(result.columns, result.collect(), file)
