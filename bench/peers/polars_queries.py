"""polars_queries.py query1|query2 PARQUET_OR_AVRO_FOLDER"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl
from questions import PLACES, RANKED, RANKINGS, THREADS, TIE_DECIMALS, YEARLY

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


def read(query, folder):
    if not folder.endswith("avro"):
        return pl.scan_parquet(f"{folder}/*.parquet")
    columns = ["datetime", *(["country"] if query == "query1" else []), "zone", "carbon_intensity", "cfe"]
    with ThreadPoolExecutor(THREADS) as threads:
        frames = threads.map(lambda path: pl.read_avro(path, columns=columns), sorted(Path(folder).glob("*.avro")))
        return pl.concat(frames, rechunk=False).lazy()


query, folder = sys.argv[1:]
answer = {"query1": query1, "query2": query2}[query](read(query, folder))
sys.stdout.write(answer.write_csv())
