"""polars_queries.py query1|query2 PARQUET_FOLDER"""

import sys

import polars as pl
from questions import PLACES, RANKED, RANKINGS, TIE_DECIMALS, YEARLY

carbon, cfe = pl.col("carbon_intensity"), pl.col("cfe")
# Without its time zone, which is UTC, the calendar needs no look-up a row.
utc = pl.col("datetime").dt.replace_time_zone(None)
MEANS = {"avg_carbon_intensity": carbon.mean(), "avg_cfe": cfe.mean(), "hours": carbon.count()}


def query1(hours):
    return (
        hours.group_by("zone", year=utc.dt.year())
        .agg(
            pl.col("country").max(),
            min_carbon_intensity=carbon.min(),
            max_carbon_intensity=carbon.max(),
            min_cfe=cfe.min(),
            max_cfe=cfe.max(),
            **MEANS,
        )
        .sort("zone", "year")
        .select(YEARLY)
        .collect(engine="streaming")
    )


def query2(hours):
    months = hours.group_by("zone", year=utc.dt.year(), month=utc.dt.month()).agg(**MEANS)
    months = months.collect(engine="streaming")
    ranked = [
        months.drop_nulls(by)
        .sort(pl.col(by).round(TIE_DECIMALS) * sign, "year", "month")
        .with_columns(ranking=pl.lit(ranking), rank=pl.int_range(1, pl.len() + 1).over("zone"))
        .filter(pl.col("rank") <= PLACES)
        for ranking, by, sign in RANKINGS
    ]
    return pl.concat(ranked).sort("zone", maintain_order=True).select(RANKED)


query, folder = sys.argv[1:]
answer = {"query1": query1, "query2": query2}[query](pl.scan_parquet(f"{folder}/*.parquet"))
sys.stdout.write(answer.write_csv())
