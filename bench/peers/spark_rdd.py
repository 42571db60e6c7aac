"""spark_rdd.py query1|query2 PARQUET_FOLDER

The JVM picks the columns and derives year and month, so that as little as possible crosses into Python.
"""

import sys
from math import inf

from questions import MONTHLY, PLACES, RANKED, RANKINGS, THREADS, TIE_DECIMALS, YEARLY, write_csv
from spark_session import read_hours, start_spark


def stats_of(value):
    return (0, 0.0, inf, -inf) if value is None else (1, value, value, value)


def merge_stats(a, b):
    return a[0] + b[0], a[1] + b[1], a[2] if a[2] < b[2] else b[2], a[3] if a[3] > b[3] else b[3]


def mean(count, total):
    return total / count if count else None


def summary(count, total, lowest, highest):
    return (lowest, highest, total / count) if count else (None, None, None)


def query1(hours):
    years = (
        hours.select("zone", "year", "country", "carbon_intensity", "cfe")
        .rdd.map(lambda hour: (hour[:2], (hour[2] or "", stats_of(hour[3]), stats_of(hour[4]))))
        .reduceByKey(lambda a, b: (max(a[0], b[0]), merge_stats(a[1], b[1]), merge_stats(a[2], b[2])), THREADS)
    )
    return YEARLY, [
        (zone, country, year, *summary(*carbon), *summary(*cfe), carbon[0])
        for (zone, year), (country, carbon, cfe) in sorted(years.collect())
    ]


def keyed_totals(hour):
    zone, year, month, carbon, cfe = hour
    return (zone, year, month), (int(carbon is not None), carbon or 0.0, int(cfe is not None), cfe or 0.0)


def monthly_means(pair):
    key, totals = pair
    return (*key, mean(*totals[:2]), mean(*totals[2:]), totals[0])


def rank_months(months):
    rows = []
    for ranking, by, sign in RANKINGS:
        at = MONTHLY.index(by)
        known = (month for month in months if month[at] is not None)
        best = sorted(known, key=lambda month: (sign * round(month[at], TIE_DECIMALS), month[1:3]))[:PLACES]
        rows += [(month[0], ranking, rank, *month[1:]) for rank, month in enumerate(best, 1)]
    return rows


def query2(hours):
    zones = (
        hours.select("zone", "year", "month", "carbon_intensity", "cfe")
        .rdd.map(keyed_totals)
        .reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]), THREADS)
        .map(monthly_means)
        .groupBy(lambda month: month[0], THREADS)
        .mapValues(rank_months)
    )
    return RANKED, [row for _, rows in sorted(zones.collect()) for row in rows]


query, folder = sys.argv[1:]
with start_spark() as spark:
    write_csv(*{"query1": query1, "query2": query2}[query](read_hours(spark, folder)))
