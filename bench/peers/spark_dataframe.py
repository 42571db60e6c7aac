"""spark_dataframe.py query1|query2 PARQUET_FOLDER"""

import sys

from pyspark.sql import Window
from pyspark.sql import functions as F
from questions import PLACES, RANKED, RANKINGS, TIE_DECIMALS, YEARLY, write_csv
from spark_session import read_hours, start_spark


def yearly(hours):
    extremes = [
        extreme(column).alias(f"{name}_{column}")
        for column in ("carbon_intensity", "cfe")
        for name, extreme in (("min", F.min), ("max", F.max))
    ]
    # max() of a string would make Spark sort every row instead of hashing, so the name is a key at first.
    named = hours.groupBy("zone", "year", "country").agg(
        *extremes,
        F.sum("carbon_intensity").alias("carbon"),
        F.count("carbon_intensity").alias("hours"),
        F.sum("cfe").alias("cfe"),
        F.count("cfe").alias("cfe_hours"),
    )
    years = named.groupBy("zone", "year").agg(
        F.max("country").alias("country"),
        *(F.min(name).alias(name) for name in ("min_carbon_intensity", "min_cfe")),
        *(F.max(name).alias(name) for name in ("max_carbon_intensity", "max_cfe")),
        F.try_divide(F.sum("carbon"), F.sum("hours")).alias("avg_carbon_intensity"),
        F.try_divide(F.sum("cfe"), F.sum("cfe_hours")).alias("avg_cfe"),
        F.sum("hours").alias("hours"),
    )
    return in_order(years.select(YEARLY), "zone", "year")


def monthly(hours):
    return hours.groupBy("zone", "year", "month").agg(
        F.avg("carbon_intensity").alias("avg_carbon_intensity"),
        F.avg("cfe").alias("avg_cfe"),
        F.count("carbon_intensity").alias("hours"),
    )


def rankings(months):
    """Each month is scored four ways in one pass, so the means are computed once."""
    scores = [
        F.struct(
            F.lit(place).alias("place"),
            F.lit(ranking).alias("ranking"),
            (F.round(by, TIE_DECIMALS) * sign).alias("score"),
        )
        for place, (ranking, by, sign) in enumerate(RANKINGS)
    ]
    ranked = (
        months.select("*", F.inline(F.array(*scores)))
        .dropna(subset="score")
        .withColumn("rank", F.row_number().over(Window.partitionBy("zone", "place").orderBy("score", "year", "month")))
        .filter(F.col("rank") <= PLACES)
    )
    return in_order(ranked, "zone", "place", "rank").select(RANKED)


def in_order(rows, *columns):
    """orderBy would run an extra job to sample ranges, which a result this small does not need."""
    return rows.repartition(1).sortWithinPartitions(*columns)


if __name__ == "__main__":
    query, folder = sys.argv[1:]
    spark = start_spark()
    hours = read_hours(spark, folder)
    answer = yearly(hours) if query == "query1" else rankings(monthly(hours))
    write_csv(answer.columns, answer.collect())
    spark.stop()
